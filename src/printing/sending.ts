/** Send-only mode, which asks the printer nothing. */
import { outcomeUnknown } from '../errors';
import type { DataPort } from './data-port';
import type { Patience } from './holding';

/** All that send-only mode knows. */
export interface Sent {
  sent: true;
  bytes: number;
}

/** A port may be closed for a moment between two senders. */
const BETWEEN_SENDERS_MS = 1000;

/** How long a job waits for a port that is closed. `timeout` is the device's. */
export function patienceForPort({ whenBlocked }: Patience, timeout: number): number {
  return Math.min(timeout, whenBlocked === 'fail' ? BETWEEN_SENDERS_MS : Infinity);
}

export async function sendThrough(port: DataPort, data: Buffer, { timeout }: Patience): Promise<Sent> {
  if ((await port.write([data], timeout)) && (await port.taken(timeout)))
    return { sent: true, bytes: data.length };
  const stalled = `the printer has not taken all of it within ${timeout} ms. The connection stays open, so it may still print`;
  throw outcomeUnknown(
    `the data was being sent, but ${port.failure ?? (port.leftBecause && `${port.leftBecause}. The rest is still being delivered`) ?? stalled}`,
  );
}
