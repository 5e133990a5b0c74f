import { EventEmitter } from 'node:events';
import type { ConnectionOptions } from 'node:tls';
import type { Action, RunArguments, RunOptions } from '../../actions/action';
import { check } from '../../actions/check';
import { badReply, ConnectionLost, notSent, outcomeUnknown } from '../../errors';
import { Backoff } from '../../link/backoff';
import { ByteBudget } from '../../link/byte-budget';
import type { ClientEvents, Condition } from '../../link/device-client';
import { EventHub, type EventListener, type Interest } from '../../link/event-hub';
import { Lane, OutWaited } from '../../link/lane';
import type { LinkState } from '../../link/link';
import { type ClientOptions, toSettings } from '../../link/options';
import type { Address } from '../../link/protocol';
import { CLOSED } from '../../link/request-queue';
import { runAction } from '../../link/run-action';
import { ThreadPool } from '../../link/threads/pool';
import { addressFor } from '../../link/tls';
import { MAIN_PORT, Wire } from '../../link/wire';
import { pause } from '../../printing/data-port';
import { refuseImpatient } from '../../printing/holding';
import { OpenPorts } from '../../printing/open-ports';
import { type LabelSettings, Preparer } from '../../printing/preparer';
import { Aftermath } from './aftermath';
import { Heartbeat } from './heartbeat';
import type { ZebraLabel } from './label-data';
import { Port } from './port';
import { Printer } from './printer';
import type { HostStatus } from './questions';
import { conditionOf, isIdle, obstacleOf } from './state';
import { transportField, ZEBRA_PORTS, type ZebraTransport } from './tables/transports';
import { Mute } from './talk';

export interface ZebraOptions extends ClientOptions {
  readonly transport?: ZebraTransport;
  /** For `tls`. The certificate is checked unless these say otherwise. */
  readonly tls?: ConnectionOptions;
}

export const NO_ANSWER = 'no answer';
const WHY_MUTE =
  'the printer takes the connection but does not answer. Look at it: some models fall silent during a fault. ' +
  'Or another sender holds its port, its language is not ZPL, or it has no status and needs send-only mode';

const labelThreads = new ThreadPool<LabelSettings, ZebraLabel>(require.resolve('./label-thread'));

/** A Zebra printer. No connection is kept, so it counts as connected while it answers. */
export class ZebraClient extends EventEmitter<ClientEvents> {
  readonly name: string;
  readonly timeout: number;
  readonly wire = new Wire();
  readonly queueBudget = new ByteBudget();
  state: LinkState = 'idle';
  reason?: string;
  condition?: Condition;
  /** Since when it has been unable to print, by `performance.now()`. */
  blockedSince?: number;
  /** When it has last left a question about its status unanswered, if it has not answered since. */
  muteAt?: number;
  readonly aftermath: Aftermath;
  /** The job that is in the printer. */
  job?: { noteCancel(): void; see(status: HostStatus): void };

  /** Jobs, and the questions that may wait behind labels in the printer. */
  readonly lane: Lane;
  readonly preparer = new Preparer(labelThreads);
  /** Those of send-only mode. */
  readonly ports = new OpenPorts();
  readonly locate: () => Promise<Address>;
  readonly printer: Printer;

  private readonly turns: Lane;
  private readonly hub = new EventHub((text) => this.warn(text));
  private readonly heartbeat: Heartbeat;

  constructor(options: ZebraOptions) {
    super();
    this.setMaxListeners(0);
    const transport = check(transportField, options.transport, 'transport');
    const settings = toSettings(options, ZEBRA_PORTS[transport]);
    ({ name: this.name, timeout: this.timeout } = settings);
    this.aftermath = new Aftermath(this.timeout);
    this.locate = async () => addressFor(await settings.locate(), transport === 'tls', options.tls);
    this.lane = new Lane(this.timeout);
    this.turns = new Lane(Infinity);
    this.printer = new Printer(new Port(this.locate, this.wire, this.timeout), this.timeout, {
      answered: (status) => {
        this.muteAt = undefined;
        if (!isIdle(status)) this.aftermath.noteMovement();
        this.enter('connected', conditionOf(status), obstacleOf(status));
        this.job?.see(status);
      },
      hasJob: () => this.job !== undefined,
      lost: (loss) => {
        const isMute = loss instanceof Mute;
        this.muteAt = isMute ? performance.now() : undefined;
        this.reason = isMute ? WHY_MUTE : loss.message;
        this.enter('disconnected', undefined, isMute ? NO_ANSWER : loss.message);
      },
    });
    this.heartbeat = new Heartbeat(settings.heartbeat, this.printer.silenceMs, () => this.beat());
  }

  get queued(): number {
    return this.turns.length;
  }

  /** Starts the heartbeat. The first action or subscription does this by itself. */
  connect(): void {
    if (this.state === 'idle') this.beat();
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<this, Input, Output>, 'invoke' | 'example'>,
    ...given: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return runAction<this, Input, Output>(this, action, ...given);
  }

