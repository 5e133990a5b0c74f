import { setImmediate as nextTurn } from 'node:timers/promises';
import type Iconv from 'iconv-lite';
import { asFlag, type XmlElement } from '../../../../xml';
import { BATCH_LIMITS } from '../../tables/constants';
import { PRINT_LANGUAGES } from '../../tables/languages';
import { asShown } from '../characters';
import { Bitmap } from './bitmap';
import { drawCode } from './codes';
import { readEscPos } from './escpos';
import { type LineStyle, MAX_DRAWN_DOTS, numberOf, Page, Roll, type Surface, thicknessOf } from './surfaces';
import { drawCaption, drawCharacter, type Encoder, loadEncoder, PLAIN, type TypeStyle } from './type';

/** What one job put on paper, and did. */
export interface ReceiptContent {
  text: string;
  /** The codes that came out, each with what a scanner would read. */
  codes: { type: string; data: string }[];
  images: number;
  cuts: number;
  drawerPulses: number;
  sounds: number;
}

export type Settings = TypeStyle & LineStyle & { lang: string };
export const POWER_ON: Readonly<Settings> = {
  ...PLAIN,
  align: 'left',
  rotate: false,
  linespc: 30,
  lang: 'en',
};

const TAB_DOTS = 96;
const ELEMENTS_PER_TURN = 50;

class Drawing {
  readonly content: ReceiptContent = { text: '', codes: [], images: 0, cuts: 0, drawerPulses: 0, sounds: 0 };
  readonly roll: Roll;
  private page?: Page;
  /** The batch under way: where it began on the roll, and what it holds. */
  private batch?: { start: number; lines: number; grayDots: number };

  constructor(
    private readonly encoder: Encoder,
    private readonly iconv: typeof Iconv,
    private readonly settings: Settings,
    paperWidth: number,
  ) {
    this.roll = new Roll(paperWidth, settings);
  }

  private get surface(): Surface {
    return this.page ?? this.roll;
  }

  async addAll(elements: readonly XmlElement[], isEscPos = false): Promise<void> {
    for (const [at, source] of elements.entries()) {
      if (at % ELEMENTS_PER_TURN === ELEMENTS_PER_TURN - 1) await nextTurn();
      const { name } = source;
      this.adopt(source);
      if (this.batch && /^(page|cut|pulse|sound)$/.test(name))
        throw new Error(`a batch cannot hold <${name}>.`);
      if (name === 'text') this.write(source, isEscPos);
      else if (name === 'feed') this.feed(source);
      else if (name === 'image' || name === 'logo') this.addPicture(source);
      else if (name === 'barcode' || name === 'symbol') await this.addCode(source);
      else if (name === 'command') await this.addAll(await readEscPos(source.text), true);
      else if (name === 'page') await this.addPage(source);
      else if (/^(area|direction|position|line|rectangle)$/.test(name)) this.page?.arrange(source);
      else this.operate(source);
    }
  }

  /** Settings stay in force, also for later jobs. */
  private adopt(source: XmlElement): void {
    const { settings } = this;
    const flag = (name: string): boolean | undefined =>
      source.attributes.has(name) ? asFlag(source.attribute(name) ?? '') === true : undefined;
    settings.align = source.attribute('align') ?? settings.align;
    settings.rotate = flag('rotate') ?? settings.rotate;
    settings.linespc = Number(source.attribute('linespc') ?? settings.linespc);
    if (source.name !== 'text') return;
    settings.lang = source.attribute('lang') ?? settings.lang;
    settings.font = source.attribute('font') ?? settings.font;
    for (const name of ['em', 'ul', 'reverse'] as const) settings[name] = flag(name) ?? settings[name];
    for (const [size, double] of [
      ['width', flag('dw')],
      ['height', flag('dh')],
    ] as const) {
      settings[size] = numberOf(source, size) || (double === undefined ? settings[size] : double ? 2 : 1);
    }
  }

  /** ESC/POS has code pages of its own. */
  private write(source: XmlElement, isEscPos: boolean): void {
    const { surface, settings, content } = this;
    if (source.attributes.has('x')) surface.x = numberOf(source, 'x');
    if (this.page && source.attributes.has('y')) this.page.y = numberOf(source, 'y');
    const text = isEscPos
      ? source.text
      : asShown(source.text, PRINT_LANGUAGES.get(settings.lang), this.iconv);
    if (this.batch && settings.height > BATCH_LIMITS.textHeight && text.trim() !== '')
      throw new Error('the text is too high for a batch.');
    content.text += text;
    for (const character of text) {
      if (this.roll.isFull || (this.page?.y ?? 0) > MAX_DRAWN_DOTS) return;
      if (character === '\n') this.newLine();
      else if (character === '\t') surface.x += TAB_DOTS - (surface.x % TAB_DOTS);
      else {
        const cell = drawCharacter(this.encoder, character, settings);
        if (surface.x + cell.width > surface.width) this.newLine();
        surface.character(cell);
      }
    }
  }

