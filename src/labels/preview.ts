/** Pictures of labels, drawn away from the event loop. */
import * as v from 'valibot';
import { type Budget, defineAction, type InputOf, type RunOptions } from '../actions/action';
import { lines, wholeNumber } from '../actions/fields';
import { ByteBudget } from '../link/byte-budget';
import { ThreadPool } from '../link/threads/pool';
import type { LabelSource } from './job';
import { DEFAULT_DPI, type Label } from './model';
import type { LabelPreview, PreviewSettings } from './picture';
import type { PictureOrder } from './picture-thread';
import { refuseOversize } from './quick';

const NEVER = new AbortController().signal;
const threads = new ThreadPool<PictureOrder, LabelPreview>(require.resolve('./picture-thread'));
/** Previews need no device, so all of them wait within one device's limit. */
const studio: { readonly queueBudget: Budget } = { queueBudget: new ByteBudget() };

export const templateField = v.optional(
  lines(
    v.union([v.string(), v.custom<Buffer>((value) => Buffer.isBuffer(value))], 'must be text or a Buffer'),
  ),
);
export const dpiField = v.optional(wholeNumber(100, 1200), DEFAULT_DPI);

const fields = {
  data: v.optional(v.unknown()),
  template: templateField,
  dpi: dpiField,
  labelNumber: v.optional(wholeNumber(1, Number.MAX_SAFE_INTEGER), 1),
};

export function drawSource(
  source: LabelSource,
  settings: PreviewSettings,
  signal = NEVER,
): Promise<LabelPreview> {
  refuseOversize(source);
  return threads.run(studio, [source.data, source.template], settings, signal);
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
  (_studio: typeof studio, { data, template, ...settings }, { signal }) =>
    drawSource({ data, template }, settings, signal),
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
