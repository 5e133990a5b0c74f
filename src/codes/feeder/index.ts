import { EventEmitter } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import * as v from 'valibot';
import type { CheckedInput } from '../../actions/action';
import { check } from '../../actions/check';
import { hasCode, invalidInput, MarklineError, messageOf, quote } from '../../errors';
import { Alarm } from '../../link/alarm';
import type { Condition } from '../../link/device-client';
import type { DeviceEvent } from '../../link/event-hub';
import { withinGrace } from '../../link/grace';
import type { ReapiClient } from '../../devices/reapi';
import { ensureStopped } from '../../devices/reapi/job-control';
import { pathOf } from '../../devices/reapi/resolve';
import type { CodePool } from '../pool';
import { onHold } from '../store/standing';
import { Journal, type SettledCode } from './journal';
import { Lease } from './lease';
import { Line } from './line';
import { type FeederOptions, feederSettings } from './options';
import { reserveField } from './reservations';
import { type Round, Supply } from './supply';
import { UNMARKED_EVENTS, UnmarkedProducts } from './unmarked';

export type { FeederOptions, SettledCode };

interface FeederEvents {
  /** Comes once the new state is on disk. */
  settled: [code: SettledCode];
  condition: [condition: Condition];
  warning: [text: string];
  /** Something has stopped the feeding, or products went unmarked. A lasting cause comes once. */
  failure: [error: MarklineError];
}

const JOB_EVENTS = ['JOBSET', 'JOBSTARTED', 'JOBSTOPPED'];
/** Expiry raises no event, so the device is also asked this often. */
const POLL_MS = 500;
const GATHER_MS = 25;

const MAY_REPEAT =
  'the field is a plain variable, so the device prints a code again if the next one is late. ' +
  'Put the job in single print mode, or use a content buffer.';

/** Feeds one field of a REA JET label from a pool, and settles each code by the device's evidence. */
export class ReapiFeeder extends EventEmitter<FeederEvents> {
  condition: Condition = { level: 'warning', text: 'starting' };
  private readonly settings: CheckedInput<typeof feederSettings>;
  private readonly line: Line;
  private readonly supply: Supply;
  private readonly journal: Journal;
  private readonly unmarked = new UnmarkedProducts();
  private readonly alarm = new Alarm();
  private readonly closing = new AbortController();
  private readonly leave: (() => void)[];
  private readonly leavePool: () => void;
  private readonly loop: Promise<void>;
  private isWanted: boolean;
  /** Each try would void more codes, so a refusal holds until `start` or a job event. */
  private refusal?: MarklineError;
  /** The failures and warnings that stood after the last round. */
  private told = new Set<string>();
  private prints = 0;
  private stops = 0;
  /** A job has been loaded since this round began, so what the round found is about the old one. */
  private isOvertaken = false;
  private gathering?: NodeJS.Timeout;
  private closed?: Promise<void>;

  /** Throws `INVALID_INPUT` for wrong options. It runs until it is closed. */
  constructor(
    private readonly client: ReapiClient,
    pool: CodePool,
    options: FeederOptions,
  ) {
    super();
    const settings = (this.settings = check(v.object(feederSettings), options));
    const { address = client.name, simulated = false, formerOwner } = options;
    const { owner = `${hostname()} ${pathOf(settings)} on ${address}` } = options;
    const consumer = {
      device: client.name,
      isSimulated: simulated,
      batch: settings.batch,
      mayChoose: !settings.autoStart,
    };
    const journal = (this.journal = new Journal(pool, new Lease(owner, formerOwner), consumer));
    const listen = (events: string[]): (() => void) =>
      client.subscribe({ events }, (event) => this.hear(event));
    this.leave = [
      reserveField({ ...settings, address }),
      listen([...JOB_EVENTS, ...UNMARKED_EVENTS, 'PRINTEND', 'PRINTABORTED']),
    ];
    const line = (this.line = new Line({ ...settings, address }, (events) => {
      if (!this.closing.signal.aborted) this.leave.push(listen(events));
    }));
    this.leave.push(client.beforeJobChange((session) => line.lastLook(session)));
    const onSettled = (code: SettledCode): void => void this.emit('settled', code);
    this.supply = new Supply({ ...settings, client, journal, line, onSettled, signal: this.closing.signal });
    this.isWanted = settings.autoStart;
    this.loop = this.run();
    // Node-RED closes a pool and its feeders at the same moment.
    this.leavePool = pool.beforeClose(() => this.closed ?? this.release());
  }

  get state(): { feeding: boolean; pending: number; unmarked: number } {
    return { feeding: this.isWanted, pending: this.supply.pending, unmarked: this.unmarked.total };
  }

  /** Takes only that batch's codes from now on, also after a restart. */
  async startBatch(batch: string): Promise<void> {
    if (this.settings.autoStart)
      throw invalidInput('a feeder that starts by itself feeds the batch in its form. Turn autoStart off.');
    const stops = this.stops;
    await this.journal.choose(batch);
    if (this.stops === stops) this.start();
  }

  start(): void {
    this.unmarked.total = 0;
    this.isWanted = true;
    this.refusal = undefined;
    this.alarm.ring();
  }

  /** Sends no more codes. Those on the device are still printed, and settled. */
  stop(): void {
    this.isWanted = false;
    this.stops++;
    this.alarm.ring();
  }

