/** Something to print for an empty form, and the receipt as it would come out. */
import { ask, problemOf } from '../../editor/admin';
import type { Dialog } from '../../editor/dialog';
import { isFromEnvironment, textOf } from '../../editor/validation';
import { button } from '../../editor/widgets';

const LABELS = {
  ZPL: '^XA\n^FO30,20^A0N,40,40^FDHello^FS\n^FO30,80^BCN,60^FD4711^FS\n^XZ\n',
  PGL: '~CREATE;HELLO;144\nALPHA\n2;3;0;0;"Hello"\nSTOP\nBARCODE\nC128B;H5;4;3\n"4711"\nSTOP\nEND\n~EXECUTE;HELLO;1\n~NORMAL\n',
};

const RECEIPT = `[
  {"text": "Corner Shop\\n", "align": "center", "dw": true},
  {"row": ["Tea", "2.50"]},
  {"rule": true},
  {"qr": "https://example.com", "align": "center"},
  {"cut": true}
]`;

const TYPING_PAUSE_MS = 300;

function offerExamples({ node }: Dialog, area: JQuery, examples: Record<string, string>): void {
  const buttons = Object.entries(examples).map(([kind, text]) =>
    button(node._('label.example', { kind }), () => area.val(text).trigger('change').trigger('focus')),
  );
  const offer = $('<div>', { class: 'markline-note' }).append(buttons).appendTo(area.closest('.form-row'));
  const update = (): JQuery => offer.toggle(area.val() === '');
  area.on('input change', update);
  update();
}

export const labelExamples = {
  prepare(dialog: Dialog): undefined {
    offerExamples(dialog, dialog.input('template'), LABELS);
  },
};

export const receiptPreview = {
  prepare(dialog: Dialog): undefined {
    const { node, args } = dialog;
    const area = dialog.root.find('#markline-arg-content');
    offerExamples(dialog, area, { receipt: RECEIPT });
    const preview = $('<div>', { class: 'markline-note markline-preview', role: 'status' }).appendTo(
      area.closest('.form-row'),
    );
    let timer: number | undefined;
    let latest = '';
    const draw = async (body: object, asked: string): Promise<void> => {
      const shown = await ask<string>(node._, 'preview', body).then(
        (png) =>
          $('<img>', {
            class: 'markline-paper',
            src: `data:image/png;base64,${png}`,
            alt: node._('label.preview'),
          }),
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
};
