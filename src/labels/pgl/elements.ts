/** The parameter lines of a PGL form's elements. */
import { dataMatrixOptions } from '../data-matrix';
import type { BarcodeMark, Encoded, Font, Position, ShapeMark, Turn } from '../model';
import type { Symbology } from '../symbologies';

/** The printer's dots for one step of a row or a column, and for one of the dots that refine it. */
export interface Scale {
  readonly dpi: number;
  readonly row: number;
  readonly column: number;
  readonly rowDot: number;
  readonly columnDot: number;
}

/** `AFn` or `BFn`: the data comes when the form is executed. */
export interface Dynamic {
  readonly name: string;
  readonly maxLength?: number;
}

interface Common {
  readonly dynamic?: Dynamic;
  /** Its data, if it is not dynamic. */
  data?: string;
}

export interface TextElement extends Common {
  readonly kind: 'text';
  readonly at: Position;
  readonly font: Font;
  readonly isUpperCase: boolean;
  /** What `ISET` has selected. */
  readonly characterSet: string | undefined;
}

export interface BarcodeElement
  extends Common, Pick<BarcodeMark, 'at' | 'symbology' | 'module' | 'ratio' | 'height' | 'rowHeight'> {
  readonly kind: 'barcode';
  /** As PGL names it. */
  readonly type: string;
  readonly options: Encoded['options'];
  captionAt?: 'above' | 'below';
}

/** One of the fields that `RFWTAG` writes together. */
export interface TagElement extends Common {
  readonly kind: 'tag';
  readonly bank: string;
  readonly bits: number;
  readonly format: string;
  readonly continues: boolean;
}

export type DataElement = TextElement | BarcodeElement | TagElement;

const TURNS: Readonly<Record<string, Turn>> = { CW: 90, INV: 180, CCW: 270, VSCAN: 270 };
const NUMBER = /^\d+(?:\.\d+)?$/;
const MAX_DOTS = 32_000;
const SYMBOLOGIES: readonly (readonly [RegExp, Symbology])[] = [
  [/^(?:C128[ABC]|UCC-128)$/, 'code128'],
  [/^(?:C3\/9(?:CD)?|LOGMARS)$/, 'code39'],
  [/^CODE93$/, 'code93'],
  [/^CODABAR$/, 'codabar'],
  [/^I-?2\/5(?:CD)?$/, 'itf'],
  [/^EAN13$/, 'ean13'],
  [/^EAN8$/, 'ean8'],
  [/^UPC-A$/, 'upca'],
  [/^UPC-E$/, 'upce'],
  [/^PDF417$/, 'pdf417'],
  [/^QRCODE$/, 'qr'],
  [/^DATAMATRIX$/, 'datamatrix'],
  [/^AZTEC$/, 'aztec'],
];

export function scaleOf(dpi: number, [kind, first, second]: readonly string[] = []): Scale {
  const per = (given: string | undefined, usual: number): number =>
    dpi / (Number(given) >= 1 ? Number(given) : usual);
  if (kind !== 'DOT')
    return { dpi, row: per(first, 6), column: per(second, 10), rowDot: dpi / 72, columnDot: dpi / 60 };
  const [column, row] = [per(first, 60), per(second, 72)];
  return { dpi, row, column, rowDot: row, columnDot: column };
}

/** `5.7` is the fifth cell and seven dots. Cells count from 1. */
function dots(position: string | undefined, cell: number, dot: number): number {
  const [cells = 1, more = 0] = (position ?? '1').split('.').map((digits) => parseInt(digits, 10) || 0);
  return Math.min(MAX_DOTS, Math.max(0, cells - 1) * cell + more * dot);
}

export const rowOf = (position: string | undefined, { row, rowDot }: Scale): number =>
  dots(position, row, rowDot);
export const columnOf = (position: string | undefined, { column, columnDot }: Scale): number =>
  dots(position, column, columnDot);

const turnIn = (parameters: readonly string[]): Turn =>
  TURNS[parameters.find((one) => Object.hasOwn(TURNS, one)) ?? ''] ?? 0;

function numberAfter(prefix: string, parameters: readonly string[]): number | undefined {
  const found = parameters.find((one) => one.startsWith(prefix) && /^\d/.test(one.slice(prefix.length)));
  return found === undefined ? undefined : Math.min(MAX_DOTS, parseInt(found.slice(prefix.length), 10));
}

/** The bare numbers, but for a dynamic field's length. `wanted` of them are the position and the size. */
function numbersIn(parameters: readonly string[], wanted: number): { dynamic?: Dynamic; numbers: string[] } {
  const numbers = parameters.filter((one) => NUMBER.test(one));
  const name = parameters.find((one) => /^I?[ABD]F\d+$/.test(one))?.replace(/^I/, '');
  if (name === undefined) return { numbers };
  const maxLength = numbers.length > wanted ? Number(numbers.shift()) : undefined;
  return { dynamic: { name, maxLength }, numbers };
}

export function textOf(
  parameters: readonly string[],
  scale: Scale,
  characterSet: string | undefined,
): TextElement {
  const { dpi } = scale;
  const { dynamic, numbers } = numbersIn(parameters, 4);
  const [tall = 0, wide = 0] = numbers.slice(2).map((size) => Math.min(999, Number(size)));
  const isInPoints = parameters.includes('POINT');
  const height = isInPoints
    ? (Math.max(4, tall) * dpi) / 72
    : (Math.max(1, tall) * (parameters.includes('E') ? 2 : 1) * dpi) / 7;
  const width = isInPoints
    ? (wide * dpi) / 72 || height
    : (Math.max(1, wide) * dpi) / Math.max(1, numberAfter('C', parameters) ?? 10);
  // A row of characters has its baseline near its foot.
  const y = rowOf(numbers[0], scale) + (scale.row === scale.rowDot ? 0 : scale.row * 0.75);
  return {
    kind: 'text',
    at: {
      x: columnOf(numbers[1], scale),
      y,
      turn: turnIn(parameters),
      origin: 'baseline',
      isReversed: parameters.includes('R'),
    },
    font: { height, width, ascent: height * 0.75, isFixedPitch: !isInPoints },
    isUpperCase: parameters.includes('UC'),
    characterSet,
    dynamic,
  };
}

