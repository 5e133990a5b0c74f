/** A label's template in Node-RED's code editor, and beside it the label as it would come out. */
import type { LabelView } from '../common/views';
import { ask } from './admin';
import { addCodeEditor } from './code-editor';
import type { Dialog } from './dialog';
import { offerExamples } from './examples';
import { type DialogExtra, EXTRAS, type SimulatorExtra } from './extras';
import { addSample, livePreview } from './live-preview';
import type { CodeEditor, ConfigNode, Translate } from './types';
import { isFromEnvironment, textOf } from './validation';
import { icon } from './widgets';

export const ZPL_EXAMPLE = '^XA\n^FO30,20^A0N,40,40^FDHello^FS\n^FO30,80^BCN,60^FD4711^FS\n^XZ\n';

const SETTINGS = ['template', 'templateFile', 'dpi'];

/** As an image, an SVG can run no script and fetch nothing. */
const picture = (svg: string, alt: string): JQuery =>
  $('<img>', { class: 'markline-drawn', src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });

function describe(translate: Translate, { svg, labels, warnings, notDrawn, standIns }: LabelView): JQuery[] {
  const line = (text: string): JQuery => $('<div>', { text });
  const listed = (key: string, names: readonly string[]): JQuery[] =>
    names.length > 0 ? [line(`${translate(key)} ${names.join(', ')}`)] : [];
  return [
    picture(svg, translate('label.preview')),
    ...warnings.map((text) => line(` ${text}`).addClass('markline-warn').prepend(icon('warning'))),
    ...listed('label.notDrawn', notDrawn),
    ...listed('label.standIns', standIns),
    line(
      `${translate('label.labels', { number: labels ?? translate('label.cannotTell') })} ${translate('label.approximate')}`,
    ),
  ];
}

/** For the print node of any label printer. `examples` are templates, by their language. */
export function labelDialog(
  examples: Record<string, string>,
  printerOf = ({ device }: Dialog): ConfigNode | undefined => device,
): DialogExtra {
  let editor: CodeEditor | undefined;
  return {
    defaults: {
      sample: { value: '' },
      templateFile: {
        value: '',
        validate(file, _options) {
          return !file || !/\S/.test(textOf(Reflect.get(this, 'template'))) || this._('problem.twoTemplates');
        },
      },
    },
    close: () => editor?.destroy(),
    prepare(dialog) {
      const { node, root } = dialog;
      const area = dialog.input('template');
      const preview = $('<div>', {
        class: 'markline-preview',
        role: 'status',
        'data-empty': node._('label.template'),
      });
      const row = area.closest('.form-row').addClass('markline-design').append(preview);
      addSample(dialog, area);
      preview.on('click', 'img', () => row.toggleClass('markline-enlarged'));
      editor = addCodeEditor(area, 'markline-template', node._('field.template'));
      offerExamples(dialog, area, examples);
      const show = livePreview(preview, async (body) => {
        const printer = printerOf(dialog);
        const own = printer && EXTRAS.previews.get(printer.type);
        return own ? own(node._, body, printer) : describe(node._, await ask(node._, 'label', body));
      });
      const update = (): void => {
        const known = SETTINGS.filter((name) => !isFromEnvironment(dialog.value(name)));
        const body = Object.fromEntries([...known, 'sample'].map((name) => [name, dialog.value(name)]));
        const isEmpty = !/\S/.test((body.template ?? '') + (body.templateFile ?? ''));
        show(isEmpty ? undefined : { ...body, printer: printerOf(dialog)?.type });
      };
      root.on('input change', update);
      update();
      return undefined;
    },
  };
}

export const lastLabel: SimulatorExtra = {
  async picture(translate, path) {
    const svg = await ask<string | null>(translate, `${path}/label`);
    const note = $('<div>', { class: 'markline-quiet', text: translate('label.approximate') });
    return svg ? picture(svg, translate('label.lastLabel')).add(note) : undefined;
  },
};
