/** Where characters and pictures land: on the roll line by line, or anywhere on a page. */
import type { XmlElement } from '../../../../xml';
import { Bitmap } from './bitmap';

/** What is printed beyond this length is recorded, but not drawn. */
export const MAX_DRAWN_DOTS = 32_000;
const MAX_PAGE_DOTS = 4800;

export interface LineStyle {
  align: string;
  rotate: boolean;
  linespc: number;
}

export interface Surface {
  /** The position in the line. */
  x: number;
  readonly width: number;
  character(cell: Bitmap): void;
  picture(bitmap: Bitmap): void;
  /** Ends the line and moves on by this much, or by the line's height. */
  feed(dots: number): void;
}

export const numberOf = (source: XmlElement, name: string): number => Number(source.attribute(name) ?? 0);

export function thicknessOf(source: XmlElement): number {
  return 1 + ['thin', 'medium', 'thick'].indexOf(source.attribute('style')?.replace('_double', '') ?? 'thin');
}

export class Roll implements Surface {
  x = 0;
  /** In dots. */
  length = 0;
  /** The vertical lines under way: their thickness, by position. */
  readonly verticals = new Map<number, number>();
  private strips: Bitmap[] = [];
  private line: { left: number; cell: Bitmap }[] = [];
  /** Alignment and rotation count as they were at the start of the line. */
  private started?: LineStyle;
  private turnFrom?: number;

  constructor(
    readonly width: number,
    private readonly style: LineStyle,
  ) {}

  get isMidLine(): boolean {
    return this.line.length > 0;
  }

  get isFull(): boolean {
    return this.length > MAX_DRAWN_DOTS;
  }

  character(cell: Bitmap): void {
    this.started ??= { ...this.style };
    this.line.push({ left: this.x, cell });
    this.x += cell.width;
  }

  picture(bitmap: Bitmap): void {
    this.endLine();
    this.character(bitmap);
    this.feed(0);
  }

  endLine(): void {
    if (this.isMidLine) this.feed(this.style.linespc);
  }

  feed(dots: number): void {
    const { align, rotate } = this.started ?? this.style;
    const tallest = this.line.reduce((most, { cell }) => Math.max(most, cell.height), 0);
    const spare = Math.max(0, this.width - this.x);
    const strip = new Bitmap(this.width, this.isFull ? 0 : Math.max(dots, tallest));
    const indent = align === 'right' ? spare : align === 'center' ? spare >> 1 : 0;
    for (const { left, cell } of this.line) strip.draw(cell, indent + left, tallest - cell.height);
    this.add(strip.turned(rotate ? 2 : 0));
    Object.assign(this, { x: 0, line: [], started: undefined });
  }

  add(strip: Bitmap): void {
    if (this.isFull || strip.height === 0) return;
    for (const [x, thickness] of this.verticals) strip.fill(x, 0, thickness, strip.height);
    this.strips.push(strip);
    this.length += strip.height;
  }

  /** What lies between the two calls is turned upside down as one block. */
  turnBlock(begins: boolean): void {
    this.endLine();
    if (!begins && this.turnFrom !== undefined)
      this.strips.push(Bitmap.stack(this.strips.splice(this.turnFrom)).turned(2));
    this.turnFrom = begins ? this.strips.length : undefined;
  }

  /** With the paper's margins, which barcodes need as their quiet zone. */
  tearOff(): Bitmap {
    this.endLine();
    const margin = new Bitmap(this.width + 64, 24);
    return Bitmap.stack([margin, ...this.strips, margin]);
  }
}

const TURNS = ['left_to_right', 'top_to_bottom', 'right_to_left', 'bottom_to_top'];

export class Page implements Surface {
  x = 0;
  /** The baseline. */
  y = 21;
  private readonly sheet: Bitmap;
  private area: { x: number; y: number; width: number; height: number };
  private turns = 0;
  /** The area as seen in the direction of writing. */
  private layer?: Bitmap;
  private length = 0;

  constructor(paperWidth: number) {
    this.sheet = new Bitmap(paperWidth, MAX_PAGE_DOTS);
    this.area = { x: 0, y: 0, width: paperWidth, height: 831 };
  }

  get width(): number {
    return this.turns % 2 ? this.area.height : this.area.width;
  }

  character(cell: Bitmap): void {
    this.canvas.draw(cell, this.x, this.y - Math.round((cell.height * 21) / 24));
    this.x += cell.width;
  }

  picture(bitmap: Bitmap): void {
    this.canvas.draw(bitmap, this.x, this.y - bitmap.height + 1);
  }

  feed(dots: number): void {
    this.x = 0;
    this.y += dots;
  }

  /** Carries out one of the elements that only a page has. */
  arrange(source: XmlElement): void {
    const [x, y, x1, y1, x2, y2] = ['x', 'y', 'x1', 'y1', 'x2', 'y2'].map((name) => numberOf(source, name));
    if (source.name === 'position') Object.assign(this, { x, y });
    else if (source.name === 'line' || source.name === 'rectangle')
      this.frame([x1 ?? 0, x2 ?? 0], [y1 ?? 0, y2 ?? 0], thicknessOf(source));
    else {
      this.flatten();
      const limited = (name: 'width' | 'height'): number =>
        Math.min(numberOf(source, name), this.sheet[name]);
      if (source.name === 'area')
        this.area = { x: x ?? 0, y: y ?? 0, width: limited('width'), height: limited('height') };
      else this.turns = TURNS.indexOf(source.attribute('dir') ?? '');
      Object.assign(this, { x: 0, y: 21 });
    }
  }

  finish(): Bitmap {
    this.flatten();
    return Bitmap.from(this.sheet.width, Math.min(this.length, MAX_PAGE_DOTS), (x, y) => this.sheet.at(x, y));
  }

  private get canvas(): Bitmap {
    return (this.layer ??= new Bitmap(this.width, this.turns % 2 ? this.area.width : this.area.height));
  }

  private frame(xs: number[], ys: number[], thickness: number): void {
    const [left, top] = [Math.min(...xs), Math.min(...ys)];
    for (const y of ys) this.canvas.fill(left, y, Math.max(...xs) - left + thickness, thickness);
    for (const x of xs) this.canvas.fill(x, top, thickness, Math.max(...ys) - top + thickness);
  }

  private flatten(): void {
    if (!this.layer) return;
    this.sheet.draw(this.layer.turned(this.turns), this.area.x, this.area.y);
    this.length = Math.max(this.length, this.area.y + this.area.height);
    this.layer = undefined;
  }
}
