/** The receipt as it would come out, and as the simulator has printed it. */
import { ask, problemOf } from '../../editor/admin';
import type { Dialog } from '../../editor/dialog';
import { offerExamples } from '../../editor/examples';
import { EXTRAS } from '../../editor/extras';
import { isFromEnvironment, textOf } from '../../editor/validation';
import { button, formRow } from '../../editor/widgets';

const RECEIPT = `[
  {"text": "Corner Shop\\n", "align": "center", "dw": true},
  {"row": ["Tea", "2.50"]},
  {"rule": true},
  {"qr": "https://example.com", "align": "center"},
  {"cut": true}
]`;

const TYPING_PAUSE_MS = 300;

const paper = (png: string, alt: string): JQuery =>
  $('<img>', { class: 'markline-paper', src: `data:image/png;base64,${png}`, alt });

/** The values for a template's preview. They are saved, and never printed. */
function addSample({ node }: Dialog, after: JQuery): JQuery {
  const input = $('<textarea>', { rows: 3, placeholder: node._('label.sampleHint'), spellcheck: false });
  formRow('markline-sample', node._('label.sample'), input).insertAfter(after.closest('.form-row'));
  return input.val(textOf(Reflect.get(node, 'sample')));
}

EXTRAS.dialogs.set('epos-print', {
  defaults: { sample: { value: '' } },
  prepare(dialog) {
    const { node, args } = dialog;
    const content = dialog.root.find('#markline-arg-content');
    const template = dialog.root.find('#markline-arg-template');
    const sample = addSample(dialog, template);
    offerExamples(dialog, content, { receipt: RECEIPT });
    const preview = $('<div>', { class: 'markline-note markline-preview', role: 'status' });
    let timer: number | undefined;
    let latest = '';
    const draw = async (body: object, asked: string): Promise<void> => {
      const shown = await ask<string>(node._, 'preview?family=epos', body).then(
        (png) => paper(png, node._('label.preview')),
        (error: unknown) => $('<span>', { class: 'markline-fail', text: problemOf(error) }),
      );
      if (asked === latest) preview.empty().append(shown);
    };
    /** A receipt is either content or a template, so the empty one makes way. */
    const arrange = (): void => {
      const hasContent = textOf(args.content) !== '';
      const hasTemplate = textOf(args.template) !== '';
      content.closest('.form-row').toggle(hasContent || !hasTemplate);
      template.closest('.form-row').toggle(hasTemplate || !hasContent);
      sample.closest('.form-row').toggle(hasTemplate);
      preview.appendTo((hasTemplate ? sample : content).closest('.form-row'));
    };
    const update = (): void => {
      const paperWidth: unknown = Reflect.get(dialog.device ?? {}, 'paperWidth');
      const given = Object.entries({ ...args, paperWidth, sample: textOf(sample.val()).trim() });
      const body: Record<string, unknown> = Object.fromEntries(
        given.filter(([, value]) => !isFromEnvironment(value)),
      );
      if (latest === (latest = JSON.stringify(body))) return;
      clearTimeout(timer);
      if (textOf(body.content) + textOf(body.template) === '') preview.empty();
      else timer = setTimeout(() => void draw(body, latest), TYPING_PAUSE_MS);
    };
    dialog.root.on('input change', arrange).on('input change', update);
    arrange();
    update();
    return () => Object.assign(node, { sample: textOf(sample.val()) });
  },
});

EXTRAS.simulators.set('epos-printer', {
  controls(translate, operate) {
    const code = $('<input>', {
      type: 'text',
      value: '4006381333931',
      'aria-label': translate('label.code'),
    });
    const scan = button(translate('button.scan'), () => operate('scan', { input: textOf(code.val()) }));
    return $('<span>').append(code, scan);
  },
  async picture(translate, path) {
    const png = await ask<string | null>(translate, `${path}/receipt`);
    return png ? paper(png, translate('label.receipt')) : undefined;
  },
});
