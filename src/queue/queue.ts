import { EventEmitter } from 'node:events';
import { hostname } from 'node:os';
import * as v from 'valibot';
import type { Action, RunArguments } from '../actions/action';
import { check } from '../actions/check';
import { invalidInput, outcomeUnknown } from '../errors';
import { ByteBudget } from '../link/byte-budget';
import { withinGrace } from '../link/grace';
import type { Condition } from '../link/device-client';
import { STORE_TIMEOUT_MS } from '../store/database';
import { Chore } from './chore';
import { Codes, owedElsewhere } from './codes';
import { Desk } from './desk';
import { Keeper } from './keeper';
import { type QueueOptions, type QueuePrinter, type QueueSettings, queueSettings } from './options';
import { Dispatcher } from './printing/dispatcher';
import { Recorder } from './printing/recorder';
import type { Station } from './printing/station';
import { conditionOf, printerView, type QueueStatus, statusOf } from './status';
import type { Label } from './store/labels';
import { OpenStore } from './store/open-store';
import { newSession } from './store/sessions';
import type { Sheet, Standing } from './store/sheet';
import { type QueueEvent, type QueueInterest, Teller } from './teller';

interface QueueEvents {
  /** Something that fails no request but should be known. */
  warning: [text: string];
  /** `status` and `condition` may have changed. */
  change: [];
  /** What was read from a printer whose client does not follow its condition by itself. */
  condition: [printer: QueuePrinter, condition: Condition];
  /** A printer has confirmed labels by its report or counter. */
  confirmed: [printer: QueuePrinter, labels: number];
  /** A label has failed, or is unknown. */
  failure: [printer: QueuePrinter, error: Error, job: string];
}

/** When it closes: how long the printers get for their labels, and then the stores for the outcomes. */
const [DRAIN_MS, LAST_WORDS_MS] = [5000, 2000];

/** Jobs that outlive a restart. It prints from its construction until it is closed. */
export class PrintQueue extends EventEmitter<QueueEvents> {
  readonly settings: QueueSettings;
  readonly store: OpenStore;
  readonly desk: Desk;
  readonly codes?: Codes;
  readonly queueBudget = new ByteBudget();
  readonly printers: () => readonly QueuePrinter[];

  private readonly teller: Teller;
  private readonly recorder: Recorder;
  private readonly keeper: Keeper;
  private readonly dispatcher: Dispatcher;
  private readonly settling?: Chore;
  private readonly leavePool: () => void;
  private toldReason: string | null = null;
  private closing?: Promise<void>;

  constructor(options: QueueOptions) {
    super();
    this.setMaxListeners(0);
    if (!(options.store === 'postgres' ? options.url : options.file))
      throw invalidInput(`${options.store === 'postgres' ? 'url' : 'file'} is missing.`);
    const { printers, pool } = options;
    const settings = (this.settings = check(v.object(queueSettings), options));
    const session = newSession(options.owner ?? hostname());
    const warning = (text: string): void => void this.emit('warning', text);
    const onChange = (): void => this.onChange();
    const changed = (): void => {
      this.teller.chore.ring();
      onChange();
    };
    const store = (this.store = new OpenStore(options, { warning, changed }));
    this.printers = typeof printers === 'function' ? printers : () => printers;
    this.desk = new Desk(options.timeout ?? STORE_TIMEOUT_MS, () => this.stir());
    this.teller = new Teller(store, warning, onChange);
    const codes = (this.codes =
      pool && new Codes(pool, store, session, warning, (work) => this.dispatcher.taker.inTurn(work)));
    this.settling = codes && new Chore(() => codes.catchUp(), { everyMs: 5000, gatherMs: 100 }, onChange);
    const onFound = (found: string[]): void => {
      codes?.findings.consider(found);
      this.settling?.ring();
    };
    pool?.on('found', onFound);
    const forgetHook = pool?.beforeClose(() => this.close());
    this.leavePool = () => {
      pool?.off('found', onFound);
      forgetHook?.();
    };
    this.recorder = new Recorder(store, session, {
      changed: onChange,
      recorded: (unused) => {
        codes?.noteUnused(unused);
        this.stir();
      },
    });
    this.keeper = new Keeper({
      ...{ store, session, onChange, keepDays: settings.keepDays },
      atStart: (sheet) => this.atStart(sheet, options.whyPauseAtStart?.()),
      engagements: () => ({
        holds: this.dispatcher.holds(),
        hasLabelsOut: this.dispatcher.stations.some(({ inPrinter }) => inPrinter > 0),
      }),
      struckOff: (labels) => {
        if (codes) codes.needsSweep = true;
        this.warnOfUnknown(labels);
        this.stir();
      },
    });
    this.dispatcher = new Dispatcher({
      ...{ store, session, codes, settings, onChange, recorder: this.recorder, printers: this.printers },
      recovered: () => this.keeper.recovered(),
      onReleased: () => this.keeper.presence.ring(),
      changed: (station) => {
        this.teller.tell({ topic: 'printer', payload: printerView(station) });
        onChange();
      },
      saw: ({ printer }, condition) => this.emit('condition', printer, condition),
      ended: ({ printer }, { state, evidence }, { id, terms }, failure) => {
        if (state === 'printed' && evidence !== 'drained') this.emit('confirmed', printer, terms.size);
        if (failure && state !== 'waiting') this.emit('failure', printer, failure, String(id));
      },
    });
  }

