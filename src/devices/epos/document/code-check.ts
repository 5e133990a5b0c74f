/** A printer reports success for a code that it cannot print, so codes are checked before they are sent. */
import { invalidInput, quote } from '../../../errors';
import type { XmlElement } from '../../../xml';
import { measureBars } from './barcode-width';
import { unescapeBytes } from './code-data';
import { measureSymbol, moduleOf } from './symbol-size';

const MAX_SYMBOL_HEIGHT = 831;
const MAX_BARCODE_BYTES = 255;
const CAPTION_DOTS = 28;
/** The height of the taller of the two stacked DataBars that hold only a GTIN. */
const STACKED_MODULES = 69;

/** How wide the next thing may be: the paper, or in page mode what is left of the area. */
export class Room {
  private area?: { width: number; height: number };
  private isSideways = false;
  private x = 0;

  constructor(
    private readonly paperWidth: number,
    readonly inPage = false,
  ) {}

  get width(): number {
    const { width, height } = this.area ?? { width: this.paperWidth, height: MAX_SYMBOL_HEIGHT };
    return Math.max(0, (this.isSideways ? height : width) - this.x);
  }

  follow(passed: XmlElement): void {
    const number = (name: string): number => Number(passed.attribute(name) ?? 0);
    if (passed.name === 'area') {
      this.area = {
        width: Math.min(number('width'), this.paperWidth - number('x')),
        height: number('height'),
      };
    }
    if (passed.name === 'direction') this.isSideways = /top|bottom/.test(passed.attribute('dir') ?? '');
    if (passed.name === 'position') this.x = number('x');
    else if (['area', 'direction', 'feed'].includes(passed.name) || passed.text.includes('\n')) this.x = 0;
  }
}

function dataOf(code: XmlElement): string {
  // Text that is not escaped goes into a QR code as Shift JIS, at two bytes a character.
  const isQr = code.attribute('type')?.startsWith('qrcode');
  return unescapeBytes(isQr ? code.text.replace(/[^\x00-\x7f]/gu, '\\x88\\x9f') : code.text);
}

/** Why this `barcode` or `symbol` would not print, if it would not. */
export async function whyUnprintable(code: XmlElement, room: Room): Promise<string | undefined> {
  const type = code.attribute('type') ?? '';
  const data = dataOf(code);
  if (data === '') return 'must not be empty';
  if (code.name === 'barcode' && data.length > MAX_BARCODE_BYTES)
    return `must have at most ${MAX_BARCODE_BYTES} bytes`;
  const measured = measureBars(type, data, moduleOf(code)) ?? (await measureSymbol(code, data, room.width));
  if (typeof measured === 'string' || measured === undefined) return measured;
  const { width, height } = typeof measured === 'number' ? { width: measured, height: 0 } : measured;
  if (width > room.width) {
    const limit = room.inPage ? 'the area leaves' : 'the paper has';
    return `would be ${width} dots wide, and ${limit} ${room.width}. Use less data or a smaller width, or correct the printer's paper width`;
  }
  if (room.inPage || height <= MAX_SYMBOL_HEIGHT) return undefined;
  return `would be ${height} dots high, and at most ${MAX_SYMBOL_HEIGHT} print. Use less data or a smaller size`;
}

/** Takes the first of the candidates that would print. */
export async function firstPrintable(
  candidates: readonly XmlElement[],
  name: string,
  data: string,
  room: Room,
): Promise<XmlElement> {
  let problem: string | undefined;
  for (const candidate of candidates) {
    problem = await whyUnprintable(candidate, room);
    if (problem === undefined) return candidate;
  }
  throw invalidInput(`${name} ${quote(data)} as ${candidates[0]?.attribute('type') ?? ''} ${problem ?? ''}.`);
}

/** In dots, of a code that would print. */
export async function heightOfCode(code: XmlElement, paperWidth: number): Promise<number> {
  const hri = code.attribute('hri') ?? 'none';
  const captions = hri === 'both' ? 2 : hri === 'none' ? 0 : 1;
  if (code.name === 'barcode') return Number(code.attribute('height') ?? 162) + CAPTION_DOTS * captions;
  const size = await measureSymbol(code, dataOf(code), paperWidth);
  return typeof size === 'object' ? size.height : STACKED_MODULES * moduleOf(code);
}

/** Throws `INVALID_INPUT` for the first code of a ready document that would be left out. */
export async function checkCodes(parent: XmlElement, paperWidth: number): Promise<void> {
  const room = new Room(paperWidth, parent.name === 'page');
  let isMidLine = false;
  for (const child of parent.children) {
    if (child.name === 'page') await checkCodes(child, paperWidth);
    if (child.name === 'barcode' || child.name === 'symbol') {
      const misplaced = child.name === 'barcode' && isMidLine && !room.inPage;
      const problem = misplaced
        ? 'must start a line. End the text before it with &#10;'
        : await whyUnprintable(child, room);
      if (problem)
        throw invalidInput(
          `the document's ${child.attribute('type') ?? child.name} ${quote(child.text)} ${problem}.`,
        );
    }
    if (child.name !== 'text') isMidLine = false;
    else if (child.text !== '') isMidLine = !child.text.endsWith('\n');
    room.follow(child);
  }
}
