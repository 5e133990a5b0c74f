/** SVG elements, in which text stays text. */
import { element, type XmlAttributes, type XmlElement } from '../../xml';

/** A mark at the origin, before it is turned and put in its place. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** From the top to the line that it stands on. */
  readonly baseline: number;
  readonly elements: readonly XmlElement[];
}

export const round = (number: number): number => Math.round(number * 100) / 100;

export function path(outline: string, attributes: XmlAttributes = {}): XmlElement {
  return element('path', { d: outline, ...attributes });
}

export const rectangle = (x: number, y: number, width: number, height: number): string =>
  `M${round(x)} ${round(y)}h${round(width)}v${round(height)}h${round(-width)}z`;

/** The dark runs of each row. */
export function runsOf(columns: number, rows: number, isDark: (x: number, y: number) => boolean): string {
  let outline = '';
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const start = x;
      while (x < columns && isDark(x, y)) x++;
      if (x > start) outline += `M${start} ${y}h${x - start}v1h-${x - start}z`;
    }
  }
  return outline;
}
