/** Bytes as people type them. Within the family they are text with one character for each byte. */

const CONTROLS = new Map(
  Object.entries({
    NUL: 0,
    SOH: 1,
    STX: 2,
    ETX: 3,
    EOT: 4,
    ACK: 6,
    TAB: 9,
    LF: 10,
    CR: 13,
    NAK: 21,
    CAN: 24,
    ESC: 27,
    GS: 29,
    RS: 30,
    US: 31,
  }).map(([name, byte]) => [name, String.fromCharCode(byte)]),
);
const NAMES = new Map(Array.from(CONTROLS, ([name, byte]) => [byte, name]));
const ESCAPES = new Map(Object.entries({ r: '\r', n: '\n', t: '\t', '\\': '\\' }));

const WORD = `${[...CONTROLS.keys()].join('|')}|0x[\\da-fA-F]{2}`;
const ONLY_WORDS = new RegExp(`^(?:(?:${WORD})[ +]*)+$`);
const MARKED = new RegExp(`<(${WORD})>|\\\\(?:x|u00)([\\da-f]{2})|\\\\([rnt\\\\])`, 'gi');

const byteOf = (word: string): string =>
  CONTROLS.get(word.toUpperCase()) ?? String.fromCharCode(Number(word));

export const asTyped = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');

/** Reads `<STX>`, `\x02` and `\r` within a text, and a text of nothing but such words: `CR LF`, `0x02`. */
export function readBytes(text: string): string {
  if (ONLY_WORDS.test(text)) return (text.match(new RegExp(WORD, 'g')) ?? []).map(byteOf).join('');
  return asTyped(text).replace(MARKED, (_, word?: string, hex?: string, letter = '') =>
    word ? byteOf(word) : hex ? byteOf(`0x${hex}`) : (ESCAPES.get(String(letter)) ?? `\\${String(letter)}`),
  );
}

export function showBytes(bytes: string): string {
  return bytes.replace(/[^ -~]/g, (byte) => {
    const name = NAMES.get(byte);
    return name ? `<${name}>` : `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}
