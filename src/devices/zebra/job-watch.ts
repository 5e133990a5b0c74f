import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionLost, hasCode, type MarklineError } from '../../errors';
import { CLOSED } from '../../link/request-queue';
import type { Patience } from '../../printing/holding';
import { NO_ANSWER, type ZebraClient } from './client';
import {
  askUptime,
  hasRestarted,
  readAgain,
  type Reading,
  riseOf,
  statusWithReading,
  type Uptime,
} from './counters';
import { Feed } from './feed';
import { judge, reportOf, type Sightings, SILENCE, unknownOutcome, type ZebraReport } from './job-verdict';
import type { Printer } from './printer';
import { type HostStatus, MARKER } from './questions';
import type { Baseline, Survey } from './readiness';
import { isIdle, obstacleOf } from './state';
import { INTERRUPTING } from './tables/conditions';
import { Mute } from './talk';

/** The pauses between two looks, in ms. */
const [AT_ONCE, BATCH_END, NEAR_END, UNDER_WAY, STOPPED] = [0, 2, 10, 50, 200];
/** A question waits behind the data, which a slow printer reads at about this rate. */
const BYTES_PER_MS = 20;

/** A question that waits behind a label hides faults, but nobody mends one as fast as this many silences. */
const BEHIND_LABEL = 2.5;

/** The pause before the next look, or the report. */
type Step = number | ZebraReport;

/** Follows one job from its first piece to its verdict. */
export class JobWatch {
  /** What its last look has found, if a job that follows at once can begin with that. */
  closing?: Survey;
  private progressAt = performance.now();
  private answeredAt = performance.now();
  private lostAt?: number;
  /** Since when the printer has been ready and idle with the same count. */
  private quietSince?: number;
  /** Since when the printer has said that it is idle, and how long after that its count last moved. */
  private idleSince?: number;
  private lagMs = 0;
  /** How long the printer may take for its next status. */
  private allowedGap: number;
  private last?: HostStatus;
  private waitingFor?: string;
  private hasMarker = false;
  /** The most formats that the buffer has shown. */
  private mostQueued = 0;
  /** What came with the latest status. */
  private reading?: Reading;

  constructor(
    private readonly client: ZebraClient,
    private readonly feed: Feed,
    private readonly baseline: Baseline,
    private readonly seen: Sightings,
    private readonly job: Patience & { readonly isBatch?: boolean },
  ) {
    this.allowedGap = client.printer.silenceMs + feed.unanswered / BYTES_PER_MS;
  }

  /** Between a queue's batches the printer stands still, so each round trip counts. */
  private get isHurried(): boolean {
    return this.job.onObstacle !== undefined && this.baseline.uptime !== undefined;
  }

  /** A queue makes batches only of quick labels, so a question that waits behind the last one is no silence. */
  private get isBatchEnding(): boolean {
    const { last, seen, baseline } = this;
    const isLast = last !== undefined && last.queued <= 1 && last.labelsLeft <= 1;
    return (
      this.isHurried && isLast && this.job.isBatch === true && !seen.wasStopped && !baseline.counts?.tags
    );
  }

  /** Is told every status, whoever has asked for it. */
  see(status: HostStatus): void {
    const { seen, last } = this;
    const now = performance.now();
    const isStopped = obstacleOf(status) !== undefined;
    if (now - this.answeredAt >= this.allowedGap - 1) seen.interruptions.add(SILENCE);
    for (const error of status.errors) if (INTERRUPTING.includes(error)) seen.interruptions.add(error);
    seen.wasRead ||= !isIdle(status);
    seen.wasStopped ||= isStopped;
    this.mostQueued = Math.max(this.mostQueued, status.queued);
    // Only Cancel empties the buffer of a printer that stands still.
    const hadMore = last && obstacleOf(last) !== undefined && Math.max(last.queued, last.labelsLeft) > 1;
    if (hadMore && isStopped && isIdle(status)) this.noteCancel();
    if (status.queued !== last?.queued || status.labelsLeft !== last.labelsLeft) this.progressAt = now;
    this.idleSince = isIdle(status) ? (this.idleSince ?? now) : undefined;
    [this.last, this.answeredAt, this.lostAt] = [status, now, undefined];
    this.allowedGap = this.client.printer.silenceMs;
    const obstacle = obstacleOf(status);
    if (obstacle !== undefined) this.job.onObstacle?.(obstacle);
    // A queue's labels wait for the end of a fault.
    if (this.job.onObstacle && this.waitingFor !== undefined) this.progressAt = now;
    this.show(obstacle ?? (status.labelWaiting ? 'take the label' : undefined));
  }

