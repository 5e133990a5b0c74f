/** Pictures of labels, drawn away from the event loop. */
import * as v from 'valibot';
import { type Budget, defineAction, type InputOf, type RunOptions } from '../actions/action';
import { lines, name, wholeNumber } from '../actions/fields';
import { ByteBudget } from '../link/byte-budget';
import { Lane } from '../link/lane';
import { ThreadPool } from '../link/threads/pool';
import { DEFAULT_DPI, type Label } from './model';
import type { LabelPreview, PreviewSettings } from './picture';
import type { PictureOrder } from './picture-thread';
import { refuseOversize } from './quick';
import { type FiledSource, withTemplateRead } from './template-file';

const NEVER = new AbortController().signal;
const threads = new ThreadPool<PictureOrder, LabelPreview>(require.resolve('./picture-thread'));
/** Previews need no device, so all of them wait within one device's limit. */
const studio: { readonly queueBudget: Budget } = { queueBudget: new ByteBudget() };

/** It keeps the flows' previews in order, and a thread free for the editor. */
const inTurn = new Lane(Infinity);

export const templateField = v.optional(
  lines(
    v.union([v.string(), v.custom<Buffer>((value) => Buffer.isBuffer(value))], 'must be text or a Buffer'),
  ),
);
export const templateFields = { template: templateField, templateFile: v.optional(name) };
export const dpiField = v.optional(wholeNumber(100, 1200), DEFAULT_DPI);

const fields = {
  data: v.optional(v.unknown()),
  ...templateFields,
  dpi: dpiField,
  labelNumber: v.optional(wholeNumber(1, Number.MAX_SAFE_INTEGER), 1),
};

export async function drawSource(
  given: FiledSource,
  settings: PreviewSettings,
  signal = NEVER,
): Promise<LabelPreview> {
  refuseOversize(given);
  const { data, template } = await withTemplateRead(given);
  return threads.run(studio, [data, template], settings, signal);
}

const inStudio = defineAction(
  {
    summary: 'Draw the label as an SVG picture, without printing it',
    fields,
    payloadField: 'data',
    messageFields: ['template', 'labelNumber'],
    example: { data: '^XA^FO30,20^A0N,30,30^FDHello^FS^XZ' },
    returns: '{svg, width, height, labels, notDrawn: [], warnings: []}',
  },
  (_studio: typeof studio, { dpi, labelNumber, ...source }, { signal }) =>
    inTurn.run({ signal, kind: 'preview', run: (stop) => drawSource(source, { dpi, labelNumber }, stop) }),
);

const invokeAlone = (input: unknown, options: RunOptions): Promise<LabelPreview> =>
  inStudio.invoke(studio, input, options);

/** The `preview` action of any label printer. It ignores its target. */
export const previewAction = {
  ...inStudio,
  invokeAlone,
  invoke: (_target: unknown, input: unknown, options: RunOptions): Promise<LabelPreview> =>
    invokeAlone(input, options),
};

export function previewLabel(input: InputOf<typeof fields>, options: RunOptions = {}): Promise<LabelPreview> {
  return invokeAlone(input, options);
}

/** The SVG of a label that a simulator has printed. */
export async function drawPrinted(label: Label): Promise<string> {
  return (await threads.run(studio, undefined, label, NEVER)).svg;
}
