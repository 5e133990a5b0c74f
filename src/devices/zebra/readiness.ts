/** What must be known of a printer before a job is sent, so that its counter can speak for that job alone. */
import { ConnectionLost, notSent } from '../../errors';
import { WITHDRAWN } from '../../link/request-queue';
import { pause } from '../../printing/data-port';
import { Blocked, holdWhileBlocked, type Patience } from '../../printing/holding';
import { NO_ANSWER, type ZebraClient } from './client';
import { askUptime, type Counts, findCounts, type Uptime } from './counters';
import type { ZebraLabel } from './label-data';
import type { Printer } from './printer';
import { type HostStatus, MARKER } from './questions';
import { isIdle, obstacleOf } from './state';
import { Mute } from './talk';

export interface Baseline {
  readonly counts?: Counts;
  readonly uptime?: Uptime;
  /** The count cannot show that the printer has read the job, but a question behind it can. */
  readonly usesMarker: boolean;
}

/** A baseline, with the socket and the time at which the printer was found ready and idle. */
export interface Survey extends Baseline {
  readonly generation: number;
  readonly at: number;
  /** It is the end of a confirmed job, whose settings therefore hold. */
  readonly followsJob?: boolean;
}

/** What of a label decides the questions. */
type Needs = Pick<ZebraLabel, 'mayWriteTags' | 'expectedLabels'>;

/** Long enough to store that labels are about to be sent. */
const SURVEY_HOLDS_MS = 250;
const SETTLING_RECHECK_MS = 50;
/** Each ability that turns out to be lacking costs the socket, and the questions begin anew. */
const MAX_ATTEMPTS = 5;

function whyNot(status: HostStatus): string | undefined {
  if (isIdle(status)) return obstacleOf(status);
  const onlyPartial = status.queued === 0 && status.labelsLeft === 0;
  return (
    obstacleOf(status) ??
    (onlyPartial ? 'half a format is in its buffer; cancel clears it' : 'other labels are in its buffer')
  );
}

async function survey(printer: Printer, status: HostStatus, label: Needs): Promise<Baseline | string> {
  const obstacle = whyNot(status) ?? whyNot(await printer.complete(status));
  if (obstacle !== undefined) return obstacle;
  const counts = await findCounts(printer, label.mayWriteTags);
  const usesMarker =
    (!counts || !label.expectedLabels) && (await printer.ifAble('listing', MARKER)) !== undefined;
  return { counts, usesMarker, uptime: counts && (await askUptime(printer)) };
}

function stillHolds(client: ZebraClient, known: Survey, label: Needs): boolean {
  const { port } = client.printer;
  const isFresh =
    port.isServed && port.generation === known.generation && performance.now() - known.at < SURVEY_HOLDS_MS;
  const isEnough =
    known.counts !== undefined && !known.counts.tags && !label.mayWriteTags && Boolean(label.expectedLabels);
  return isFresh && isEnough && client.blockedSince === undefined && !client.aftermath.mayBeMoving;
}

/** Calls `start` in the turn, and on the socket, in which the printer has said that it is ready and idle. */
export function whenReady<Started>(
  client: ZebraClient,
  label: Needs,
  job: Patience & { readonly known?: Survey },
  signal: AbortSignal,
  start: (baseline: Survey) => Started,
): Promise<Started> {
  const repeatAfter = client.printer.silenceMs;
  const patience =
    job.whenBlocked === 'fail'
      ? { timeout: repeatAfter }
      : { timeout: Math.min(client.timeout, Math.max(job.timeout, repeatAfter)), repeatAfter };
  let [lostAt, busyAt]: (number | undefined)[] = [];
  const { aftermath } = client;
  const attempt = async (printer: Printer, askedAt: number): Promise<Started | Blocked | 'settling'> => {
    const { port } = printer;
    if (job.known && stillHolds(client, job.known, label)) return start(job.known);
    // The heartbeat that this has waited for has just found that out.
    if (job.whenBlocked === 'fail' && (client.muteAt ?? 0) > askedAt) return new Blocked(NO_ANSWER);
    for (let round = 0; round < MAX_ATTEMPTS; round++) {
      // A repeated question costs the socket, so a slow printer then gets a single one.
      const status = await printer.status(round === 0 ? patience : undefined);
      const { generation } = port;
      const isPeeling = status.labelWaiting && job.whenBlocked === 'fail' && !job.onObstacle;
      const found = isPeeling ? 'a label waits to be taken' : await survey(printer, status, label);
      lostAt = undefined;
      if (typeof found === 'string')
        return new Blocked(found, client.blockedSince ?? (busyAt ??= performance.now()));
      if (found.counts && !aftermath.hasSettled(found.counts.labels)) return 'settling';
      if (signal.aborted) throw notSent(WITHDRAWN);
      if (port.isServed && port.generation === generation)
        return start({ ...found, generation, at: performance.now() });
    }
    throw new ConnectionLost('the printer keeps hanging up');
  };
  const whenSettled = async (askedAt: number): Promise<Started | Blocked> => {
    aftermath.adopt(await client.locate());
    for (;;) {
      const answer = await client.inTurn((printer) => attempt(printer, askedAt), signal);
      if (answer !== 'settling') return answer;
      if (performance.now() - askedAt > Math.max(job.timeout, client.timeout))
        return new Blocked('its counter keeps moving', askedAt);
      await pause(SETTLING_RECHECK_MS, signal);
    }
  };
  return holdWhileBlocked(job, signal, () => {
    const askedAt = performance.now();
    return whenSettled(askedAt).catch((error: unknown) => {
      if (!(error instanceof ConnectionLost)) throw error;
      if (error instanceof Mute)
        return new Blocked(NO_ANSWER, Math.min(askedAt, client.blockedSince ?? askedAt));
      lostAt ??= askedAt;
      if (performance.now() - lostAt < client.timeout) return new Blocked(error.message, lostAt);
      throw notSent(`the device was offline for ${client.timeout} ms: ${error.message}`);
    });
  });
}
