/** Text in the browser's fonts, stretched to about the width that the printer's would have. */
import { quote } from '../../errors';
import { element, type XmlElement } from '../../xml';
import type { Block, Font, TextMark } from '../model';
import { type Drawing, round } from './markup';

const CONDENSED =
  "'Roboto Condensed','Arial Narrow','Liberation Sans Narrow','DejaVu Sans Condensed',Helvetica,Arial,sans-serif";
const FIXED = "'DejaVu Sans Mono',Menlo,Consolas,monospace";
/** Of the font's width, for a condensed bold face. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/\p{Mn}/u, 0],
  [/[ijlI'|]/, 0.26],
  [/[ .,:;!ft()[\]/]/, 0.295],
  [/r/, 0.33],
  [/[mM%&]/, 0.75],
  [/[-+=<>@W—]/, 0.87],
  [/w/, 0.67],
  [/[ckszvxyJ?]/, 0.44],
  [/[EFLTZ]/, 0.49],
  [/[DGHNOQRUÖÜ]/, 0.59],
  [/\p{Lu}/u, 0.55],
  [/[\u2e80-\u{10ffff}]/u, 1],
];
const USUAL_WIDTH = 0.48;
const widthOfCharacter = (character: string): number =>
  WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? USUAL_WIDTH;
const ASCII_WIDTHS = Array.from({ length: 128 }, (_, code) => widthOfCharacter(String.fromCharCode(code)));

export function widthOf(text: string, { width, isFixedPitch }: Font): number {
  let sum = 0;
  for (const character of text)
    sum += isFixedPitch ? 1 : (ASCII_WIDTHS[character.charCodeAt(0)] ?? widthOfCharacter(character));
  return sum * width;
}

export function drawLine(text: string, font: Font, x: number, baseline: number): XmlElement[] {
  // XML can carry none of these, and a printer shows none.
  const shown = text
    .toWellFormed()
    .replace(/[\0-\x1f\x7f-\x9f\ufffe\uffff]/g, ' ')
    .trimEnd();
  if (shown === '') return [];
  const attributes = {
    x: round(x),
    y: round(baseline),
    'font-family': font.isFixedPitch ? FIXED : CONDENSED,
    'font-size': round(font.isFixedPitch ? font.ascent / 0.75 : font.height),
    'font-weight': font.isFixedPitch ? undefined : 'bold',
    textLength: round(widthOf(shown, font)),
    lengthAdjust: 'spacingAndGlyphs',
    'xml:space': 'preserve',
  };
  return [element('text', attributes, shown)];
}

function wrap(text: string, font: Font, { width, indent }: Block): string[] {
  const lines: string[] = [];
  for (const paragraph of text.replace(/\n$/, '').split('\n')) {
    let [line, used] = ['', 0];
    const add = (piece: string): void => {
      const needed = widthOf(piece.trimEnd(), font);
      if (line !== '' && needed > 0 && used + needed > width - (lines.length > 0 ? indent : 0)) {
        lines.push(line.trimEnd());
        [line, used] = ['', 0];
      }
      line += piece;
      used += widthOf(piece, font);
    };
    for (const word of paragraph.split(/(?<= )/)) {
      if (widthOf(word.trimEnd(), font) > width) Array.from(word).forEach(add);
      else add(word);
    }
    lines.push(line.trimEnd());
  }
  return lines;
}

export function drawText({ text, font, block }: TextMark, warn: (fault: string) => void): Drawing {
  if (!block)
    return {
      width: widthOf(text, font),
      height: font.height,
      baseline: font.ascent,
      elements: drawLine(text, font, 0, font.ascent),
    };
  const pitch = font.height + block.spacing;
  const last = (block.lines - 1) * pitch;
  const frame = { width: block.width, height: last + font.height, baseline: last + font.ascent };
  if (block.width < font.width / 2) {
    if (text.trim() !== '')
      warn(`${quote(text)} does not print, since its block is narrower than a character`);
    return { ...frame, elements: [] };
  }
  const lines = wrap(text, font, block);
  if (lines.length > block.lines)
    warn(`${quote(text)} seems too long for its block, and would be ${block.overflow}`);
  const elements = (block.overflow === 'cut off' ? lines.slice(0, block.lines) : lines).flatMap(
    (line, at) => {
      const indent = at > 0 ? block.indent : 0;
      const free = block.width - indent - widthOf(line, font);
      const x = indent + { left: 0, center: free / 2, right: free }[block.align];
      return drawLine(line, font, x, Math.min(at, block.lines - 1) * pitch + font.ascent);
    },
  );
  return { ...frame, elements };
}
