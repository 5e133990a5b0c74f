/** The common ESC/POS commands, as the elements that mean the same. It stops at one that it does not know. */
import { element, type XmlAttributes, type XmlElement } from '../../../../xml';

const CODE_PAGES: Readonly<Record<number, string>> = {
  0: 'cp437',
  2: 'cp850',
  16: 'cp1252',
  17: 'cp866',
  18: 'cp852',
  19: 'cp858',
};

const style = (attributes: XmlAttributes): XmlElement => element('text', attributes);
const isOn = (byte: number, bit = 1): boolean => (byte & bit) !== 0;

type Command = readonly [parameters: number, meaning?: (first: number, second: number) => XmlElement];

const COMMANDS: Readonly<Record<string, Command>> = {
  '\x1b@': [0, () => element('reset')],
  '\x1bE': [1, (n) => style({ em: isOn(n) })],
  '\x1b-': [1, (n) => style({ ul: isOn(n, 3) })],
  '\x1bM': [1, (n) => style({ font: isOn(n) ? 'font_b' : 'font_a' })],
  '\x1ba': [1, (n) => style({ align: ['left', 'center', 'right'][n & 3] })],
  '\x1b!': [
    1,
    (n) =>
      style({
        font: isOn(n) ? 'font_b' : 'font_a',
        em: isOn(n, 8),
        dh: isOn(n, 16),
        dw: isOn(n, 32),
        ul: isOn(n, 128),
      }),
  ],
  '\x1b$': [2, (low, high) => style({ x: low + 256 * high })],
  '\x1b2': [0, () => style({ linespc: 30 })],
  '\x1b3': [1, (linespc) => style({ linespc })],
  '\x1bJ': [1, (unit) => element('feed', { unit })],
  '\x1bd': [1, (line) => element('feed', { line })],
  '\x1bi': [0, () => element('cut')],
  '\x1bm': [0, () => element('cut')],
  '\x1bp': [3, () => element('pulse')],
  '\x1d!': [1, (n) => style({ width: ((n >> 4) & 7) + 1, height: (n & 7) + 1 })],
  '\x1dB': [1, (n) => style({ reverse: isOn(n) })],
  '\x1dV': [1, () => element('cut')],
  // These change nothing that is drawn here.
  '\x1bt': [1],
  '\x1bR': [1],
  '\x1bB': [2],
  '\x1c.': [0],
  '\x1dW': [2],
  '\x1dL': [2],
  '\x1db': [1],
};

export async function readEscPos(hex: string): Promise<XmlElement[]> {
  const { default: iconv } = await import('iconv-lite');
  const bytes = Buffer.from(hex, 'hex');
  const stream = bytes.toString('latin1');
  const elements: XmlElement[] = [];
  const textRun = /[^\x1b-\x1d]+/y;
  let codePage = 'cp437';
  for (let at = 0; at < bytes.length;) {
    textRun.lastIndex = at;
    const name = stream.slice(at, at + 2);
    const [first = 0, second = 0] = bytes.subarray(at + 2, at + 4);
    if (textRun.test(stream)) {
      const text = iconv.decode(bytes.subarray(at, (at = textRun.lastIndex)), codePage);
      elements.push(element('text', {}, text.replace(/[\x00-\x08\x0b-\x1f]/g, '')));
    } else if (name === '\x1dv' && at + 8 <= bytes.length) {
      const [rowBytes, height] = [bytes.readUInt16LE(at + 4), bytes.readUInt16LE(at + 6)];
      elements.push(
        element(
          'image',
          { width: 8 * rowBytes, height },
          bytes.toString('base64', at + 8, (at += 8 + rowBytes * height)),
        ),
      );
    } else {
      const [parameters, meaning] = COMMANDS[name] ?? [];
      if (parameters === undefined)
        return [...elements, element('text', {}, '\n[more ESC/POS, not drawn]\n')];
      if (name === '\x1bt') codePage = CODE_PAGES[first] ?? 'cp437';
      if (meaning) elements.push(meaning(first, second));
      at += 2 + parameters + (name === '\x1dV' && first >= 65 ? 1 : 0);
    }
  }
  return elements;
}
