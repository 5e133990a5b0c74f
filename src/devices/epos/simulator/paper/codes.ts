/** Barcodes and symbols, read as the printer reads them and drawn by the barcode library. */
import { checkDigit } from '../../../../text/check-digit';
import type { XmlElement } from '../../../../xml';
import { Bitmap } from './bitmap';
import { drawCaption, type Encoder } from './type';

export interface DrawnCode {
  readonly bitmap: Bitmap;
  /** What a scanner would read. */
  readonly data: string;
}

interface Encoding {
  readonly bcid: string;
  readonly text: string;
  /** What a scanner would read, where that is not the content. */
  readonly data?: string;
  readonly [option: string]: string | number | boolean | undefined;
}

const LIBRARY_NAMES = new Map(
  Object.entries({
    upc_a: 'upca',
    upc_e: 'upce',
    ean13: 'ean13',
    jan13: 'ean13',
    ean8: 'ean8',
    jan8: 'ean8',
    code39: 'code39',
    itf: 'interleaved2of5',
    codabar: 'rationalizedCodabar',
    code93: 'code93ext',
    code128_auto: 'code128',
    gs1_databar_omnidirectional: 'databaromni',
    gs1_databar_truncated: 'databartruncated',
    gs1_databar_limited: 'databarlimited',
    gs1_databar_stacked: 'databarstacked',
    gs1_databar_stacked_omnidirectional: 'databarstackedomni',
    gs1_databar_expanded: 'databarexpanded',
    gs1_databar_expanded_stacked: 'databarexpandedstacked',
    qrcode_model_1: 'qrcode',
    qrcode_model_2: 'qrcode',
    qrcode_micro: 'microqrcode',
    pdf417_standard: 'pdf417',
    pdf417_truncated: 'pdf417compact',
    azteccode_fullrange: 'azteccode',
    azteccode_compact: 'azteccodecompact',
    datamatrix_square: 'datamatrix',
  }),
);
const TWO_WIDTHS = ['code39', 'interleaved2of5', 'rationalizedCodabar'];

/** The bytes of a code, one character each. A QR code takes its text as Shift JIS. */
async function bytesOf(code: XmlElement, type: string): Promise<string> {
  const { default: iconv } = await import('iconv-lite');
  const parts = code.text.split(/(\\\\|\\x[\da-fA-F]{2})/).map((part, at) => {
    if (at % 2 === 1) return Buffer.from(part === '\\\\' ? '5c' : part.slice(2), 'hex');
    return type.startsWith('qrcode') ? iconv.encode(part, 'shift_jis') : Buffer.from(part);
  });
  return Buffer.concat(parts).toString('latin1');
}

