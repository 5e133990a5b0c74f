/** The size of the codes that only an encoder can measure. */
import type { XmlElement } from '../../../xml';
import { toElementString } from './barcode-width';
import { toBracketed } from './gs1';

export interface Size {
  readonly width: number;
  readonly height: number;
}

interface Trial {
  readonly bcid: string;
  readonly text?: string;
  readonly [option: string]: string | number | boolean | undefined;
}

/** More than any symbology holds. */
const MAX_SYMBOL_BYTES = 7089;
const MAXICODE: Size = { width: 210, height: 200 };
const MAXICODE_ADDRESS = {
  2: /^(\[\)>\x1e01\x1d\d\d)?\d{1,9}\x1d\d{1,3}\x1d\d{1,3}(\x1d|$)/,
  3: /^(\[\)>\x1e01\x1d\d\d)?[^\x1d]{1,6}\x1d\d{1,3}\x1d\d{1,3}(\x1d|$)/,
};

function trialFor(code: XmlElement, data: string, modules: number): Trial | string | undefined {
  const type = code.attribute('type') ?? '';
  const level = code.attribute('level')?.replace(/^level_|^default$/, '') || undefined;
  const size = Number(code.attribute('size') ?? 0);
  if (type.startsWith('qrcode')) {
    return {
      bcid: type === 'qrcode_micro' ? 'microqrcode' : 'qrcode',
      eclevel: (level ?? 'm').toUpperCase(),
    };
  }
  if (type.startsWith('pdf417')) {
    const isTruncated = type === 'pdf417_truncated';
    const fitting = Math.max(1, Math.min(30, Math.floor((modules - (isTruncated ? 35 : 69)) / 17)));
    return {
      bcid: isTruncated ? 'pdf417compact' : 'pdf417',
      eclevel: level ?? 1,
      columns: size || fitting,
      rowmult: 1,
    };
  }
  if (type.startsWith('maxicode')) {
    const mode = Number(type.slice(-1));
    if (mode !== 2 && mode !== 3) return { bcid: 'maxicode', mode };
    if (!MAXICODE_ADDRESS[mode].test(data))
      return 'must begin with postcode, country and service class, with GS between them';
    // The address has a place of its own, and the rest has this much.
    return {
      bcid: 'maxicode',
      mode: 2,
      text: `1\x1d001\x1d001\x1d${data.replace(MAXICODE_ADDRESS[mode], '$1') || ' '}`,
    };
  }
  if (type.startsWith('azteccode'))
    return { bcid: type.endsWith('compact') ? 'azteccodecompact' : 'azteccode', eclevel: level ?? 23 };
  if (type === 'datamatrix_square') return { bcid: 'datamatrix' };
  if (type.startsWith('datamatrix'))
    return { bcid: 'datamatrixrectangular', rows: Number(/\d+$/.exec(type)?.[0]) };
  if (!type.startsWith('gs1_databar_expanded')) return undefined;
  const elements = toElementString(data);
  if (!elements || !/^\d\d/.test(elements)) return 'must begin with an application identifier, such as (01)';
  const common = { text: toBracketed(elements), parse: true, dontlint: true };
  if (!type.endsWith('stacked')) return { bcid: 'databarexpanded', ...common };
  const room = size ? Math.min(modules, size / moduleOf(code)) : modules;
  return {
    bcid: 'databarexpandedstacked',
    segments: Math.max(2, Math.min(20, 2 * Math.floor((room - 4) / 49))),
    ...common,
  };
}

/** A module's width in dots. */
export function moduleOf(code: XmlElement): number {
  const isStacked = code.attribute('type')?.includes('stacked');
  return Number(code.attribute('width') ?? (isStacked ? 2 : 3));
}

/** In dots, or the rule that the data breaks. Nothing for a type that is not known. */
export async function measureSymbol(
  code: XmlElement,
  data: string,
  room: number,
): Promise<Size | string | undefined> {
  const module = moduleOf(code);
  const trial = trialFor(code, data, room / module);
  if (typeof trial !== 'object') return trial;
  const unfit = 'is too long for this type and level, or has characters that it lacks';
  if (data.length > MAX_SYMBOL_BYTES) return unfit;
  const { default: bwip } = await import('bwip-js');
  try {
    const options = { text: data, binarytext: true, ...trial };
    const [shape] = bwip.raw(options);
    if (!shape || trial.bcid === 'maxicode') return MAXICODE;
    if ('sbs' in shape) return { width: module * shape.sbs.reduce((sum, run) => sum + run), height: 0 };
    const rowHeight = trial.bcid.startsWith('pdf417') ? Number(code.attribute('height') ?? 3) : 1;
    return { width: module * shape.pixx, height: module * shape.pixy * rowHeight };
  } catch {
    return unfit;
  }
}
