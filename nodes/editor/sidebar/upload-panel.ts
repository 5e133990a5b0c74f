import type { ImportView } from '../../common/views';
import { NoAnswer, problemOf, upload } from '../admin';
import { translateStatus } from '../statuses';
import type { Translate } from '../types';
import { textOf } from '../validation';
import { button } from '../widgets';
import { line, list, panel, row, textBox } from './controls';

/** As the runtime's limit. It spares sending a file that would be refused. */
const MAX_BYTES = 256 * 1024 * 1024;
const SEPARATORS = ['tab', 'semicolon', 'comma', 'pipe'];

function describe(translate: Translate, result: ImportView): JQuery[] {
  const number = (count: number): string => count.toLocaleString();
  const duplicates = number(result.duplicates);
  const shared = result.shared
    ? [line(translate('label.shared', { shared: number(result.shared) }), 'markline-warn')]
    : [];
  if ('added' in result)
    return [
      $('<b>', { text: translate('label.added', { added: number(result.added), duplicates }) }),
      ...shared,
    ];
  const { wouldAdd, first, last } = result;
  const ends = last.filter((code) => !first.includes(code));
  const codes = [...first, ...(ends.length === last.length ? ['…'] : []), ...ends];
  return [
    $('<b>', { text: translate('label.wouldAdd', { added: number(wouldAdd), duplicates }) }),
    ...shared,
    $('<div>', { class: 'markline-codes', text: codes.join('\n').replaceAll('\x1d', '␝') }),
  ];
}

/** A code file is tried first. Only the very file and options that were shown can then be imported. */
export class UploadPanel {
  readonly element: JQuery;
  private readonly options: Readonly<Record<string, JQuery>>;
  private readonly chooser = $<HTMLInputElement>('<input>', { type: 'file' });
  private readonly bar = $('<progress>', { max: 1 }).hide();
  private readonly progress = $('<div>', { class: 'markline-quiet' });
  private readonly result = $('<div>', { role: 'status' });
  private readonly retry: JQuery;
  private readonly confirm: JQuery;
  private file?: File;

  constructor(
    private readonly translate: Translate,
    private readonly path: string,
  ) {
    const options = (this.options = {
      batch: textBox(translate('label.batch')),
      column: textBox(translate('label.column')),
      sheet: textBox(translate('label.sheet')),
      header: list(translate('label.header'), {
        '': translate('label.headerUnknown'),
        true: translate('label.headerYes'),
        false: translate('label.headerNo'),
      }),
      separator: list(translate('label.separator'), {
        '': translate('label.separatorUnknown'),
        ...Object.fromEntries(SEPARATORS.map((name) => [name, translate(`separator.${name}`)])),
      }),
      verbatim: list(translate('label.verbatim'), {
        '': translate('label.verbatimNo'),
        true: translate('label.verbatimYes'),
      }),
    });
    this.retry = button(translate('button.dryRun'), () => void this.send(true)).hide();
    this.confirm = button(translate('button.import'), () => void this.send(false)).hide();
    this.bar.attr('aria-label', translate('label.upload'));
    this.chooser.attr('aria-label', translate('label.file')).on('change', ({ currentTarget }) => {
      this.file = currentTarget.files?.[0];
      this.forget();
      void this.send(true);
    });
    // Or a file of the same name, corrected meanwhile, could not be chosen again.
    this.chooser.on('click', () => {
      this.chooser.val('');
      this.file = undefined;
      this.forget();
    });
    for (const control of Object.values(options)) control.on('input', () => this.forget());
    this.element = panel(
      translate('label.upload'),
      ...[row(options.batch, options.column), row(options.sheet, options.header)],
      ...[row(options.separator, options.verbatim), row(this.chooser)],
      ...[this.bar, this.progress, this.result, row(this.retry, this.confirm)],
    );
  }

  /** Shows how the runtime is getting on, also with a file from another editor. */
  follow(importing: string | undefined): void {
    this.progress.text(importing === undefined ? '' : translateStatus(this.translate, importing));
  }

  private forget(): void {
    this.result.empty();
    this.confirm.hide();
    this.retry.toggle(this.file !== undefined);
  }

  private async send(dryRun: boolean): Promise<void> {
    const { translate, file, bar } = this;
    if (!file) return;
    const options = Object.entries(this.options).map(([name, control]) => ({
      name,
      value: textOf(control.val()).trim(),
    }));
    const query = $.param([...options, { name: 'dryRun', value: String(dryRun) }]);
    this.forget();
    this.element.prop('disabled', true);
    bar.attr('value', 0).show();
    try {
      if (file.size > MAX_BYTES) throw new Error(translate('label.tooLarge'));
      // The browser refuses a file that has changed since it was chosen, but only a read says so.
      await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => Promise.reject(new Error(translate('label.changed'))));
      // Without a value the bar shows that the runtime is at work.
      const onProgress = (share: number): JQuery => bar.attr('value', share < 1 ? share : null);
      const result = await upload<ImportView>(translate, `${this.path}/import?${query}`, file, onProgress);
      this.result.append(describe(translate, result));
      this.retry.hide();
      this.confirm.toggle('wouldAdd' in result && result.wouldAdd > 0);
    } catch (error) {
      // A refusal names the options as a flow would set them.
      const problem = problemOf(error).replace(
        /\bmsg\.(column|sheet)\b/g,
        (_, name: string) => `"${translate(`label.${name}`)}"`,
      );
      this.result.append(line(problem, 'markline-fail'));
      if (error instanceof NoAnswer && !dryRun) this.result.append(line(translate('label.importUnknown')));
    }
    bar.hide();
    this.follow(undefined);
    this.element.prop('disabled', false);
  }
}