function optionsOf(symbology: Symbology, parameters: readonly string[]): Encoded['options'] {
  const [columns = 0, rows = 0] = ['C', 'R'].map((prefix) => numberAfter(prefix, parameters));
  if (symbology === 'datamatrix') return dataMatrixOptions(rows, columns, false);
  if (symbology !== 'pdf417') return undefined;
  return { rowmult: 1, ...(columns > 0 && { columns }) };
}

export function barcodeOf([named = '', ...parameters]: readonly string[], scale: Scale): BarcodeElement {
  const { dpi } = scale;
  const type = named.replace(/\+[25]$/, '');
  const symbology = (type === named && SYMBOLOGIES.find(([pattern]) => pattern.test(type))?.[1]) || 'other';
  const { dynamic, numbers } = numbersIn(parameters, 2);
  const custom = parameters.find((one) => /^XRD?\d/.test(one));
  const [narrow = 1, , wide = 3] = (custom?.replace(/^XRD?/, '') ?? '')
    .split(':')
    .map((width) => Math.min(100, parseInt(width, 10)) || 1);
  const inSixtieths = custom ? narrow : (numberAfter('X', parameters) ?? 1);
  const module = custom?.startsWith('XRD')
    ? narrow
    : (numberAfter('XD', parameters) ?? Math.round((inSixtieths * dpi) / 60));
  const [tenths = 0, more = 0] = (
    parameters.find((one) => /^H\d/.test(one))?.slice(1) ?? (/^(EAN|UPC)/.test(type) ? '13' : '9')
  )
    .split('.')
    .map((digits) => parseInt(digits, 10) || 0);
  // The height includes a guard band of a tenth of an inch on either side.
  const isLinear = !/QRCODE|DATAMATRIX|PDF417|AZTEC/.test(type);
  const turn = turnIn(parameters);
  const guard = isLinear ? dpi / 10 : 0;
  return {
    kind: 'barcode',
    type,
    symbology,
    at: {
      x: columnOf(numbers[1], scale) + (turn % 180 ? guard : 0),
      y: rowOf(numbers[0], scale) + (turn % 180 ? 0 : guard),
      turn,
      origin: 'corner',
    },
    module: Math.max(1, module),
    ratio: custom ? Math.min(3, Math.max(2, wide / narrow)) : 3,
    height: Math.min(MAX_DOTS, Math.max(guard, (tenths * dpi) / 10 + more * scale.rowDot - 2 * guard)),
    rowHeight:
      symbology === 'pdf417'
        ? (numberAfter('YD', parameters) ?? ((numberAfter('Y', parameters) ?? 2) * dpi) / 72)
        : undefined,
    options: optionsOf(symbology, parameters),
    captionAt: /^(EAN|UPC)/.test(type) ? 'below' : undefined,
    dynamic,
  };
}

export function tagOf(parameters: readonly string[], bank: string, continues: boolean): TagElement {
  const name = parameters.find((one) => /^I?DF\d+$/.test(one))?.replace(/^I/, '');
  const format = parameters.find((one) => /^[BDHS]$/.test(one)) ?? 'H';
  return {
    kind: 'tag',
    bank,
    bits: Number(parameters[0]),
    format,
    continues,
    dynamic: name ? { name } : undefined,
  };
}

/** A line of `BOX`, `CORNER`, `HORZ`, `VERT` or `REVERSE`. */
export function shapesOf(block: string, parameters: readonly string[], scale: Scale): ShapeMark[] {
  const numbers = parameters.filter((one) => NUMBER.test(one));
  const [line, ...rest] = block === 'REVERSE' ? ['0', ...numbers] : numbers;
  const thickness = Math.min(
    MAX_DOTS,
    Math.max(1, Number(line ?? 1) * (block === 'VERT' ? scale.columnDot : scale.rowDot)),
  );
  const [top, left, bottom, right] =
    block === 'HORZ'
      ? [rest[0], rest[1], rest[0], rest[2]]
      : block === 'VERT'
        ? [rest[1], rest[0], rest[2], rest[0]]
        : rest;
  const [x, y] = [columnOf(left, scale), rowOf(top, scale)];
  const width = Math.max(0, columnOf(right, scale) - x) + (block === 'HORZ' ? 0 : thickness);
  const height = Math.max(0, rowOf(bottom, scale) - y) + (block === 'VERT' ? 0 : thickness);
  const box = (dx: number, dy: number, wide: number, tall: number): ShapeMark => ({
    kind: 'shape',
    shape: 'box',
    at: { x: x + dx, y: y + dy, turn: 0, origin: 'corner', isReversed: block === 'REVERSE' },
    width: wide,
    height: tall,
    thickness: block === 'REVERSE' ? Math.min(wide, tall) : thickness,
  });
  if (block !== 'CORNER') return [box(0, 0, width, height)];
  const [down, across] = [rowOf(rest[4], scale) + scale.row, columnOf(rest[5], scale) + scale.column];
  return [0, 1].flatMap((isRight) =>
    [0, 1].flatMap((isLow) => [
      box(isRight * (width - across), isLow * (height - thickness), across, thickness),
      box(isRight * (width - thickness), isLow * (height - down), thickness, down),
    ]),
  );
}
