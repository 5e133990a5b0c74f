/** The sizes of a printer's own fonts, at 203 dpi. */
import type { Font } from '../model';

export interface FontChoice {
  readonly name: string;
  /** 0 where the command gives none. */
  readonly height: number;
  readonly width: number;
}

/** These grow only by whole factors. */
const BITMAPPED: Readonly<
  Record<string, readonly [height: number, width: number, gap: number, ascent: number]>
> = {
  A: [9, 5, 1, 7],
  B: [11, 7, 2, 11],
  C: [18, 10, 2, 14],
  D: [18, 10, 2, 14],
  E: [28, 15, 5, 23],
  F: [26, 13, 3, 21],
  G: [60, 40, 8, 48],
  H: [21, 13, 6, 21],
};
const USUAL_HEIGHTS: Readonly<Record<string, number>> = { P: 20, Q: 28, R: 35, S: 40, T: 48, U: 59, V: 80 };
const MAX_FACTOR = 10;

export function fontOf({ name, height, width }: FontChoice): Font {
  const cell = BITMAPPED[name];
  if (!cell) {
    const size = height || width || (USUAL_HEIGHTS[name] ?? 15);
    return { height: size, width: width || size, ascent: size * 0.75, isFixedPitch: false };
  }
  const [cellHeight, cellWidth, gap, ascent] = cell;
  const factor = (wanted: number, unit: number): number =>
    wanted && Math.min(MAX_FACTOR, Math.max(1, Math.round(wanted / unit)));
  const tall = factor(height, cellHeight) || factor(width, cellWidth) || 1;
  const wide = factor(width, cellWidth) || tall;
  return {
    height: cellHeight * tall,
    width: (cellWidth + gap) * wide,
    ascent: ascent * tall,
    isFixedPitch: true,
    hasOnlyCapitals: name === 'B' || name === 'H',
  };
}