  private newLine(): void {
    if (this.batch) this.batch.lines++;
    this.surface.feed(this.settings.linespc);
  }

  private feed(source: XmlElement): void {
    const lines = Number(source.attribute('line') ?? 1);
    const isByDots = source.attributes.has('unit');
    this.content.text += '\n'.repeat(isByDots ? Number(this.roll.isMidLine) : lines);
    if (this.batch && !isByDots) this.batch.lines += lines;
    this.surface.feed(isByDots ? numberOf(source, 'unit') : lines * this.settings.linespc);
  }

  private addPicture(source: XmlElement): void {
    this.content.images++;
    if (source.name === 'logo') {
      this.surface.picture(
        drawCaption(this.encoder, `[logo ${numberOf(source, 'key1')} ${numberOf(source, 'key2')}]`),
      );
      return;
    }
    const raster = Buffer.from(source.text, 'base64');
    const isGray = source.attribute('mode') === 'gray16';
    const rowBytes = Math.ceil(numberOf(source, 'width') / (isGray ? 2 : 8));
    const rows = Math.min(
      numberOf(source, 'height'),
      Math.ceil(raster.length / (rowBytes || 1)),
      MAX_DRAWN_DOTS,
    );
    if (this.batch && isGray) this.batch.grayDots += rows;
    const inkAt = (x: number, y: number): number => {
      const byte = raster[y * rowBytes + (x >> (isGray ? 1 : 3))] ?? (isGray ? 255 : 0);
      return isGray ? 255 - 17 * (x % 2 ? byte & 15 : byte >> 4) : 255 * ((byte >> (7 - (x % 8))) & 1);
    };
    this.surface.picture(Bitmap.from(Math.min(numberOf(source, 'width'), this.surface.width), rows, inkAt));
  }

  private async addCode(source: XmlElement): Promise<void> {
    if (source.name === 'barcode' && !this.page && this.roll.isMidLine) return;
    const drawn = await drawCode(this.encoder, source, this.surface.width - (this.page?.x ?? 0));
    if (!drawn || (!this.page && drawn.bitmap.height > 831)) return;
    this.content.codes.push({ type: source.attribute('type') ?? '', data: drawn.data });
    this.surface.picture(drawn.bitmap);
  }

  private async addPage({ children }: XmlElement): Promise<void> {
    const page = (this.page = new Page(this.roll.width));
    this.roll.endLine();
    await this.addAll(children);
    this.page = undefined;
    this.roll.add(page.finish());
  }

  private markBatch(begins: boolean): void {
    const { roll, batch } = this;
    if (roll.isMidLine) this.newLine();
    this.batch = begins ? { start: roll.length, lines: 0, grayDots: 0 } : undefined;
    if (!batch) return;
    const monoDots = roll.length - batch.start - batch.grayDots;
    const share = monoDots / BATCH_LIMITS.dots + batch.grayDots / BATCH_LIMITS.grayDots;
    if (share > 1 || batch.lines > BATCH_LIMITS.lines) throw new Error('the batch is too long.');
  }

  private operate(source: XmlElement): void {
    const { roll, content } = this;
    const { name } = source;
    if (name === 'pulse') content.drawerPulses++;
    if (name === 'sound') content.sounds++;
    if (name === 'reset') Object.assign(this.settings, POWER_ON);
    if (name === 'vline-begin') roll.verticals.set(numberOf(source, 'x'), thicknessOf(source));
    if (name === 'vline-end') roll.verticals.delete(numberOf(source, 'x'));
    if (/^(batch|rotate)-/.test(name)) this.markBatch(name.endsWith('begin'));
    if (name.startsWith('rotate-')) roll.turnBlock(name === 'rotate-begin');
    if (name === 'hline' || name === 'cut') roll.endLine();
    const [from, to] = [numberOf(source, 'x1'), numberOf(source, 'x2')];
    if (name === 'hline')
      roll.add(Bitmap.from(roll.width, thicknessOf(source), (x) => (x >= from && x <= to ? 255 : 0)));
    if (name !== 'cut') return;
    content.cuts++;
    roll.add(Bitmap.from(roll.width, 40, (x, y) => (y === 36 && x % 12 < 6 ? 128 : 0)));
  }
}

/**
 * Prints a valid `epos-print` document, and fails for a batch beyond its limits. `settings` are the printer's, and keep
 * what the job changes.
 */
export async function drawReceipt(
  document: XmlElement,
  paperWidth: number,
  settings: Settings = { ...POWER_ON },
): Promise<{ content: ReceiptContent; paper: Bitmap }> {
  const { default: iconv } = await import('iconv-lite');
  const drawing = new Drawing(await loadEncoder(), iconv, settings, paperWidth);
  await drawing.addAll(document.children);
  return { content: drawing.content, paper: drawing.roll.tearOff() };
}
