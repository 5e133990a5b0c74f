/** Whether a Printronix printer can take a job. */
import { notSent } from '../../errors';
import {
  Blocked,
  CannotPrint,
  holdWhileBlocked,
  type Patience,
  refuseImpatient,
} from '../../printing/holding';
import type { PxmlClient } from './client';
import type { PxmlSession } from './session';

/** How long a job that does not wait gives an offline printer to show that it is back. */
const COMEBACK_MS = 1000;

/** The question that is on its way, for all the jobs that arrive meanwhile. */
const asking = new WeakSet<PxmlClient>();

/** Refuses all jobs that do not wait, if a fresh attempt finds the printer offline. */
async function requireOnline(client: PxmlClient): Promise<void> {
  await client.attemptNow(COMEBACK_MS);
  if (client.state !== 'disconnected') return;
  refuseImpatient(client.lane, client.reason ?? 'no connection');
  throw new CannotPrint(client.reason ?? 'no connection');
}

/** For a job that has joined the queue behind one that is waiting. What the printer last said may be over. */
export function askForImpatient(client: PxmlClient): void {
  if (client.condition?.level === 'ok' || asking.has(client)) return;
  asking.add(client);
  void requireOnline(client)
    .then(() => client.enqueue((session) => session.prepareForJob()))
    // The session tells of an obstacle, and of its own end.
    .catch(() => undefined)
    .finally(() => asking.delete(client));
}

async function examine(client: PxmlClient, session: PxmlSession): Promise<PxmlSession | Blocked> {
  const ports = await client.ports();
  await session.prepareForJob();
  const { obstacle, blockedSince, engine = 'idle' } = session.state;
  if (obstacle !== undefined) return new Blocked(obstacle, blockedSince);
  if (ports.isSending) return new Blocked('an earlier job is still being sent');
  if (!ports.hasCut) return session;
  if (engine !== 'idle') return new Blocked('the rest of a job that broke off is printing');
  // All that is left in it is half a label.
  await session.flush(ports).catch(() => {
    throw notSent('the printer may hold half a label, and could not be emptied');
  });
  return session;
}

export function whenReady(client: PxmlClient, job: Patience, signal: AbortSignal): Promise<PxmlSession> {
  return holdWhileBlocked(job, signal, async () => {
    if (job.whenBlocked === 'fail') await requireOnline(client);
    return client.enqueue((session) => examine(client, session), { signal });
  });
}
