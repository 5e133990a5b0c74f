/** The attributes of the `epos-print` elements, with their ranges. */
import * as v from 'valibot';
import { choice, type Field, flag, wholeNumber } from '../../../actions/fields';
import type { XmlScalar } from '../../../xml';
import { PRINT_LANGUAGES, SERVED_BY_EN } from '../tables/languages';
import { prefixed } from './items';
import { languageField } from './language';

const numbered = (prefix: string, first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, at) => `${prefix}${first + at}`);
const lettered = (prefix: string): string[] => ['a', 'b', 'c', 'd', 'e'].map((letter) => prefix + letter);

const u8 = wholeNumber(0, 255);
export const u16 = wholeNumber(0, 65535);
const toggle = v.optional(flag);
export const alignField = v.optional(choice(['left', 'center', 'right']));
const color = v.optional(prefixed('color_', ['none', ...numbered('color_', 1, 4)]));
const style = v.optional(choice(['thin', 'medium', 'thick', 'thin_double', 'medium_double', 'thick_double']));
export const langField = languageField(PRINT_LANGUAGES, SERVED_BY_EN);

export const STYLE_FIELDS = {
  lang: v.optional(langField),
  font: v.optional(prefixed('font_', [...lettered('font_'), 'special_a', 'special_b'])),
  smooth: toggle,
  dw: toggle,
  dh: toggle,
  width: v.optional(wholeNumber(1, 8)),
  height: v.optional(wholeNumber(1, 8)),
  reverse: toggle,
  ul: toggle,
  em: toggle,
  color,
  linespc: v.optional(u8),
  rotate: toggle,
};

export const TEXT_FIELDS = { ...STYLE_FIELDS, align: alignField, x: v.optional(u16), y: v.optional(u16) };
export const LOGO_FIELDS = { key1: u8, key2: u8, align: alignField };

export const IMAGE_FIELDS = {
  width: v.optional(wholeNumber(1, 65535)),
  height: v.optional(wholeNumber(1, 65535)),
  mode: v.optional(choice(['mono', 'gray16']), 'mono'),
  dither: v.optional(flag, true),
  color,
  align: alignField,
};

export const BARCODE_TYPES = [
  'upc_a',
  'upc_e',
  'ean13',
  'jan13',
  'ean8',
  'jan8',
  'code39',
  'itf',
  'codabar',
  'code93',
  'code128',
  'code128_auto',
  'gs1_128',
  'gs1_databar_omnidirectional',
  'gs1_databar_truncated',
  'gs1_databar_limited',
  'gs1_databar_expanded',
];

export const SYMBOL_TYPES = [
  'qrcode_model_1',
  'qrcode_model_2',
  'qrcode_micro',
  'pdf417_standard',
  'pdf417_truncated',
  ...numbered('maxicode_mode_', 2, 6),
  'gs1_databar_stacked',
  'gs1_databar_stacked_omnidirectional',
  'gs1_databar_expanded_stacked',
  'azteccode_fullrange',
  'azteccode_compact',
  'datamatrix_square',
  'datamatrix_rectangle_8',
  'datamatrix_rectangle_12',
  'datamatrix_rectangle_16',
];

const codeFields = { align: alignField, rotate: toggle, raw: toggle };

export const BARCODE_FIELDS = {
  type: v.optional(choice(BARCODE_TYPES), 'code128'),
  hri: v.optional(choice(['none', 'above', 'below', 'both']), 'none'),
  font: v.optional(prefixed('font_', lettered('font_')), 'font_a'),
  width: v.optional(wholeNumber(2, 6)),
  height: v.optional(wholeNumber(1, 255), 162),
  ...codeFields,
};

export const symbolTypeField = v.optional(choice(SYMBOL_TYPES), 'qrcode_model_2');

type SymbolFields = typeof codeFields &
  Record<'level' | 'width' | 'height' | 'size', Field<unknown, string | number | undefined>>;

