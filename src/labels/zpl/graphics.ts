/** The commands that draw shapes, or bring bitmaps. */
import type { Bitmap, ShapeMark } from '../model';
import { type Command, letterOf, numberOf, parametersOf, restAfter } from './commands';

const ANY_SIZE = Number.MAX_SAFE_INTEGER;
const MAX_ROUNDING = 8;

/** `^GB`, `^GC`, `^GD` or `^GE`. */
export function shapeOf(command: Command, unit: number): Omit<ShapeMark, 'at'> {
  const given = parametersOf(command);
  const [width, height, line, colour, last] = command.name === '^GC' ? [given[0], ...given] : given;
  const thickness = Math.max(1, numberOf(line, 0) * unit);
  const size = (parameter?: string): number => Math.max(thickness, numberOf(parameter, 0) * unit);
  const [across, down] = [size(width), size(height)];
  const diagonal = /[L\\]/.test(letterOf(last)) ? 'falling line' : 'rising line';
  const rounding = command.name === '^GB' ? numberOf(last, 0, 0, MAX_ROUNDING) / MAX_ROUNDING : 0;
  return {
    kind: 'shape',
    shape: command.name === '^GB' ? 'box' : command.name === '^GD' ? diagonal : 'ellipse',
    width: across,
    height: down,
    thickness,
    radius: (rounding * Math.min(across, down)) / 2,
    isWhite: letterOf(colour) === 'W',
  };
}

/** Where each command has the bitmap's bytes, its bytes a row, and its data. */
const LAYOUTS: Readonly<Record<string, readonly [number, number, number]>> = {
  '^GF': [2, 3, 4],
  '~DG': [1, 2, 3],
  '~DY': [3, 4, 5],
};

/** Nothing for a kind that is not drawn, such as a PNG file or a font. */
export function bitmapOf(command: Command): Bitmap | undefined {
  const [total = 0, row = 0, data = 0] = LAYOUTS[command.name] ?? [];
  const parameters = parametersOf({ ...command, text: command.text.slice(0, 200) });
  const kind =
    command.name === '~DY' ? letterOf(parameters[1]) + letterOf(parameters[2]) : letterOf(parameters[0]);
  if (command.name === '~DY' ? !/^[AB]G$/.test(kind) : command.name === '^GF' && kind === 'C')
    return undefined;
  return {
    bytes: Math.floor(numberOf(parameters[total], 0, 0, ANY_SIZE)),
    bytesPerRow: Math.floor(numberOf(parameters[row], 1, 1, ANY_SIZE)),
    encoding: command.binaryStart === undefined ? 'zpl' : 'binary',
    data: restAfter(command, data),
  };
}
