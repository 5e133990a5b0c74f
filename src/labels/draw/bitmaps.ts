/** Unpacks and draws one-bit pictures. */
import { inflateSync } from 'node:zlib';
import { messageOf } from '../../errors';
import type { Bitmap, BitmapMark } from '../model';
import { type Drawing, path, runsOf } from './markup';

/** A whole label of 4 by 6 inches at 600 dpi has about half of this. */
export const MAX_BITMAP_BYTES = 2 * 1024 * 1024;
const PCX_HEADER_BYTES = 128;

interface Rows {
  readonly bits: Uint8Array;
  readonly bytesPerRow: number;
  readonly width: number;
}

/** Letters repeat the next digit, a comma or `!` fills the row, and a colon repeats the last row. */
function unpackHex(data: string, bytes: number, bytesPerRow: number): Uint8Array {
  const digits = new Uint8Array(2 * bytes);
  const row = 2 * bytesPerRow;
  let [at, repeat] = [0, 0];
  for (const character of data) {
    if (at >= digits.length) break;
    const code = character.charCodeAt(0);
    const rest = row - (at % row);
    if (character >= 'G' && character <= 'Y') repeat += code - 70;
    else if (character >= 'g' && character <= 'z') repeat += 20 * (code - 102);
    else if (character === ',' || character === '!')
      digits.fill(character === ',' ? 0 : 15, at, (at += rest));
    else if (character === ':') {
      if (at >= row) digits.copyWithin(at, at - row, at - row + rest);
      at += rest;
    } else if (!Number.isNaN(parseInt(character, 16))) {
      digits.fill(parseInt(character, 16), at, (at += repeat || 1));
      repeat = 0;
    }
  }
  return new Uint8Array(bytes).map(
    (_, index) => 16 * (digits[2 * index] ?? 0) + (digits[2 * index + 1] ?? 0),
  );
}

/** A set bit is white there. */
function unpackPcx(file: Buffer, room: number): Rows {
  if (file.length < PCX_HEADER_BYTES || file[0] !== 10 || file[3] !== 1)
    throw new Error('it is no black and white PCX file');
  const [width = 0, height = 0] = [4, 6].map((at) => file.readUInt16LE(at + 4) - file.readUInt16LE(at) + 1);
  const bytesPerRow = Math.max(1, file.readUInt16LE(66));
  const bits = new Uint8Array(checkSize(Math.max(0, height) * bytesPerRow, room));
  for (let [from, to] = [PCX_HEADER_BYTES, 0]; from < file.length && to < bits.length; from++) {
    const count = (file[from] ?? 0) >= 0xc0 ? (file[from++] ?? 0) - 0xc0 : 1;
    bits.fill(~(file[from] ?? 0), to, (to += count));
  }
  return { bits, bytesPerRow, width: Math.min(width, 8 * bytesPerRow) };
}

function checkSize(bytes: number, room: number): number {
  if (bytes > room)
    throw new Error(`the label's pictures have more than ${MAX_BITMAP_BYTES / 1024 / 1024} MiB`);
  return bytes;
}

function unpack({ encoding, data, bytes, bytesPerRow }: Bitmap, room: number): Rows {
  if (encoding === 'pcx') return unpackPcx(Buffer.from(data, 'latin1'), room);
  checkSize(Math.max(bytes, bytesPerRow), room);
  const rows = { bytesPerRow, width: 8 * bytesPerRow };
  if (encoding === 'binary') return { ...rows, bits: Buffer.from(data.slice(0, bytes), 'latin1') };
  const [, packing, digits = ''] = /^\s*:([BZ])64:([^:]*)/.exec(data) ?? [];
  if (packing === undefined) return { ...rows, bits: unpackHex(data, bytes, bytesPerRow) };
  const decoded = Buffer.from(digits, 'base64');
  return {
    ...rows,
    bits:
      packing === 'Z'
        ? inflateSync(decoded, { maxOutputLength: Math.max(1, room) })
        : decoded.subarray(0, bytes),
  };
}

/** The drawing, or why there is none. It takes its bytes from `room`. */
export function drawBitmap(
  { bitmap, scale: [across, down] }: BitmapMark,
  room: { bytes: number },
): Drawing | string {
  try {
    const { bits, bytesPerRow, width } = unpack(bitmap, room.bytes);
    room.bytes -= bits.length;
    const rows = Math.ceil(bits.length / bytesPerRow);
    const outline = runsOf(
      width,
      rows,
      (x, y) => ((bits[y * bytesPerRow + (x >> 3)] ?? 0) & (0x80 >> (x & 7))) !== 0,
    );
    const height = rows * down;
    return {
      width: width * across,
      height,
      baseline: height,
      elements: [path(outline, { transform: `scale(${across} ${down})` })],
    };
  } catch (error) {
    return messageOf(error);
  }
}