  /** What is under way stays claimed, and the next feeder of this field settles it. */
  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.closing.abort();
    for (const leave of this.leave.splice(0)) leave();
    clearTimeout(this.gathering);
    this.alarm.ring();
    await withinGrace(this.loop.catch(() => undefined));
    this.reportUnmarked();
    await this.release();
    this.leavePool();
    this.removeAllListeners();
  }

  /** An unreleased lease runs out by itself. */
  private release(): Promise<void> {
    return withinGrace(this.journal.release().catch(() => undefined));
  }

  private hear(event: DeviceEvent): void {
    this.line.hear(event);
    if (this.isWanted) this.unmarked.hear(event);
    if (UNMARKED_EVENTS.includes(event.topic)) return;
    if (JOB_EVENTS.includes(event.topic)) this.refusal = undefined;
    if (event.topic === 'JOBSET') this.isOvertaken = true;
    // On a fast line one round serves many prints.
    const canWait =
      event.topic === 'PRINTEND' && !this.line.isVariable && ++this.prints < this.settings.lookahead / 4;
    if (canWait) this.gathering ??= setTimeout(() => this.alarm.ring(), GATHER_MS);
    else this.alarm.ring();
  }

  private async run(): Promise<void> {
    while (!this.closing.signal.aborted) {
      clearTimeout(this.gathering);
      this.gathering = undefined;
      this.prints = 0;
      this.isOvertaken = false;
      try {
        await this.conclude(await this.supply.round(() => this.isWanted && !this.refusal));
        await this.alarm.sleep(POLL_MS);
      } catch (error) {
        await this.fail(
          error instanceof MarklineError ? error : new MarklineError('BAD_REPLY', messageOf(error)),
        );
        await delay(POLL_MS, undefined, { signal: this.closing.signal }).catch(() => undefined);
      }
    }
  }

  private async conclude({ sight, sent, refusal }: Round): Promise<void> {
    const { free, hold, batch } = this.supply.stock;
    if (!this.isOvertaken) this.refusal ??= refusal;
    if (sight?.again || (sent > 0 && sight?.atRest)) this.alarm.ring();
    if (sight?.repeated) {
      const stopped = await this.stopJob();
      const text = `the device has printed a code more than once${stopped}. Put the job in single print mode.`;
      this.emit('failure', new MarklineError('PRINT_FAILED', text));
    } else if (sight?.exposed && sent === 0 && (free === 0 || hold || !this.isWanted || this.refusal)) {
      const stopped = await this.stopJob(() => !this.isOvertaken);
      if (stopped) this.emit('warning', `no code can follow the last one${stopped}.`);
    }
    // At a flow's start the pool may be filled while the coder is still on its way to the job.
    const isNeeded = this.supply.hasTarget && !sight?.isElsewhere;
    const isEmpty = free === 0 && this.isWanted && isNeeded;
    const isLow = free < this.settings.lowAt;
    const source = batch === undefined ? 'the pool' : `the batch ${quote(batch)}`;
    this.tell([
      this.refusal?.reworded(`feeding has stopped: ${this.refusal.message} Then send start.`),
      hold && onHold(hold),
      isEmpty
        ? new MarklineError('NOT_SENT', `${source} has no free code left. Import or generate more.`)
        : undefined,
      isLow ? `${source} is running low: fewer than ${this.settings.lowAt} codes are free.` : undefined,
      sight?.explanation,
      this.line.isVariable ? MAY_REPEAT : undefined,
    ]);
    if (sight?.isElsewhere) this.unmarked.discard();
    else if (!sight?.again) this.reportUnmarked();
    if (!sight) this.show('error', 'disconnected');
    else if (hold) this.show('error', 'ledger on hold');
    else if (sight.target) return;
    else if (this.refusal) this.show('error', 'refused');
    else if (sight.obstacle) this.show('warning', `waiting: ${sight.obstacle}`);
    else if (!this.isWanted) this.show('warning', 'stopped');
    else if (isEmpty) this.show('error', 'pool empty');
    else if (this.unmarked.total > 0) this.show('warning', `feeding: unmarked ${this.unmarked.total}`);
    else this.show(isLow ? 'warning' : 'ok', isLow ? 'feeding: pool low' : 'feeding');
  }

  private async fail(error: MarklineError): Promise<void> {
    if (this.closing.signal.aborted) return;
    const stopped = this.line.isVariable ? await this.stopJob() : '';
    if (stopped) this.emit('warning', `no code can follow the last one${stopped}.`);
    this.tell([error.reworded(`feeding has stopped: ${error.message}`)]);
    const isRefused = !this.supply.isInStep && hasCode(error, 'INVALID_INPUT');
    if (isRefused) this.unmarked.discard();
    else this.reportUnmarked();
    this.show('error', this.supply.isInStep ? 'device error' : isRefused ? 'ledger refused' : 'ledger error');
  }

  private reportUnmarked(): void {
    const report = this.unmarked.report(this.closing.signal.aborted);
    if (report) this.emit('failure', report);
  }

  /** Keeps a plain variable's value from being printed again. Resolves to what to say of it. */
  private async stopJob(isNeeded = (): boolean => true): Promise<string> {
    if (this.settings.onRepeat !== 'stop' || this.client.state !== 'connected') return '';
    return this.client
      .enqueue(async (session) => {
        return isNeeded() && (await ensureStopped(session)) ? ', so the job was stopped' : '';
      }, this.closing)
      .catch((error: unknown) => `, and stopping the job failed (${messageOf(error)})`);
  }

  private tell(news: (MarklineError | string | undefined)[]): void {
    const standing = news.filter((item) => item !== undefined);
    for (const item of standing.filter((one) => !this.told.has(messageOf(one)))) {
      if (typeof item === 'string') this.emit('warning', item);
      else this.emit('failure', item);
    }
    this.told = new Set(standing.map(messageOf));
  }

  private show(level: Condition['level'], text: string): void {
    if (text !== this.condition.text) this.emit('condition', (this.condition = { level, text }));
  }
}
