/** The list elements that are not text: images and codes. */
import * as v from 'valibot';
import { check } from '../../../actions/check';
import { invalidInput, quote } from '../../../errors';
import { decodeBase64, element, type XmlElement } from '../../../xml';
import { MAX_JOB_BYTES } from '../tables/constants';
import { type Room, whyUnprintable } from './code-check';
import { toContent } from './code-data';
import { bytesField, codeDataField } from './fields';
import { type Item, readFields } from './items';
import { readPicture } from './picture';
import { toRaster } from './raster';
import { BARCODE_FIELDS, IMAGE_FIELDS, symbolFields, symbolTypeField } from './vocabulary';

export interface Graphic {
  readonly element: XmlElement;
  readonly align?: string;
  readonly rotate?: boolean;
}

const fileField = v.pipe(
  v.unknown(),
  v.transform((given) =>
    typeof given === 'string' ? (decodeBase64(given.replace(/^data:[^,]*,/, '')) ?? given) : given,
  ),
  bytesField,
);

/** An image keeps its proportions. It shrinks to fit, and grows only to a `width` or `height` that is given. */
export async function composeImage({ value, rest, path }: Item, room: Room): Promise<Graphic> {
  const { align, mode, dither, color, ...box } = readFields(IMAGE_FIELDS, rest, path);
  if (room.inPage && mode === 'gray16') throw invalidInput(`${path}.mode must be mono inside a page.`);
  const picture = await readPicture(check(fileField, value, `${path}.image`));
  if (typeof picture === 'string') throw invalidInput(`${path}.image ${picture}.`);
  const asked = Math.min((box.width ?? Infinity) / picture.width, (box.height ?? Infinity) / picture.height);
  const scale = Math.min(Number.isFinite(asked) ? asked : 1, room.width / picture.width);
  const width = Math.max(1, Math.round(picture.width * scale));
  const height = Math.max(1, Math.round(picture.height * scale));
  if (height > 65535 || (width * height) / (mode === 'mono' ? 8 : 2) > MAX_JOB_BYTES) {
    throw invalidInput(
      `${path}.image would be ${height} dots long, which no printer takes. Give it a height.`,
    );
  }
  const raster = toRaster(picture, width, height, mode, dither).toString('base64');
  return { element: element('image', { width, height, color: color ?? 'color_1', mode }, raster), align };
}

/** Takes the first of the candidates that would print. */
async function firstPrintable(
  candidates: XmlElement[],
  { kind, path }: Item,
  data: string,
  room: Room,
): Promise<XmlElement> {
  let problem: string | undefined;
  for (const candidate of candidates) {
    problem = await whyUnprintable(candidate, room);
    if (problem === undefined) return candidate;
  }
  throw invalidInput(
    `${path}.${kind} ${quote(data)} as ${candidates[0]?.attribute('type') ?? kind} ${problem ?? ''}.`,
  );
}

/** Without a `width`, a barcode that is too wide gets the narrowest bars. */
export async function composeBarcode(item: Item, room: Room): Promise<Graphic> {
  const { align, rotate, raw, width, ...attributes } = readFields(BARCODE_FIELDS, item.rest, item.path);
  const { type } = attributes;
  const data = check(codeDataField, item.value, `${item.path}.barcode`);
  if (/[^\x00-\x7f]/.test(data))
    throw invalidInput(`${item.path}.barcode ${quote(data)} must be ASCII; use a QR code for other text.`);
  const isRaw = raw ?? (type === 'code128' && /^\{[ABC]/.test(data));
  const contents = isRaw ? [rawContent(data, item)] : [toContent(type, data), toContent(type, data, true)];
  const candidates = (width === undefined ? [3, 2] : [width]).flatMap((dots) =>
    contents.map((content) => element('barcode', { ...attributes, width: dots }, content)),
  );
  return { element: await firstPrintable(candidates, item, data, room), align, rotate };
}

export async function composeSymbol(item: Item, room: Room): Promise<Graphic> {
  const { type: given, ...rest } = item.rest;
  const type = check(symbolTypeField, given, `${item.path}.type`);
  const { align, rotate, raw, ...attributes } = readFields(symbolFields(type), rest, item.path);
  const data = check(codeDataField, item.value, `${item.path}.${item.kind}`);
  const symbol = element(
    'symbol',
    { type, ...attributes },
    raw ? rawContent(data, item) : toContent(type, data),
  );
  return { element: await firstPrintable([symbol], item, data, room), align, rotate };
}

function rawContent(data: string, { kind, path }: Item): string {
  if (!/[\x00-\x1f]/.test(data)) return data;
  throw invalidInput(
    `${path}.${kind} is in the printer's own syntax, so write a control character as \\xNN.`,
  );
}
