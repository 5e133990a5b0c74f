/** A print queue's labels. Each is a job with a report of its own, so the next ones can follow while it prints. */
import { MarklineError, notSent } from '../../errors';
import type { PrintSource, Spool, Spooling } from '../../family/spooling';
import { MAX_WAIT_MS } from '../../link/options';
import type { LabelData } from '../../printing/preparer';
import { drawLabel, findingsOf, inLane, patienceOf, prepareLabel } from '../../printing/spool';
import type { PxmlClient } from './client';
import { readLabelData } from './label-data';
import { openFor, reportOf, sendJobs, watchJob } from './print';
import { askForImpatient, whenReady } from './readiness';

const PING_MS = 400;

const prepare = ({ preparer }: PxmlClient, source: PrintSource, signal: AbortSignal): Promise<LabelData> =>
  prepareLabel({ read: readLabelData, preparer }, source, signal);

/** The printer's number would be taken for the queue's. It stays in the report. */
function withoutJobNumber(error: unknown): never {
  throw error instanceof MarklineError
    ? error.reworded(error.message.replace(/^job \d+/, 'the label'))
    : error;
}

/** A slow label and a pulled cable are both silent, until the printer is asked. Returns the function that stops it. */
function keepAsking(client: PxmlClient): () => void {
  let isAsking = false;
  const timer = setInterval(() => {
    if (isAsking || client.state !== 'connected' || client.condition?.level === 'error') return;
    isAsking = true;
    void client
      .enqueue((session) => session.ping())
      .catch(() => undefined)
      .finally(() => (isAsking = false));
  }, PING_MS);
  return () => clearInterval(timer);
}

/** Resolves to the outcomes of what was sent, once the printer has read it; to nothing if there was nothing. */
async function sendNext(
  client: PxmlClient,
  spool: Spool,
  stop: AbortSignal,
): Promise<{ ended: Promise<unknown> } | undefined> {
  const job = patienceOf(spool);
  const session = await whenReady(client, job, stop);
  if (!spool.hasWork) {
    spool.ready();
    return undefined;
  }
  const port = await openFor(client, session, job, stop);
  const taken = await spool.take((source) => prepare(client, source, stop));
  const obstacle = session.isClosed || port.isClosed ? 'the connection was lost' : session.state.obstacle;
  if (taken.length === 0 || obstacle !== undefined) {
    port.close();
    if (obstacle !== undefined)
      for (const label of taken) await label.follow(Promise.reject(notSent(obstacle)));
    return undefined;
  }
  const jobs = taken.map((label) => ({ label, ...watchJob(client, session, label.prepared, job) }));
  sendJobs(client, port, jobs);
  spool.sent();
  const ended = Promise.all(
    jobs.map((one) =>
      one.label.follow(
        reportOf(client, one).then((report) => ({ evidence: 'report', report }), withoutJobNumber),
      ),
    ),
  );
  // A second connection could overtake this one.
  await Promise.race([port.taken(MAX_WAIT_MS).then((wasTaken) => (wasTaken ? undefined : ended)), ended]);
  return { ended };
}

async function serve(client: PxmlClient, spool: Spool): Promise<void> {
  if (spool.mayHaveBeenCut) (await client.ports()).suspectCut();
  const isBehind = !client.lane.isIdle;
  const serving = inLane(client.lane, spool, async (stop, mayGoOn) => {
    const underWay = new Set<Promise<unknown>>();
    const stopAsking = keepAsking(client);
    try {
      do {
        const { ended } = (await sendNext(client, spool, stop)) ?? {};
        if (!ended) return;
        underWay.add(ended);
        void ended.then(() => underWay.delete(ended));
      } while ((await spool.wantsMore()) && mayGoOn());
    } finally {
      await Promise.all(underWay);
      stopAsking();
    }
  });
  if (isBehind) askForImpatient(client);
  await serving;
}

export const pxmlSpooling: Spooling<PxmlClient> = {
  languages: ['ZPL', 'PGL'],
  check: async (client, source, signal) => findingsOf(await prepare(client, source, signal)),
  serve,
  draw: drawLabel,
};