  noteCancel(): void {
    this.seen.wasCancelled = true;
  }

  async follow(): Promise<ZebraReport> {
    for (this.job.progress?.('printing'); ;) {
      const step = await this.client
        .inTurn((printer) => this.look(printer))
        .catch((error: unknown) => this.onError(error));
      if (typeof step !== 'number') return step;
      if (performance.now() - this.progressAt > this.job.timeout) throw this.unknown(this.explainTimeout());
      if (step > 0) await delay(step);
    }
  }

  private onError(error: unknown): number {
    if (this.client.state === 'closed') throw this.unknown(CLOSED);
    // The queue of turns is full, which says nothing of the job.
    if (hasCode(error, 'NOT_SENT')) return UNDER_WAY;
    if (!(error instanceof ConnectionLost)) throw error;
    this.quietSince = undefined;
    this.job.onObstacle?.(NO_ANSWER);
    this.show(NO_ANSWER);
    this.lostAt = error instanceof Mute ? undefined : (this.lostAt ?? performance.now());
    if (performance.now() - (this.lostAt ?? Infinity) > this.client.timeout)
      throw this.unknown(error.message);
    return error instanceof Mute ? AT_ONCE : STOPPED;
  }

  private async look(printer: Printer): Promise<Step> {
    const { feed, seen } = this;
    const status = await this.askStatus(printer);
    const obstacle = obstacleOf(status);
    const isSameSocket = printer.port.generation === feed.generation;
    if (isSameSocket) feed.unanswered = 0;
    const mayFeed = feed.unsent > 0 && !seen.wasCancelled && obstacle === undefined && Feed.hasRoom(status);
    if (mayFeed && isSameSocket && printer.port.isServed) return this.sendNext();
    // A label that a fault has stopped may be printed again, though the buffer shows nothing of it.
    const awaitsReprint = obstacle !== undefined && seen.interruptions.size > 0 && !seen.wasCancelled;
    if (!isIdle(status) || awaitsReprint || (feed.unsent > 0 && !mayFeed && !seen.wasCancelled)) {
      this.quietSince = undefined;
      if (obstacle !== undefined || status.labelWaiting) return STOPPED;
      if (this.isBatchEnding) return BATCH_END;
      return status.queued + status.labelsLeft > 2 ? UNDER_WAY : NEAR_END;
    }
    if (mayFeed) return this.feedAnew(printer);
    this.allowedGap = BEHIND_LABEL * printer.silenceMs;
    if (this.baseline.usesMarker && !this.hasMarker) {
      await printer.port.ask(MARKER);
      this.hasMarker = seen.wasRead = true;
      return AT_ONCE;
    }
    return this.conclude(printer, status.errors.length > 0 || status.labelWaiting);
  }

  private askStatus(printer: Printer): Promise<HostStatus> {
    const reading =
      this.feed.generation === printer.port.generation ? this.feed.unanswered / BYTES_PER_MS : 0;
    const repeatAfter = printer.silenceMs + reading;
    const timeout = Math.min(this.client.timeout, Math.max(this.job.timeout, 2 * repeatAfter)) + reading;
    const silent = setTimeout(() => {
      this.allowedGap = 0;
      this.show(NO_ANSWER);
    }, repeatAfter);
    this.reading = undefined;
    const question = this.isBatchEnding ? statusWithReading((found) => (this.reading = found)) : undefined;
    return printer.status({ timeout, repeatAfter }, question).finally(() => clearTimeout(silent));
  }

