import { DISPLAY_COLUMNS, DISPLAY_NAMESPACE, DISPLAY_ROWS } from '../tables/constants';
import { element, type PlainObject, type XmlElement } from '../../../xml';
import { DISPLAY_LANGUAGES } from '../tables/languages';
import { asShown } from './characters';
import { DISPLAY_SCHEMA, isValid } from './paper/schema';

/** Cells count from 0 here, and `right` and `bottom` are inside. */
interface Window {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  readonly mode: string;
}

const WHOLE: Window = {
  left: 0,
  top: 0,
  right: DISPLAY_COLUMNS - 1,
  bottom: DISPLAY_ROWS - 1,
  mode: 'overwrite',
};
const LOOKS = { blink: 0, brightness: 100, cursor: 'none', marquee: null };

function overlap(one: Window, other: Window): boolean {
  return (
    one.left <= other.right && other.left <= one.right && one.top <= other.bottom && other.top <= one.bottom
  );
}

/** A customer display of 20 × 2 characters. Positions refer to the display, and a new window becomes current. */
export class Display {
  private readonly cells = Array.from({ length: DISPLAY_ROWS }, () =>
    Array<string>(DISPLAY_COLUMNS).fill(' '),
  );
  private readonly windows = new Map<string, Window>();
  private current = WHOLE;
  private lang = 'en';
  /** After the last column it stays beyond the edge, until the next character decides what happens. */
  private cursor = { x: 0, y: 0 };
  private looks: PlainObject = { ...LOOKS };

  get state(): PlainObject {
    return { lines: this.cells.map((row) => row.join('')), ...this.looks };
  }

  submit(document: XmlElement | undefined): XmlElement {
    const isOurs = document?.name === 'epos-display' && document.attribute('xmlns') === DISPLAY_NAMESPACE;
    let code = isOurs && isValid(document, DISPLAY_SCHEMA) ? '' : 'EDSP_SCHEMA_ERROR';
    for (const child of document?.children ?? []) code ||= this.apply(child) ?? '';
    return element('response', { xmlns: DISPLAY_NAMESPACE, success: code === '', code, status: 0 });
  }

  reset(): void {
    this.windows.clear();
    this.looks = { ...LOOKS };
    this.clear((this.current = WHOLE));
  }

  /** Returns the code of a failure. */
  private apply(source: XmlElement): string | undefined {
    const { name } = source;
    if (name === 'window') return this.changeWindow(source);
    if (name === 'text' || name === 'cursor') return this.place(source);
    if (name === 'reset') this.reset();
    if (name === 'clear') this.clear(this.current);
    if (name === 'blink') this.looks.blink = 50 * Math.ceil(Number(source.attribute('interval')) / 50);
    if (name === 'brightness') this.looks.brightness = Number(source.attribute('value'));
    if (name === 'marquee')
      this.looks.marquee = asShown(source.text, DISPLAY_LANGUAGES.get(source.attribute('lang') ?? 'en'));
    if (name === 'clock')
      this.cells.at(-1)?.splice(-8, 8, ...new Date().toTimeString().slice(0, 8).split(''));
    return undefined;
  }

  private changeWindow(source: XmlElement): string | undefined {
    const number = source.attribute('number') ?? '';
    const [x = NaN, y = NaN, width = NaN, height = NaN] = ['x', 'y', 'width', 'height'].map((name) =>
      Number(source.attribute(name)),
    );
    const destroys = /^(true|1)$/.test(source.attribute('destroy') ?? '');
    if (!Number.isNaN(x + y + width + height)) {
      if (destroys) return undefined;
      const created = {
        left: x - 1,
        top: y - 1,
        right: x + width - 2,
        bottom: y + height - 2,
        mode: source.attribute('scrollmode') ?? 'overwrite',
      };
      const collides = [...this.windows].some(
        ([other, window]) => other !== number && overlap(window, created),
      );
      if (collides || created.right > WHOLE.right || created.bottom > WHOLE.bottom) return 'EX_INVALID_VALUE';
      this.windows.set(number, created);
    }
    const window = this.windows.get(number);
    if (!window) return 'EDSP_INVALID_WINDOW';
    if (destroys) this.windows.delete(number);
    if (!destroys || this.current === window) this.current = destroys ? WHOLE : window;
    this.cursor = { x: this.current.left, y: this.current.top };
    return undefined;
  }

  private place(source: XmlElement): string | undefined {
    const [x, y, moveto] = ['x', 'y', 'moveto'].map((name) => source.attribute(name));
    this.looks.cursor = source.attribute('type') ?? this.looks.cursor;
    if ((x === undefined) !== (y === undefined) || (x && moveto)) return undefined;
    if (Number(x) > DISPLAY_COLUMNS || Number(y) > DISPLAY_ROWS) return 'EX_INVALID_VALUE';
    const { left, top, right, bottom } = this.current;
    if (x) this.cursor = { x: Number(x) - 1, y: Number(y) - 1 };
    if (moveto)
      this.cursor = { x: moveto.endsWith('left') ? left : right, y: moveto.startsWith('top') ? top : bottom };
    if (source.name === 'text') this.looks.marquee = null;
    this.lang = source.attribute('lang') ?? this.lang;
    for (const character of asShown(source.text, DISPLAY_LANGUAGES.get(this.lang))) this.write(character);
    return undefined;
  }

  private write(character: string): void {
    const { cursor, current } = this;
    const { left, right } = current;
    if (character === '\n' || (cursor.x > right && current.mode !== 'h_scroll')) this.nextRow();
    if (character === '\n') return;
    const row = this.cells[cursor.y] ?? [];
    if (cursor.x > right) {
      row.copyWithin(left, left + 1, right + 1);
      cursor.x = right;
    }
    row[cursor.x++] = character;
  }

  private nextRow(): void {
    const { cursor, cells } = this;
    const { left, top, right, bottom, mode } = this.current;
    cursor.x = left;
    if (cursor.y < bottom) cursor.y++;
    else if (mode !== 'v_scroll') cursor.y = top;
    else {
      for (let y = top; y < bottom; y++)
        cells[y]?.splice(left, right + 1 - left, ...(cells[y + 1]?.slice(left, right + 1) ?? []));
      cells[bottom]?.fill(' ', left, right + 1);
    }
  }

  private clear({ left, top, right, bottom }: Window): void {
    for (const row of this.cells.slice(top, bottom + 1)) row.fill(' ', left, right + 1);
    this.cursor = { x: left, y: top };
    this.looks.marquee = null;
  }
}
