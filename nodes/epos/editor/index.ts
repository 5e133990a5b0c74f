/** The receipt as it would come out, and as the simulator has printed it. */
import { ask, problemOf } from '../../editor/admin';
import { offerExamples } from '../../editor/examples';
import { EXTRAS } from '../../editor/extras';
import { isFromEnvironment, textOf } from '../../editor/validation';
import { button } from '../../editor/widgets';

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

EXTRAS.dialogs.set('epos-print', {
  prepare(dialog): undefined {
    const { node, args } = dialog;
    const area = dialog.root.find('#markline-arg-content');
    offerExamples(dialog, area, { receipt: RECEIPT });
    const preview = $('<div>', { class: 'markline-note markline-preview', role: 'status' }).appendTo(
      area.closest('.form-row'),
    );
    let timer: number | undefined;
    let latest = '';
    const draw = async (body: object, asked: string): Promise<void> => {
      const shown = await ask<string>(node._, 'preview?family=epos', body).then(
        (png) => paper(png, node._('label.preview')),
        (error: unknown) => $('<span>', { class: 'markline-fail', text: problemOf(error) }),
      );
      if (asked === latest) preview.empty().append(shown);
    };
    const update = (): void => {
      const paperWidth: unknown = Reflect.get(dialog.device ?? {}, 'paperWidth');
      const given = Object.entries({ ...args, paperWidth }).filter(([, value]) => !isFromEnvironment(value));
      const body: Record<string, unknown> = Object.fromEntries(given);
      if (latest === (latest = JSON.stringify(body))) return;
      clearTimeout(timer);
      if (textOf(body.content) === '') preview.empty();
      else timer = setTimeout(() => void draw(body, latest), TYPING_PAUSE_MS);
    };
    dialog.root.on('input change', update);
    update();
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