  private sendNext(): number {
    this.feed.sendNext();
    this.allowedGap += this.feed.unanswered / BYTES_PER_MS;
    this.progressAt = performance.now();
    return AT_ONCE;
  }

  /** On another socket the rest follows only if the printer has all before it. */
  private async feedAnew(printer: Printer): Promise<number> {
    if (this.feed.unanswered > 0) throw this.unknown('the connection ended in the middle of it');
    await this.requireNoRestart(printer);
    return this.sendNext();
  }

  private async requireNoRestart(printer: Printer, justRead?: Uptime): Promise<void> {
    const { uptime } = this.baseline;
    if (uptime && hasRestarted(uptime, justRead ?? (await askUptime(printer))))
      throw this.unknown('the printer has restarted');
    if (!uptime && printer.port.generation !== this.feed.generation)
      throw this.unknown('the connection ended, and this printer cannot show that it has not restarted');
  }

  private async conclude(printer: Printer, isHeld: boolean): Promise<Step> {
    const { seen, baseline, client } = this;
    const before = seen.rise?.labels;
    const read =
      baseline.counts && (this.reading ?? (await readAgain(printer, baseline.counts, this.isHurried)));
    seen.rise = baseline.counts && read && riseOf(baseline.counts, read.counts);
    const now = performance.now();
    if (seen.rise?.labels !== before) {
      // The first look at an idle printer shows no lag.
      if (this.quietSince !== undefined) this.lagMs = now - (this.idleSince ?? now);
      [this.quietSince, this.progressAt] = [now, now];
    }
    const { failure, mayImprove = false } = judge(seen);
    const mayGoOn = mayImprove && !seen.wasCancelled;
    if (mayGoOn && isHeld) this.quietSince = now;
    // The label under way may be missing from both the buffer and the counter.
    const isPlain =
      !failure && seen.interruptions.size === 0 && (!seen.rise || seen.label.expectedLabels !== null);
    const quietFor = mayGoOn ? client.timeout : isPlain ? 0 : client.aftermath.settlingMs;
    const quiet = now - (this.quietSince ??= now);
    const isOver = quiet >= Math.min(quietFor, this.job.timeout / 2);
    if (isOver || printer.port.generation !== this.feed.generation)
      await this.requireNoRestart(printer, read?.uptime);
    if (!isOver) return isHeld ? STOPPED : NEAR_END;
    // The printer may have said idle just before it read a format, and counted its label as that began.
    const wasAllRead = this.isHurried && this.mostQueued >= seen.label.formats + this.feed.ownFormats;
    const mayHaveBegun =
      !wasAllRead && seen.rise?.labels !== before && (!seen.wasRead || seen.label.formats > 1);
    if (mayHaveBegun && !isIdle(await printer.status())) return NEAR_END;
    client.aftermath.mayBeMoving = quiet < quietFor;
    if (!failure && seen.rise?.labels) client.aftermath.noteLag(this.lagMs);
    if (this.feed.unsent > 0) throw this.unknown('it was cancelled');
    if (failure) throw failure;
    if (read?.uptime && isPlain && this.waitingFor === undefined)
      this.closing = {
        ...read,
        usesMarker: false,
        followsJob: true,
        generation: printer.port.generation,
        at: performance.now(),
      };
    const report = reportOf(seen);
    return { ...report, labels: report.labels ?? report.expectedLabels };
  }

  private unknown(reason: string): MarklineError {
    const { unsent } = this.feed;
    return unknownOutcome(
      this.seen,
      unsent > 0 ? `${reason}. Its last ${unsent} bytes were not sent` : reason,
    );
  }

  private show(waitingFor: string | undefined): void {
    if (waitingFor !== this.waitingFor)
      this.job.progress?.(waitingFor === undefined ? 'printing' : `waiting: ${waitingFor}`);
    this.waitingFor = waitingFor;
  }

  private explainTimeout(): string {
    const stall = `it has made no progress for ${this.job.timeout} ms`;
    return this.waitingFor === undefined ? stall : `${stall} (${this.waitingFor}), and may still print`;
  }
}
