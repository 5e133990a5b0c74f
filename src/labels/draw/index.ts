/** A label as an SVG picture. It loads bwip-js, so it is not for the main thread. */
import { quote } from '../../errors';
import { element, writeXml, type XmlElement } from '../../xml';
import { fromUtf8 } from '../bytes';
import type { BarcodeMark, Label, Mark, Position, TagMark } from '../model';
import { scanned, SYMBOLOGIES } from '../symbologies';
import { drawBarcode } from './barcodes';
import { drawBitmap, MAX_BITMAP_BYTES } from './bitmaps';
import { type Drawing, round } from './markup';
import { drawShape } from './shapes';
import { drawText } from './text';

export interface LabelPicture {
  svg: string;
  /** In the printer's dots. Where the label names no size, that of what is on it. */
  width: number;
  height: number;
  /** The commands and barcodes that the picture lacks. */
  notDrawn: string[];
  /** What would not come out as it seems to be meant. */
  warnings: string[];
}

interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

const MAX_MARKS = 20_000;
const MAX_BARCODES = 200;
/** In all texts, and in all barcodes, which take far longer. */
const MAX_CHARACTERS = { text: 200_000, barcode: 20_000 };
const MAX_NOTES = 50;
const MAX_DOTS = 32_000;

/** The drawing's corners, turned about its top left one. */
function turned(x: number, y: number, { turn }: Position): [number, number] {
  return turn === 0 ? [x, y] : turn === 90 ? [-y, x] : turn === 180 ? [-x, -y] : [y, -x];
}

/** Where the drawing's top left corner comes to lie. */
function originOf({ width, height, baseline }: Drawing, at: Position): [number, number] {
  if (at.origin === 'baseline') {
    const [dx, dy] = turned(at.alignsRight ? width : 0, baseline, at);
    return [at.x - dx, at.y - dy];
  }
  const [dx, dy] = turned(width, height, at);
  return [at.x - (at.alignsRight ? Math.max(0, dx) : Math.min(0, dx)), at.y - Math.min(0, dy)];
}

const nameOf = ({ symbology, content }: BarcodeMark): string =>
  `${SYMBOLOGIES[symbology].name} ${quote(fromUtf8(scanned(content)))}`;

class Painter {
  readonly elements: XmlElement[] = [];
  readonly notDrawn: Set<string>;
  readonly warnings: Set<string>;
  /** Of the texts and barcodes, which must lie on the label. */
  readonly boxes: [name: string, Box][] = [];
  readonly extent = { right: 0, bottom: 0 };
  private readonly room = { bytes: MAX_BITMAP_BYTES };
  private readonly characters = { ...MAX_CHARACTERS };
  private barcodes = 0;
  private textEnd = { x: 0, y: 0 };

  constructor(private readonly label: Label) {
    this.notDrawn = new Set(label.notDrawn);
    this.warnings = new Set(label.faults);
  }

  paint(mark: Exclude<Mark, TagMark>): void {
    const drawing = this.draw(mark);
    if (!drawing) return;
    const at = mark.at.follows ? { ...mark.at, ...this.textEnd } : mark.at;
    const [x, y] = originOf(drawing, at);
    const [dx, dy] = turned(drawing.width, drawing.height, at);
    const box = {
      left: x + Math.min(0, dx),
      top: y + Math.min(0, dy),
      right: x + Math.max(0, dx),
      bottom: y + Math.max(0, dy),
    };
    if (mark.kind === 'barcode') this.boxes.push([nameOf(mark), box]);
    if (mark.kind === 'text') {
      const [endX, endY] = turned(drawing.width, drawing.baseline, at);
      this.textEnd = { x: x + endX, y: y + endY };
      if (!mark.block && mark.text.trim() === mark.text && mark.text !== '')
        this.boxes.push([quote(mark.text), box]);
    }
    if (drawing.elements.length === 0) return;
    this.extent.right = Math.max(this.extent.right, box.right);
    this.extent.bottom = Math.max(
      this.extent.bottom,
      box.bottom + (mark.kind === 'barcode' && mark.captionAt ? 9 * mark.module : 0),
    );
    const transform = `translate(${round(x)} ${round(y)})${at.turn ? ` rotate(${at.turn})` : ''}`;
    const reversal = at.isReversed ? { fill: '#fff', style: 'mix-blend-mode:difference' } : {};
    this.elements.push(element('g', { transform, ...reversal }, drawing.elements));
  }

  private draw(mark: Exclude<Mark, TagMark>): Drawing | undefined {
    if (mark.kind === 'shape') return drawShape(mark);
    if (
      mark.kind !== 'bitmap' &&
      (this.characters[mark.kind] -= (mark.kind === 'text' ? mark.text : mark.content).length) < 0
    ) {
      this.notDrawn.add(`each ${mark.kind} after the first ${MAX_CHARACTERS[mark.kind]} characters`);
      return undefined;
    }
    if (mark.kind === 'text') return drawText(mark, (fault) => this.warnings.add(fault));
    const outcome = mark.kind === 'bitmap' ? drawBitmap(mark, this.room) : this.drawBarcode(mark);
    if (typeof outcome !== 'string') return outcome;
    this.notDrawn.add(`${mark.kind === 'bitmap' ? 'a picture' : nameOf(mark)}: ${outcome}`);
    return undefined;
  }

  private drawBarcode(mark: BarcodeMark): Drawing | string | undefined {
    const fault = mark.fault ?? (mark.content === '' ? 'it has no data, and does not print' : undefined);
    if (fault !== undefined) this.warnings.add(`${nameOf(mark)}: ${fault}`);
    if (mark.content === '') return undefined;
    return ++this.barcodes > MAX_BARCODES
      ? `only ${MAX_BARCODES} barcodes are drawn`
      : drawBarcode(mark, this.label.dpi);
  }
}

export function drawLabel(label: Label): LabelPicture {
  const { dpi, marks } = label;
  const painter = new Painter(label);
  const { extent, notDrawn, warnings } = painter;
  if (marks.length > MAX_MARKS) notDrawn.add(`all after the first ${MAX_MARKS} fields`);
  for (const mark of marks.slice(0, MAX_MARKS)) if (mark.kind !== 'tag') painter.paint(mark);
  const size = (named: number | undefined, used: number, least: number): number =>
    Math.min(MAX_DOTS, Math.max(1, Math.round(named ?? Math.max(least, used + dpi / 8))));
  const [width, height] = [size(label.width, extent.right, 2 * dpi), size(label.height, extent.bottom, dpi)];
  for (const [name, { left, top, right, bottom }] of painter.boxes) {
    // The fonts are only approximate.
    const leeway = name.startsWith('"') ? dpi / 16 : 0.5;
    if (Math.max(-left, -top, right - width, bottom - height) > leeway)
      warnings.add(`${name} reaches beyond the label`);
  }
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    style: 'isolation:isolate',
  };
  const paper = element('rect', { width, height, fill: '#fff' });
  return {
    svg: writeXml(element('svg', attributes, [paper, ...painter.elements])),
    width,
    height,
    notDrawn: [...notDrawn].slice(0, MAX_NOTES),
    warnings: [...warnings].slice(0, MAX_NOTES),
  };
}
