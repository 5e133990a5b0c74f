/** The receipt as it would come out, and as the simulator has printed it. */
import { ask } from '../../editor/admin';
import { addCodeEditor } from '../../editor/code-editor';
import { offerExamples } from '../../editor/examples';
import { EXTRAS } from '../../editor/extras';
import { addSample, livePreview } from '../../editor/live-preview';
import type { CodeEditor } from '../../editor/types';
import { isFromEnvironment, textOf } from '../../editor/validation';
import { button } from '../../editor/widgets';

const RECEIPT = `[
  {"text": "Corner Shop\\n", "align": "center", "dw": true},
  {"row": ["Tea", "2.50"]},
  {"rule": true},
  {"qr": "https://example.com", "align": "center"},
  {"cut": true}
]`;

const paper = (png: string, alt: string): JQuery =>
  $('<img>', { class: 'markline-paper', src: `data:image/png;base64,${png}`, alt });

/** A receipt is a list of elements, an XML document or plain text. */
const modeOf = (text: string): string =>
  /^\s*\[\s*\{/.test(text) ? 'json' : /^\s*</.test(text) ? 'xml' : 'text';

let editors: CodeEditor[] = [];

EXTRAS.dialogs.set('epos-print', {
  defaults: { sample: { value: '' } },
  close: () => editors.splice(0).forEach((editor) => editor.destroy()),
  prepare(dialog) {
    const { node, args } = dialog;
    const content = dialog.root.find('#markline-arg-content');
    const template = dialog.root.find('#markline-arg-template');
    const sample = addSample(dialog, template);
    editors = Object.entries({ content, template }).map(([name, area]) => {
      const label = area.closest('.form-row').addClass('markline-receipt').children('label').text();
      return addCodeEditor(area, `markline-receipt-${name}`, label, modeOf);
    });
    offerExamples(dialog, content, { receipt: RECEIPT });
    const preview = $('<div>', { class: 'markline-note markline-preview', role: 'status' });
    const show = livePreview(preview, async (body) =>
      paper(await ask(node._, 'preview?family=epos', body), node._('label.preview')),
    );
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
      show(textOf(body.content) + textOf(body.template) === '' ? undefined : body);
    };
    dialog.root.on('input change', arrange).on('input change', update);
    arrange();
    update();
    return undefined;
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

EXTRAS.previews.set('epos-printer', async (translate, form, device) => {
  const paperWidth: unknown = Reflect.get(device, 'paperWidth');
  const body = { ...form, ...(!isFromEnvironment(paperWidth) && { paperWidth }) };
  return paper(await ask(translate, 'preview?family=epos', body), translate('label.preview'));
});
