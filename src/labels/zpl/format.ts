/** ZPL as it is written: formats, and their fields with the data not yet interpreted. */
import type { CodePage } from '../code-pages';
import type { BitmapMark, Block, Font, Position, ShapeMark, Turn } from '../model';
import type { Code } from './codes/dialect';
import type { Command } from './commands';
import { letterOf } from './commands';

export interface FieldData {
  /** `^FD`, `^FV` or `^SN`. */
  readonly command: Command;
  readonly wire: string;
  /** Where a command can be put in front of it. */
  readonly lead: number;
  readonly hexIndicator?: string;
  /** Nothing until the data has chosen one. */
  readonly codePage?: CodePage;
  /** The characters by which `^FC` puts in the time, and `^FE` other fields. */
  readonly clocks: string;
  readonly joiner: string;
}

export interface TagAccess {
  readonly writes: boolean;
  readonly encoding: string;
  readonly bank: string;
  readonly isPassword: boolean;
  readonly bytes?: number;
}

export interface Field {
  readonly at: Position;
  readonly font: Font;
  readonly data?: FieldData;
  /** `^FN`: all fields of a number show the same data. */
  readonly number?: number;
  /** Without a position, a numbered field only supplies data. */
  readonly isPlaced: boolean;
  readonly block?: Block;
  readonly code?: Code;
  readonly tag?: TagAccess;
  readonly graphic?:
    Omit<ShapeMark, 'at'> | Omit<BitmapMark, 'at'> | { readonly kind: 'missing'; readonly name: string };
  /** `^GS`: letters stand for trade marks. */
  readonly isSymbol?: boolean;
  /** `^SN` or `^SF` counts its data up from label to label. */
  readonly isCounted?: boolean;
  /** The code page that its stored format has chosen for it. */
  readonly storedPage?: CodePage;
}

/** From `^XA` to `^XZ`. */
export interface Format {
  readonly fields: Field[];
  /** Those that show each number's data. */
  readonly numbered: Map<number, Field[]>;
  /** The stored formats that `^XF` takes in. */
  readonly recalled: Format[];
  readonly notDrawn: Set<string>;
  /** `^DF`: it is kept under this name, and does not print. */
  storedAs?: string;
  /** It recalls a format that only the printer has. */
  recallsUnknown?: boolean;
  /** It has something to put on a label. */
  prints?: boolean;
  /** It may feed or print labels in a way that is not followed here. */
  isUncountable?: boolean;
  /** It has no `^XZ`. */
  isUnfinished?: boolean;
  copies?: number;
  codePage?: CodePage;
  width?: number;
  height?: number;
}

export function newFormat(): Format {
  return { fields: [], numbered: new Map(), recalled: [], notDrawn: new Set() };
}

const TURNS: Readonly<Record<string, Turn>> = { N: 0, R: 90, I: 180, B: 270 };

export const turnOf = (parameter: string | undefined): Turn | undefined => TURNS[letterOf(parameter)];
