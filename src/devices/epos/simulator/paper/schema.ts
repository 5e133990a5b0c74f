/** What the simulated printer and display accept. It is written apart from the client's checks. */
import type { XmlElement } from '../../../../xml';

/** A pattern, or the range of a whole number. A name that ends in `!` is required. */
type Rule = RegExp | readonly [min: number, max: number];
export type Schema = Readonly<Record<string, Readonly<Record<string, Rule>>>>;

const FLAG = /^(true|false|1|0)$/;
const [U8, U16] = [
  [0, 255],
  [0, 65535],
] as const;
const align = /^(left|center|right)$/;
const color = /^(none|color_[1-4])$/;
const style = /^(thin|medium|thick)(_double)?$/;
const corners = { 'x1!': U16, 'y1!': U16, 'x2!': U16, 'y2!': U16, style };
const anyNumber = /^-?\d+$/;

const ANYWHERE: Schema = {
  text: {
    lang: /./,
    font: /^(font_[a-e]|special_[ab])$/,
    smooth: FLAG,
    dw: FLAG,
    dh: FLAG,
    width: [1, 8],
    height: [1, 8],
    reverse: FLAG,
    ul: FLAG,
    em: FLAG,
    color,
    x: U16,
    y: U16,
    align,
    rotate: FLAG,
    linespc: U8,
  },
  feed: { unit: U8, line: U8, linespc: U8, pos: /^(peeling|cutting|(current|next)_tof)$/ },
  image: { 'width!': U16, 'height!': U16, color, align, mode: /^(mono|gray16)$/ },
  logo: { 'key1!': U8, 'key2!': U8, align },
  barcode: {
    'type!':
      /^(upc_[ae]|[ej]an(13|8)|code(39|93|128|128_auto)|itf|codabar|gs1_128|gs1_databar_(omnidirectional|truncated|limited|expanded))$/,
    hri: /^(none|above|below|both)$/,
    font: /^font_[a-e]$/,
    width: [2, 6],
    height: [1, 255],
    align,
    rotate: FLAG,
  },
  symbol: {
    'type!':
      /^(pdf417_(standard|truncated)|qrcode_(model_[12]|micro)|maxicode_mode_[2-6]|gs1_databar_(stacked(_omnidirectional)?|expanded_stacked)|azteccode_(fullrange|compact)|datamatrix_(square|rectangle_(8|12|16)))$/,
    level: /^(default|level_[0-8lmqh]|\d\d?)$/,
    width: [2, 16],
    height: [0, 16],
    size: U16,
    align,
    rotate: FLAG,
  },
  command: {},
};

const PAGE: Schema = {
  ...ANYWHERE,
  area: { 'x!': U16, 'y!': U16, 'width!': U16, 'height!': U16 },
  direction: { 'dir!': /^(left_to_right|bottom_to_top|right_to_left|top_to_bottom)$/ },
  position: { 'x!': U16, 'y!': U16 },
  line: corners,
  rectangle: corners,
};

export const PRINT_SCHEMA: Schema = {
  ...ANYWHERE,
  ...Object.fromEntries(
    ['page', 'recovery', 'reset', 'batch-begin', 'batch-end', 'rotate-begin', 'rotate-end'].map((name) => [
      name,
      {},
    ]),
  ),
  hline: { 'x1!': U16, 'x2!': U16, style },
  'vline-begin': { 'x!': U16, style },
  'vline-end': { 'x!': U16, style },
  cut: { type: /^(feed|no_feed|reserve)(_fullcut)?$/ },
  pulse: { drawer: /^drawer_[12]$/, time: /^pulse_[1-5]00$/ },
  sound: { pattern: /^(none|error|paper_end|pattern_([a-e]|\d|10))$/, repeat: U8, cycle: [1000, 25500] },
  layout: {
    type: /^(receipt|label)(_bm)?$/,
    width: [290, 600],
    ...Object.fromEntries(
      ['height', 'margin-top', 'margin-bottom', 'offset-cut', 'offset-label'].map((name) => [
        name,
        anyNumber,
      ]),
    ),
  },
};

const [x, y] = [
  [1, 44],
  [1, 19],
] as const;

export const DISPLAY_SCHEMA: Schema = {
  window: {
    'number!': [1, 4],
    x,
    y,
    width: x,
    height: y,
    scrollmode: /^(overwrite|[vh]_scroll)$/,
    destroy: FLAG,
  },
  text: { x, y, reverse: FLAG, lang: /^(en|ja|mul)$/, color: /^#[\da-f]{6}$/i },
  cursor: { x, y, moveto: /^(top|bottom)_(left|right)$/, type: /^(none|underline)$/ },
  blink: { 'interval!': [0, 12750] },
  brightness: { 'value!': /^(20|40|60|100)$/ },
  marquee: {
    format: /^(walk|place)$/,
    repeat: [0, 127],
    uwait: [0, 2000],
    rwait: [100, 2000],
    lang: /^(en|ja)$/,
  },
  ...Object.fromEntries(['clock', 'clear', 'reset', 'command'].map((name) => [name, {}])),
};

function keeps(value: string, rule: Rule | undefined): boolean {
  if (!rule || rule instanceof RegExp) return rule?.test(value) ?? false;
  return /^\d+$/.test(value) && Number(value) >= rule[0] && Number(value) <= rule[1];
}

/** What the manual says is ignored may be anything that Epson's SDK lets through, and is usually 0. */
function ignoredIn(source: XmlElement): [string, Rule][] {
  const type = source.attribute('type') ?? '';
  if (source.name === 'sound')
    return /^pattern_\d/.test(source.attribute('pattern') ?? '') ? [] : [['cycle', U16]];
  if (source.name !== 'symbol') return [];
  const ignored: [string, Rule][] = [];
  if (type.startsWith('maxicode')) ignored.push(['width', U8]);
  if (!type.startsWith('pdf417')) ignored.push(['height', U8]);
  if (!/^(pdf417|qrcode|aztec)/.test(type)) ignored.push(['level', /^(default|level_[0-8lmqh]|\d{1,3})$/]);
  return ignored;
}

export function isValid(parent: XmlElement, schema: Schema): boolean {
  return parent.children.every((child) => {
    const rules = Object.hasOwn(schema, child.name) ? schema[child.name] : undefined;
    if (!rules || (child.name === 'command' && /[^\da-f]/i.test(child.text))) return false;
    const known = new Map(Object.entries(rules).map(([name, rule]) => [name.replace('!', ''), rule]));
    for (const [name, rule] of ignoredIn(child)) known.set(name, rule);
    return (
      Object.keys(rules).every((name) => !name.endsWith('!') || child.attributes.has(name.slice(0, -1))) &&
      [...child.attributes].every(([name, value]) => keeps(value, known.get(name))) &&
      isValid(child, child.name === 'page' ? PAGE : {})
    );
  });
}