  /** Beside `connection` it has the topic `condition`, with `{level, text}`. */
  subscribe(interest: Interest, listener: EventListener): () => void {
    const remove = this.hub.add(interest, listener);
    this.connect();
    queueMicrotask(() => this.announce());
    return remove;
  }

  /** Queues work that has the printer to itself. It gets one attempt, and may fail with `ConnectionLost`. */
  inTurn<Result>(work: (printer: Printer) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return this.takeTurn('attempt', () => work(this.printer), signal);
  }

  /** Queues work for a printer that has just told its status, and waits for one that is offline. */
  enqueue<Result>(
    work: (printer: Printer, status: HostStatus) => Promise<Result>,
    { signal }: RunOptions = {},
  ): Promise<Result> {
    const { printer } = this;
    const run = async (stop: AbortSignal): Promise<Result> => {
      const status = await this.reach(stop);
      const before = printer.port.commitments;
      try {
        return await work(printer, status);
      } catch (error) {
        if (!(error instanceof ConnectionLost)) throw error;
        if (error.kind === 'garbled') throw badReply(error.message);
        throw printer.port.commitments === before
          ? notSent(error.message)
          : outcomeUnknown(`the request was sent, but ${error.message}`);
      }
    };
    return this.takeTurn('request', run, signal);
  }

  /** The same for what may wait behind labels in the printer. It would keep a job from being watched, so it waits here. */
  afterJobs<Result>(
    work: (printer: Printer, status: HostStatus) => Promise<Result>,
    { signal }: RunOptions,
  ): Promise<Result> {
    return this.lane.run({ signal, kind: 'request', run: (stop) => this.enqueue(work, { signal: stop }) });
  }

  warn(text: string): void {
    this.emit('warning', `${this.name}: ${text}`);
  }

  /** Resolves within a second, and leaves no socket, timer or listener. */
  async close(): Promise<void> {
    this.heartbeat.end();
    // A job needs further turns to finish within its grace.
    await Promise.all([
      this.preparer.close(),
      this.lane.isIdle ? this.turns.close() : undefined,
      this.lane.close(),
    ]);
    this.ports.leave(CLOSED);
    this.aftermath.leave();
    this.printer.port.close();
    this.reason = undefined;
    this.enter('closed');
    await this.turns.close();
    this.hub.clear();
    this.removeAllListeners();
  }

  private takeTurn<Result>(
    kind: string,
    work: (stop: AbortSignal) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    if (this.state === 'idle') this.enter('connecting');
    const run = (stop: AbortSignal): Promise<Result> => {
      this.heartbeat.suspend();
      return this.printer.port.hold(() => work(stop)).finally(() => this.planBeat());
    };
    return this.turns.run({ signal, kind, run });
  }

  private async reach(signal: AbortSignal): Promise<HostStatus> {
    const startedAt = performance.now();
    for (const backoff = new Backoff(); ;) {
      try {
        const status = await this.printer.status({
          timeout: this.timeout,
          repeatAfter: this.printer.silenceMs,
        });
        // A repeated question has cost the socket.
        return this.printer.port.isServed ? status : await this.printer.status();
      } catch (error) {
        if (!(error instanceof ConnectionLost)) throw error;
        const left = startedAt + this.timeout - performance.now();
        if (left <= 0)
          throw new OutWaited(
            `the device was offline for ${this.timeout} ms: ${this.reason ?? error.message}`,
            performance.now() - startedAt,
          );
        await pause(Math.min(backoff.next(), this.timeout / 4, left), signal);
      }
    }
  }

  private planBeat(): void {
    this.heartbeat.plan(
      this.state !== 'disconnected' ? 'answered' : this.muteAt === undefined ? 'unreachable' : 'silent',
    );
  }

  private beat(): void {
    // A job in send-only mode has the port, and a second socket would not be served.
    if (this.state !== 'idle' && !this.lane.isIdle) {
      this.planBeat();
      return;
    }
    this.inTurn((printer) => {
      if (this.state === 'connected') this.wire.record(MAIN_PORT, 'heartbeat');
      return printer.ping();
      // The outcome shows in the state.
    }).catch(() => undefined);
  }

  private enter(state: LinkState, condition?: Condition, obstacle?: string): void {
    if (this.state === 'closed') return;
    const [isNewState, isNewCondition] = [state !== this.state, condition?.text !== this.condition?.text];
    this.state = state;
    this.condition = condition;
    this.blockedSince = obstacle === undefined ? undefined : (this.blockedSince ?? performance.now());
    if (state === 'connected') this.reason = undefined;
    if (obstacle !== undefined) refuseImpatient(this.lane, obstacle);
    if (isNewState) {
      this.emit('state', state, this.reason);
      this.announce();
    }
    if (!isNewCondition) return;
    this.emit('condition', condition);
    if (condition) this.hub.publish({ topic: 'condition', payload: { ...condition } });
  }

  private announce(): void {
    if (this.state === 'idle' || this.state === 'connecting') return;
    this.hub.announce(this.state === 'connected' ? 'connected' : 'disconnected', this.reason);
  }
}
