/** Turns a barcode's content into modules, with bwip-js. Loading that takes long, so it is not for the main thread. */
import { createRequire } from 'node:module';
import type Bwip from 'bwip-js';
import * as v from 'valibot';
import { messageOf } from '../errors';
import type { Encoded } from './model';
import { FNC1, SYMBOLOGIES, type Symbology } from './symbologies';

const load: (name: 'bwip-js') => typeof Bwip = createRequire(__filename);

const numbers = v.custom<number[]>(Array.isArray);
const modules = v.union([
  /** The widths of bars and spaces, in turn. */
  v.object({ sbs: numbers }),
  /** Dark and light, row by row. For MaxiCode, the indexes of the dark ones. */
  v.object({ pixs: numbers, pixx: v.optional(v.number(), 0) }),
]);
export type Modules = v.InferOutput<typeof modules>;

/** These take any byte as `^NNN`. */
const ESCAPING: ReadonlySet<Symbology> = new Set([
  'qr',
  'pdf417',
  'micropdf417',
  'aztec',
  'maxicode',
  'code93',
]);

function inputOf(
  symbology: Symbology,
  { content, drawn }: Encoded,
): { text: string; [option: string]: unknown } {
  const text = drawn ?? content;
  if (symbology === 'datamatrix')
    return { text: text.replaceAll('^', '^^').replaceAll(FNC1, '^FNC1'), parsefnc: true, binarytext: true };
  if (!ESCAPING.has(symbology)) return { text };
  const escape = (byte: string): string => `^${String(byte.charCodeAt(0)).padStart(3, '0')}`;
  return { text: text.replace(/[^ -\]_-~]/g, escape), parse: true };
}

/** The modules, or why there are none. */
export function encode(symbology: Symbology, encoded: Encoded): Modules | string {
  const { bcid } = SYMBOLOGIES[symbology];
  if (bcid === undefined) return 'the preview does not know its symbology';
  try {
    const [symbol] = load('bwip-js').raw({ bcid, ...inputOf(symbology, encoded), ...encoded.options });
    const drawn = v.parse(modules, symbol);
    // bwip-js adds rows to a PDF417, where a printer leaves it out.
    const rows = 'pixs' in drawn ? drawn.pixs.length / drawn.pixx : 0;
    return rows > Number(encoded.options?.rows ?? Infinity) ? `it needs ${rows} rows` : drawn;
  } catch (error) {
    return messageOf(error).replace(/^bwipp\.\S+ /, '');
  }
}
