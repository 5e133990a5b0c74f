/** Whether a Printronix printer can take a job. */
import { hasCode } from '../../errors';
import {
  Blocked,
  cannotPrint,
  holdWhileBlocked,
  type Patience,
  refuseImpatient,
} from '../../printing/holding';
import type { PxmlClient } from './client';
import type { PxmlSession } from './session';

const STILL_SENDING = 'an earlier job is still being sent';

/** The question that is on its way, for all the jobs that arrive meanwhile. */
const asking = new WeakSet<PxmlClient>();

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
    throw cannotPrint(client.reason ?? 'no connection');
  } finally {
    client.off('state', look);
    signal.removeEventListener('abort', look);
  }
}

export function whenReady(client: PxmlClient, job: Patience, signal: AbortSignal): Promise<PxmlSession> {
  return holdWhileBlocked(job, signal, async () => {
    const session = await (job.whenBlocked === 'fail' ? prepareNow : prepare)(client, signal);
    const obstacle = session.state.obstacle ?? (client.ports.isSending ? STILL_SENDING : undefined);
    return obstacle === undefined ? session : new Blocked(obstacle, session.state.blockedSince);
  });
}
