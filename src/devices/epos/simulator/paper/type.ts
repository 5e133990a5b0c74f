/** Characters, drawn in the monospaced font that comes with the barcode library. */
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type Bwip from 'bwip-js';
import { Bitmap } from './bitmap';

export interface TypeStyle {
  font: string;
  width: number;
  height: number;
  em: boolean;
  ul: boolean;
  reverse: boolean;
}

export const PLAIN: Readonly<TypeStyle> = {
  font: 'font_a',
  width: 1,
  height: 1,
  em: false,
  ul: false,
  reverse: false,
};

const FONT = 'MARKLINE-RECEIPT';
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Hangul}\u30a0-\u30ff\uff01-\uff60]/u;

export type Encoder = Pick<typeof Bwip, 'FontLib' | 'raw' | 'toBuffer'>;
let loading: Promise<Encoder> | undefined;

export function loadEncoder(): Promise<Encoder> {
  return (loading ??= import('bwip-js').then(async ({ default: bwip }) => {
    bwip.loadFont(
      FONT,
      await readFile(join(dirname(require.resolve('bwip-js')), '../fonts/Inconsolata.otf')),
    );
    return bwip;
  }));
}

/** One character in its cell. One that the font lacks is a box. */
export function drawCharacter({ FontLib }: Encoder, character: string, style: TypeStyle): Bitmap {
  const [cellWidth, cellHeight] = style.font === 'font_a' ? [12, 24] : [9, 17];
  const cell = new Bitmap(cellWidth * (WIDE.test(character) ? 2 : 1), cellHeight);
  const size = (dots: number): number => Math.round(dots);
  const glyph = FontLib.getglyph(
    FontLib.lookup(FONT),
    character.codePointAt(0) ?? 32,
    size(cellWidth * 1.7),
    size(cellHeight * 0.9),
  );
  if (glyph.glyph === 0 && character.trim() !== '') {
    const [right, bottom] = [cell.width - 3, cell.height - 7];
    cell.draw(
      Bitmap.from(right + 1, bottom + 1, (x, y) => (x % right === 0 || y % bottom === 0 ? 255 : 0)),
      1,
      3,
    );
  } else if (character.trim() !== '') {
    const shape = Bitmap.from(glyph.width, glyph.height, (x, y) => glyph.pixels[y * glyph.width + x] ?? 0);
    for (const shift of style.em ? [0, 1] : [0])
      cell.draw(shape, glyph.left + shift, size(cellHeight * 0.8) - glyph.top);
  }
  if (style.ul) cell.fill(0, cellHeight - 2, cell.width, 2);
  return Bitmap.from(cell.width * style.width, cell.height * style.height, (x, y) => {
    const ink = cell.at(Math.floor(x / style.width), Math.floor(y / style.height));
    return style.reverse ? 255 - ink : ink;
  });
}

export function drawCaption(encoder: Encoder, text: string, font = 'font_a'): Bitmap {
  const cells = Array.from(text, (character) => drawCharacter(encoder, character, { ...PLAIN, font }));
  const caption = new Bitmap(
    cells.reduce((sum, { width }) => sum + width, 0),
    (cells[0]?.height ?? 0) + 4,
  );
  let left = 0;
  for (const cell of cells) {
    caption.draw(cell, left, 2);
    left += cell.width;
  }
  return caption;
}
