/** A label as the printer understands it, whatever the language. Plain data, so that it can go to a thread. */
import type { Symbology } from './symbologies';

export type Turn = 0 | 90 | 180 | 270;

/** All measures are in the printer's dots. */
export interface Position {
  readonly x: number;
  readonly y: number;
  /** Clockwise. */
  readonly turn: Turn;
  /** The point is the top left corner of the turned mark, or the start of its baseline, about which it turns. */
  readonly origin: 'corner' | 'baseline';
  readonly alignsRight?: boolean;
  /** It goes on where the last text has ended. */
  readonly follows?: boolean;
  /** Black where the label is white, and white where it is black. */
  readonly isReversed?: boolean;
}

export interface Font {
  readonly height: number;
  /** With a fixed pitch, from one character to the next. */
  readonly width: number;
  /** From the top to the baseline. */
  readonly ascent: number;
  readonly isFixedPitch: boolean;
  readonly hasOnlyCapitals?: boolean;
}

export interface Block {
  readonly width: number;
  readonly lines: number;
  readonly spacing: number;
  readonly indent: number;
  readonly align: 'left' | 'center' | 'right';
  /** What becomes of further lines. */
  readonly overflow: 'overprinted' | 'cut off';
}

export interface TextMark {
  readonly kind: 'text';
  readonly at: Position;
  readonly text: string;
  readonly font: Font;
  readonly block?: Block;
}

/** What a printer makes of a barcode's data. */
export interface Encoded {
  /** One character for each byte, and `FNC1`. Empty if no symbol prints. */
  readonly content: string;
  /** The readable line, where it differs. */
  readonly caption?: string;
  /** For bwip-js, where it is not `content`. */
  readonly drawn?: string;
  readonly options?: Readonly<Record<string, string | number | boolean>>;
  /** How it differs from what the data seems to say. */
  readonly fault?: string;
}

export interface BarcodeMark extends Encoded {
  readonly kind: 'barcode';
  readonly at: Position;
  readonly symbology: Symbology;
  /** The narrowest element. 0 fits a matrix code into `height`. */
  readonly module: number;
  /** Of wide to narrow elements. */
  readonly ratio: number;
  /** Of the bars, or of the whole symbol. */
  readonly height: number;
  readonly rowHeight?: number;
  readonly captionAt?: 'above' | 'below';
  readonly captionFont?: Font;
  /** The label's edge cuts it, so it does not scan. */
  readonly isCut?: boolean;
}

export interface ShapeMark {
  readonly kind: 'shape';
  readonly at: Position;
  readonly shape: 'box' | 'ellipse' | 'rising line' | 'falling line';
  readonly width: number;
  readonly height: number;
  readonly thickness: number;
  readonly radius?: number;
  readonly isWhite?: boolean;
}

/** Unpacked only when it is drawn. */
export interface Bitmap {
  readonly bytes: number;
  readonly bytesPerRow: number;
  readonly encoding: 'zpl' | 'binary' | 'pcx';
  readonly data: string;
}

export interface BitmapMark {
  readonly kind: 'bitmap';
  readonly at: Position;
  readonly bitmap: Bitmap;
  readonly scale: readonly [x: number, y: number];
}

export interface TagMark {
  readonly kind: 'tag';
  readonly bank: string;
  /** Hexadecimal. */
  readonly data: string;
}

export type Mark = TextMark | BarcodeMark | ShapeMark | BitmapMark | TagMark;

export interface Label {
  readonly marks: readonly Mark[];
  readonly dpi: number;
  readonly width?: number;
  readonly height?: number;
  /** The commands that may change its look, and are not in `marks`. */
  readonly notDrawn: readonly string[];
  readonly faults: readonly string[];
}

/** A part of a job that prints: one label, some number of times. */
export interface Print {
  readonly copies: number;
  /** False where the number depends on the printer, or on what it has stored. */
  readonly isCertain: boolean;
  /** Put together only on demand, since a few bytes can recall a large stored format. */
  label(): Label;
}

export const DEFAULT_DPI = 203;
