/** The sizes of Data Matrix ECC 200. */
import type { Encoded } from './model';

/** Rows by columns, and the codewords of data that each holds. */
const CAPACITY = new Map(
  Object.entries({
    '10x10': 3,
    '12x12': 5,
    '14x14': 8,
    '16x16': 12,
    '18x18': 18,
    '20x20': 22,
    '22x22': 30,
    '24x24': 36,
    '26x26': 44,
    '32x32': 62,
    '36x36': 86,
    '40x40': 114,
    '44x44': 144,
    '48x48': 174,
    '52x52': 204,
    '64x64': 280,
    '72x72': 368,
    '80x80': 456,
    '88x88': 576,
    '96x96': 696,
    '104x104': 816,
    '120x120': 1050,
    '132x132': 1304,
    '144x144': 1558,
    '8x18': 5,
    '8x32': 10,
    '12x26': 16,
    '12x36': 22,
    '16x36': 32,
    '16x48': 49,
  }),
);

/** A size that a template forces is taken as the smallest that is at least as large. 0 leaves it open. */
export function dataMatrixOptions(rows: number, columns: number, isRectangle: boolean): Encoded['options'] {
  const wanted = `${rows}x${columns}`;
  const suits = (size: string): boolean => {
    const [itsRows = 0, itsColumns = 0] = size.split('x').map(Number);
    return (itsRows !== itsColumns) === isRectangle && itsRows >= rows && itsColumns >= columns;
  };
  const version = CAPACITY.has(wanted)
    ? wanted
    : rows + columns > 0
      ? [...CAPACITY.keys()].find(suits)
      : undefined;
  if (version === undefined) return { format: isRectangle ? 'rectangle' : 'square' };
  return { version, format: /^(\d+)x\1$/.test(version) ? 'square' : 'rectangle' };
}

/** Even in the plainest encoding: a codeword for two digits or an ASCII character, and two for another byte. */
export function surelyFits({ content, options }: Encoded): boolean {
  const largest = options?.format === 'rectangle' ? '16x48' : '144x144';
  const codewords = content.replace(/\d\d/g, '0').replace(/[\x80-\xff]/g, '00').length;
  return codewords <= (CAPACITY.get(String(options?.version ?? largest)) ?? 0);
}

/** In modules, even in the tightest encoding: a codeword for two digits, and two for three other characters. */
export function leastWidth({ content, options }: Encoded): number {
  const others = content.replace(/\d/g, '').length;
  const codewords = (content.length - others) / 2 + (others * 2) / 3;
  const [fitting = '0x0'] = [...CAPACITY].find(([, capacity]) => capacity >= codewords) ?? [];
  return Number(String(options?.version ?? fitting).split('x')[1]);
}