/** The ranges depend on the symbology. */
export function symbolFields(type: string): SymbolFields {
  const levels = (options: string[]): Field<unknown, string> => prefixed('level_', [...options, 'default']);
  const fields = (level: Field<unknown, string | number>, least: number, most: number): SymbolFields => ({
    level: v.optional(level),
    width: v.optional(wholeNumber(least, most)),
    height: v.optional(wholeNumber(2, 8)),
    size: v.optional(wholeNumber(0, type.startsWith('pdf417') ? 30 : 65535)),
    ...codeFields,
  });
  if (type === 'qrcode_micro') return fields(levels(['level_l', 'level_m', 'level_q']), 3, 16);
  if (type.startsWith('qrcode')) return fields(levels(['level_l', 'level_m', 'level_q', 'level_h']), 3, 16);
  if (type.startsWith('pdf417')) return fields(levels(numbered('level_', 0, 8)), 2, 8);
  if (type.startsWith('aztec'))
    return fields(
      v.union([v.literal('default'), wholeNumber(5, 95)], 'must be a whole number from 5 to 95'),
      2,
      16,
    );
  return fields(levels([]), 2, type.startsWith('gs1') ? 8 : 16);
}

/** An element that is nothing but attributes. */
export interface PlainElement {
  readonly fields: Readonly<Record<string, Field<unknown, XmlScalar | undefined>>>;
  /** The attribute that a bare value fills: `{cut: 'no_feed'}`. */
  readonly main?: string;
}

const corners = { x1: u16, y1: u16, x2: u16, y2: u16, style };
const cuts = ['feed', 'no_feed', 'reserve'].flatMap((type) => [type, `${type}_fullcut`]);
const patterns = ['none', 'error', 'paper_end', ...lettered('pattern_'), ...numbered('pattern_', 0, 10)];

export const PLAIN_ELEMENTS = new Map<string, PlainElement>([
  [
    'feed',
    {
      main: 'line',
      fields: {
        line: v.optional(u8),
        unit: v.optional(u8),
        linespc: v.optional(u8),
        pos: v.optional(choice(['peeling', 'cutting', 'current_tof', 'next_tof'])),
      },
    },
  ],
  ['cut', { main: 'type', fields: { type: v.optional(choice(cuts), 'feed') } }],
  [
    'pulse',
    {
      main: 'drawer',
      fields: {
        drawer: v.optional(prefixed('drawer_', numbered('drawer_', 1, 2))),
        time: v.optional(
          prefixed(
            'pulse_',
            numbered('pulse_', 1, 5).map((time) => `${time}00`),
          ),
        ),
      },
    },
  ],
  [
    'sound',
    {
      main: 'pattern',
      fields: {
        pattern: v.optional(prefixed('pattern_', patterns)),
        repeat: v.optional(u8),
        cycle: v.optional(wholeNumber(1000, 25500)),
      },
    },
  ],
  ['hline', { fields: { x1: u16, x2: u16, style } }],
  ['vline-begin', { main: 'x', fields: { x: u16, style } }],
  ['vline-end', { main: 'x', fields: { x: u16, style } }],
  [
    'layout',
    {
      main: 'type',
      fields: {
        type: v.optional(choice(['receipt', 'receipt_bm', 'label', 'label_bm']), 'receipt'),
        width: v.optional(wholeNumber(290, 600)),
        height: v.optional(wholeNumber(0, 2540)),
        'margin-top': v.optional(wholeNumber(-150, 1500)),
        'margin-bottom': v.optional(wholeNumber(-15, 15)),
        'offset-cut': v.optional(wholeNumber(-290, 50)),
        'offset-label': v.optional(wholeNumber(0, 15)),
      },
    },
  ],
  ['recovery', { fields: {} }],
  ['reset', { fields: {} }],
  ['area', { fields: { x: v.optional(u16, 0), y: v.optional(u16, 0), width: u16, height: u16 } }],
  [
    'direction',
    {
      main: 'dir',
      fields: { dir: choice(['left_to_right', 'bottom_to_top', 'right_to_left', 'top_to_bottom']) },
    },
  ],
  ['position', { fields: { x: u16, y: u16 } }],
  ['rectangle', { fields: corners }],
  // Last, since `line` is also an attribute of `feed`.
  ['line', { fields: corners }],
]);

export const PAGE_ONLY = new Set(['area', 'direction', 'position', 'line', 'rectangle']);
export const ANYWHERE = new Set([
  'text',
  'row',
  'rule',
  'feed',
  'image',
  'logo',
  'barcode',
  'symbol',
  'qr',
  'command',
]);
export const NOT_IN_BATCH = new Set(['page', 'cut', 'pulse', 'sound', 'batch']);