  /** As the latest transaction saw it. */
  get status(): QueueStatus {
    return this.statusAt(this.store.standing);
  }

  /** Nothing until the store has been tried. */
  get condition(): Condition | undefined {
    const hasFailed = this.failure !== undefined;
    return this.store.standing || hasFailed ? conditionOf(this.status, hasFailed) : undefined;
  }

  private get chores(): Chore[] {
    const { dispatcher, recorder, keeper, teller, settling } = this;
    return [
      recorder.chore,
      dispatcher.chore,
      keeper.presence,
      keeper.purging,
      teller.chore,
      ...(settling ? [settling] : []),
    ];
  }

  private get failure(): unknown {
    return this.chores.find(({ failure }) => failure !== undefined)?.failure;
  }

  /** Checks the input and carries out an action. Fails with a `MarklineError`. */
  run<Input, Output>(
    action: Pick<Action<PrintQueue, Input, Output>, 'invoke' | 'example'>,
    ...[input, options = {}]: RunArguments<NoInfer<Input>>
  ): Promise<Output> {
    return action.invoke(this, input, options);
  }

  /** Listens to `job`, `label`, `printer` and `queue` until the returned function is called. */
  subscribe(interest: QueueInterest, listener: (event: QueueEvent) => void): () => void {
    return this.teller.subscribe(interest, listener);
  }

  statusAt(standing: Standing | undefined): QueueStatus {
    return statusOf(standing, this.dispatcher, this.failure);
  }

  stationOf(label: Label): Station | undefined {
    return this.dispatcher.stationOf(label);
  }

  /** Whether this printer has labels of the queue. */
  isPrintingOn(client: QueuePrinter['client']): boolean {
    return this.dispatcher.stations.some(
      ({ printer, inPrinter }) => printer.client === client && inPrinter > 0,
    );
  }

  /** Looks again at the printers, the jobs and the outcomes that are to be told. */
  stir(): void {
    for (const chore of [this.dispatcher.chore, this.teller.chore, this.settling]) chore?.ring();
  }

  /** Resolves once the ledger has been told what is known so far, or could not be. */
  async settled(): Promise<void> {
    await this.settling?.now();
  }

  /** To be awaited before a printer's client is closed, so that the labels in it end with an outcome. */
  release(client: QueuePrinter['client']): Promise<void> {
    return withinGrace(
      this.dispatcher.retire(client).catch(() => undefined),
      DRAIN_MS,
    );
  }

  /** Lets the printers finish the labels that they have, unless those are stuck. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    for (const chore of this.chores) if (chore !== this.recorder.chore) chore.end();
    await withinGrace(
      Promise.all([this.dispatcher.close(), this.desk.close()]).catch(() => undefined),
      DRAIN_MS,
    );
    this.recorder.chore.end();
    if (this.store.standing)
      await withinGrace(
        this.leave().catch(() => undefined),
        LAST_WORDS_MS,
      );
    this.leavePool();
    await withinGrace(
      this.store.close().catch(() => undefined),
      LAST_WORDS_MS,
    );
    this.removeAllListeners();
  }

  private async atStart(sheet: Sheet, reason: string | undefined): Promise<void> {
    if (reason !== undefined && sheet.standing.waiting > 0) sheet.standing.pause ??= { reason };
    const [owing] = this.codes
      ? []
      : await sheet.labelsWhere('markline_labels_owed', 'owed IS NOT NULL LIMIT 1');
    if (owing) this.emit('warning', owedElsewhere(owing));
  }

  private async leave(): Promise<void> {
    await this.recorder.flush();
    this.warnOfUnknown(await this.keeper.leave());
    await this.settled();
  }

  private warnOfUnknown(labels: readonly Label[]): void {
    const [first] = labels;
    if (!first) return;
    for (const label of labels) {
      const station = this.dispatcher.noteLost(label);
      if (station)
        this.emit('failure', station.printer, outcomeUnknown(String(label.problem)), String(label.job));
    }
    const jobs = [...new Set(labels.map(({ job }) => job))].join(', ');
    this.emit(
      'warning',
      `unknown labels: ${labels.length}, of job ${jobs}. The first: ${String(first.problem)}.`,
    );
  }

  private onChange(): void {
    if (this.closing) return;
    const { status } = this;
    if (status.reason !== this.toldReason) {
      this.toldReason = status.reason;
      this.teller.tell({ topic: 'queue', payload: status });
    }
    this.emit('change');
  }
}
