/** The list elements that are not text: images and codes. */
import * as v from 'valibot';
import { check } from '../../../actions/check';
import { invalidInput, quote } from '../../../errors';
import { decodeBase64, element, type XmlAttributes, type XmlElement } from '../../../xml';
import { MAX_JOB_BYTES } from '../tables/constants';
import { firstPrintable, type Room } from './code-check';
import { toContent } from './code-data';
import { bytesField, codeDataField } from './fields';
import { Filled, nameOf } from './filled';
import { captionOf, type CodeContent, fillCode } from './filled-code';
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

/** Without a `width`, a barcode that is too wide gets the narrowest bars. */
export async function composeBarcode(item: Item, room: Room): Promise<Graphic> {
  const { align, rotate, raw, width, ...attributes } = readFields(BARCODE_FIELDS, item.rest, item.path);
  const variants = (width === undefined ? [3, 2] : [width]).map((dots) => ({ ...attributes, width: dots }));
  return { element: await composeCode(item, attributes.type, raw, variants, room), align, rotate };
}

export async function composeSymbol(item: Item, room: Room): Promise<Graphic> {
  const { type: given, ...rest } = item.rest;
  const type = check(symbolTypeField, given, `${item.path}.type`);
  const { align, rotate, raw, ...attributes } = readFields(symbolFields(type), rest, item.path);
  return { element: await composeCode(item, type, raw, [{ type, ...attributes }], room), align, rotate };
}

/** `variants` are the attributes to try, in turn. */
async function composeCode(
  item: Item,
  type: string,
  raw: boolean | undefined,
  variants: readonly XmlAttributes[],
  room: Room,
): Promise<XmlElement> {
  const { value, kind } = item;
  const path = `${item.path}.${kind}`;
  const isLinear = kind === 'barcode';
  const data = value instanceof Filled ? value.text : check(codeDataField, value, path);
  // A value has no say in how the data is read.
  const [start] = value instanceof Filled ? value.parts : [data];
  const isRaw = raw ?? (type === 'code128' && typeof start === 'string' && /^\{[ABC]/.test(start));
  let code: CodeContent | undefined;
  if (value instanceof Filled) {
    code = fillCode(value, { type, isLinear, isRaw, path });
    if (!code) return captionOf(value, type);
  } else {
    const contents = isRaw ? [rawContent(data, item)] : [toContent(type, data), toContent(type, data, true)];
    code = { type, contents };
  }
  if (isLinear && /[^\x00-\x7f]/.test(data))
    throw invalidInput(`${path} ${quote(data)} must be ASCII; use a QR code for other text.`);
  const candidates = variants.flatMap((attributes) =>
    [...new Set(code.contents)].map((content) =>
      element(isLinear ? 'barcode' : 'symbol', { ...attributes, type: code.type }, content),
    ),
  );
  return firstPrintable(candidates, nameOf(value, path), data, room);
}

function rawContent(data: string, { kind, path }: Item): string {
  if (!/[\x00-\x1f]/.test(data)) return data;
  throw invalidInput(
    `${path}.${kind} is in the printer's own syntax, so write a control character as \\xNN.`,
  );
}