/** The content names its code sets itself, so it goes to the library as symbol values. */
function code128(bytes: string): Encoding {
  const values: number[] = [];
  let [set, data, isShifted] = ['', '', false];
  for (const [piece] of bytes.matchAll(/\{?[^]/g)) {
    const byte = piece.charCodeAt(0);
    const control = piece.length === 2 && piece !== '{{' ? piece.charAt(1) : '';
    const inForce = isShifted ? (set === 'A' ? 'B' : 'A') : set;
    isShifted = control === 'S';
    if (/[ABC]/.test(control))
      values.push(set === '' ? 103 + 'ABC'.indexOf(control) : 101 - 'ABC'.indexOf(control));
    else if (set === '') values.push(NaN);
    else if (control !== '')
      values.push({ 1: 102, 2: 97, 3: 96, 4: set === 'A' ? 101 : 100, S: 98 }[control] ?? NaN);
    else if (inForce === 'C') values.push(byte < 100 ? byte : NaN);
    else if (inForce === 'A') values.push(byte < 96 ? (byte + 64) % 96 : NaN);
    else values.push(byte >= 32 && byte < 128 ? byte - 32 : NaN);
    if (/[ABC]/.test(control)) set = control;
    if (control === '') data += inForce === 'C' ? String(byte).padStart(2, '0') : piece.charAt(0);
  }
  if (values.length < 2 || values.includes(NaN)) throw new Error('invalid Code 128');
  return {
    bcid: 'code128',
    raw: true,
    data,
    text: values.map((value) => `^${String(value).padStart(3, '0')}`).join(''),
  };
}

function gs1128(bytes: string): Encoding {
  const withDigits = bytes.replace(/(\d+)\*/g, (_, digits: string) => digits + checkDigit(digits));
  const data = withDigits.replace(/\{(.)|\(|\) ?/g, (_, next?: string) =>
    next === '1' ? '\x1d' : next === '3' ? '' : (next ?? ''),
  );
  return {
    bcid: 'code128',
    parsefnc: true,
    data,
    text: `\x1d${data}`.replaceAll('^', '^^').replaceAll('\x1d', '^FNC1'),
  };
}

function encodingOf(code: XmlElement, type: string, text: string, modules: number): Encoding {
  const bcid = LIBRARY_NAMES.get(type) ?? '';
  const level = /^(?:level_)?(\w|\d+)$/.exec(code.attribute('level') ?? '')?.[1];
  const size = Number(code.attribute('size') ?? 0);
  if (type === 'code128') return code128(text);
  if (type === 'gs1_128') return gs1128(text);
  if (type === 'code39') return { bcid, text: text.replace(/^\*|\*$/g, '') };
  if (type === 'code93') return { bcid, text, includecheck: true };
  if (type === 'codabar') return { bcid, text: text.toUpperCase() };
  if (type === 'itf' && text.length % 2 === 1) throw new Error('odd number of digits');
  if (type.includes('expanded')) {
    const segments = Math.max(2, Math.min(20, 2 * Math.floor((modules - 4) / 49)));
    const bracketed = text
      .replace(/\{1(?=\()/g, '')
      .replace(/(^|\{1)(\d\d)/g, '($2)')
      .replace(/\{([()])/g, (_, one: string) => `^0${one.charCodeAt(0)}`);
    return {
      bcid,
      text: bracketed,
      parse: true,
      dontlint: true,
      ...(type.endsWith('stacked') && { segments }),
    };
  }
  if (type.startsWith('gs1')) return { bcid, text: `(01)${text}` };
  if (type.startsWith('qrcode')) return { bcid, text, eclevel: (level ?? 'm').toUpperCase() };
  if (type.startsWith('aztec')) return { bcid, text, eclevel: level ?? 23 };
  if (type.startsWith('maxicode')) {
    const mode = Number(type.slice(-1));
    // The library wants country and service class with three digits.
    const padded = text.replace(
      /\x1d(\d{1,3})\x1d(\d{1,3})(?=\x1d|$)/,
      (_, country: string, service: string) =>
        `\x1d${country.padStart(3, '0')}\x1d${service.padStart(3, '0')}`,
    );
    return { bcid: 'maxicode', text: mode < 4 ? padded : text, mode };
  }
  if (type.startsWith('datamatrix_r'))
    return { bcid: 'datamatrixrectangular', text, rows: parseInt(type.slice(21)) };
  if (!type.startsWith('pdf417')) return { bcid, text };
  const fitting = Math.floor((modules - (type.endsWith('truncated') ? 35 : 69)) / 17);
  return { bcid, text, eclevel: level ?? 1, rowmult: 1, columns: size || Math.min(30, Math.max(1, fitting)) };
}

function drawBars(runs: number[], narrow: number, height: number, hasTwoWidths: boolean): Bitmap {
  const dots = runs.map((run) => (hasTwoWidths && run > 1 ? Math.round(2.6 * narrow) : run * narrow));
  const ink = dots
    .slice(0, runs.length % 2 ? undefined : -1)
    .flatMap((width, at) => Array<number>(width).fill(at % 2 ? 0 : 255));
  return Bitmap.from(ink.length, height, (x) => ink[x] ?? 0);
}

async function draw(
  encoder: Encoder,
  code: XmlElement,
  { data, ...options }: Encoding,
  module: number,
): Promise<Bitmap> {
  const request = { ...options, binarytext: true };
  if (options.bcid === 'maxicode') {
    const { PNG } = await import('pngjs');
    const { width, height, data: pixels } = PNG.sync.read(await encoder.toBuffer({ ...request, scale: 2 }));
    return Bitmap.from(width, height, (x, y) => pixels[4 * (y * width + x) + 3] ?? 0);
  }
  const [shape] = encoder.raw(request);
  if (!shape) throw new Error('nothing to draw');
  if ('sbs' in shape)
    return drawBars(
      shape.sbs,
      module,
      Number(code.attribute('height') ?? 162),
      TWO_WIDTHS.includes(options.bcid),
    );
  const rows = shape.pixs.length / shape.pixx;
  // The library lists each row of a stacked DataBar once, whatever its height.
  const stretch = options.bcid.startsWith('pdf417')
    ? Number(code.attribute('height')) || 3
    : Math.ceil(shape.pixy / rows);
  return Bitmap.from(
    shape.pixx * module,
    rows * module * stretch,
    (x, y) => 255 * (shape.pixs[Math.floor(y / module / stretch) * shape.pixx + Math.floor(x / module)] ?? 0),
  );
}

/** Nothing for a code that is invalid or too wide: a printer leaves it out, and says nothing. */
export async function drawCode(
  encoder: Encoder,
  code: XmlElement,
  room: number,
): Promise<DrawnCode | undefined> {
  const type = code.attribute('type') ?? '';
  const module = Number(code.attribute('width') ?? (type.includes('stacked') ? 2 : 3));
  try {
    const bytes = await bytesOf(code, type);
    const encoding = encodingOf(code, type, bytes, room / module);
    const bars = await draw(encoder, code, encoding, module);
    if (bars.width > room) return undefined;
    const data = Buffer.from(encoding.data ?? bytes, 'latin1').toString();
    const hri = code.attribute('hri') ?? 'none';
    const caption = (side: string): Bitmap[] =>
      hri === side || hri === 'both'
        ? [drawCaption(encoder, data.replace(/[\x00-\x1f]/g, ' '), code.attribute('font'))]
        : [];
    return { data, bitmap: Bitmap.stack([...caption('above'), bars, ...caption('below')]) };
  } catch {
    return undefined;
  }
}
