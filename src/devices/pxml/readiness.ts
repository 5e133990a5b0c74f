/** A job is held back while the printer cannot print, so that it can still fail as `NOT_SENT`. */
import { hasCode, type MarklineError, notSent } from '../../errors';
import type { Lane } from '../../link/lane';
import type { PxmlClient } from './client';
import { pause } from './data-port';
import type { PxmlSession } from './session';

export interface Patience {
  readonly whenBlocked: 'wait' | 'fail';
  readonly timeout: number;
  readonly queuedAt: number;
  readonly progress?: (text: string) => void;
}

/** The lane's name for the jobs that do not wait for a blocked printer. */
export const IMPATIENT = 'print at once';

const RECHECK_MS = 250;
const STILL_SENDING = 'an earlier job is still being sent';

/** The question that is on its way, for all the jobs that arrive meanwhile. */
const asking = new WeakSet<PxmlClient>();

const blocked = (obstacle: string): MarklineError => notSent(`the printer cannot print (${obstacle})`);

export function refuseImpatient(lane: Lane, obstacle: string): void {
  lane.refuseWaiting(IMPATIENT, blocked(obstacle));
}

/** For a job that has joined the queue behind one that is waiting. What the printer last said may be over. */
export function askForImpatient(client: PxmlClient): void {
  if (client.state === 'disconnected') refuseImpatient(client.lane, client.reason ?? 'no connection');
  if (client.state !== 'connected' || client.condition?.level === 'ok' || asking.has(client)) return;
  asking.add(client);
  void client
    .enqueue((session) => session.readStates())
    // The session tells of an obstacle, and of its own end.
    .catch(() => undefined)
    .finally(() => asking.delete(client));
}

function prepare(client: PxmlClient, signal: AbortSignal): Promise<PxmlSession> {
  return client.enqueue((session) => session.prepareForJob().then(() => session), { signal });
}

/** Unlike other requests, it does not wait for a printer that is offline to come back. */
async function prepareNow(client: PxmlClient, signal: AbortSignal): Promise<PxmlSession> {
  const waiting = new AbortController();
  const look = (): void => {
    if (client.state === 'disconnected' || signal.aborted) waiting.abort();
  };
  client.on('state', look);
  signal.addEventListener('abort', look);
  look();
  try {
    return await prepare(client, waiting.signal);
  } catch (error) {
    if (!hasCode(error, 'NOT_SENT') || client.state !== 'disconnected') throw error;
    refuseImpatient(client.lane, client.reason ?? 'no connection');
    throw blocked(client.reason ?? 'no connection');
  } finally {
    client.off('state', look);
    signal.removeEventListener('abort', look);
  }
}

/** Resolves when the printer has just said that it can print. */
export async function whenReady(
  client: PxmlClient,
  job: Patience,
  signal: AbortSignal,
): Promise<PxmlSession> {
  let heldSince: number | undefined;
  for (;;) {
    const session = await (job.whenBlocked === 'fail' ? prepareNow : prepare)(client, signal);
    const obstacle = session.state.obstacle ?? (client.ports.isSending ? STILL_SENDING : undefined);
    if (obstacle === undefined) return session;
    if (job.whenBlocked === 'fail') throw blocked(obstacle);
    // The time in the queue counts, as far as the printer was blocked during it.
    heldSince ??= Math.max(job.queuedAt, session.state.blockedSince ?? performance.now());
    const left = heldSince + job.timeout - performance.now();
    if (left <= 0) throw notSent(`the printer could not print for ${job.timeout} ms (${obstacle})`);
    job.progress?.(`waiting: ${obstacle}`);
    await pause(Math.min(RECHECK_MS, left), signal);
  }
}
