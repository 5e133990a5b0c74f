/** Large data is handled in slices, between which the event loop runs. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeBase64 } from '../xml';

export const SLICE_BYTES = 1024 * 1024;
const TURN_MS = 8;

let busySince: number | undefined;

/** To be awaited between steps of work. It waits for the event loop only when this turn has lasted a while. */
export async function giveWay(): Promise<void> {
  if (busySince === undefined) {
    busySince = performance.now();
    setImmediate(() => (busySince = undefined));
  } else if (performance.now() - busySince > TURN_MS) await nextTurn();
}

/** As `Buffer.concat`. */
export async function joinInSlices(parts: readonly Buffer[]): Promise<Buffer> {
  const whole = Buffer.allocUnsafe(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    for (let from = 0; from < part.length; from += SLICE_BYTES) {
      at += part.copy(whole, at, from, from + SLICE_BYTES);
      await giveWay();
    }
  }
  return whole;
}

/** As `Buffer.from`. */
export async function encodeInSlices(text: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (let at = 0; at < text.length;) {
    const splitsPair = (text.codePointAt(at + SLICE_BYTES - 1) ?? 0) > 0xffff;
    parts.push(Buffer.from(text.slice(at, (at += SLICE_BYTES + (splitsPair ? 1 : 0)))));
    await giveWay();
  }
  return joinInSlices(parts);
}

/** As `decodeBase64`. */
export async function decodeBase64InSlices(text: string): Promise<Buffer | undefined> {
  const parts: Buffer[] = [];
  let unread = '';
  for (let at = 0; at < text.length; at += SLICE_BYTES) {
    unread += text.slice(at, at + SLICE_BYTES).replace(/\s+/g, '');
    // Whole groups of four, but not the last ones, which may be padded.
    const groups = unread.slice(0, Math.max(0, unread.length - (unread.length % 4) - 4));
    const part = groups.endsWith('=') ? undefined : decodeBase64(groups);
    if (!part) return undefined;
    parts.push(part);
    unread = unread.slice(groups.length);
    await giveWay();
  }
  const last = decodeBase64(unread);
  return last && joinInSlices([...parts, last]);
}
