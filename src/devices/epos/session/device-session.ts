import type { MarklineError } from '../../../errors';
import { ConnectionLost, hasCode, outcomeUnknown, quote, unlessRefused } from '../../../errors';
import type { SessionHost } from '../../../link/device-client';
import type { DeviceEvent } from '../../../link/event-hub';
import type { Channel } from '../../../link/protocol';
import { element, leaf, type XmlChildren, type XmlElement } from '../../../xml';
import { describeCode } from '../result-codes';
import { COMMBOX, LOCAL_PRINTER } from '../tables/constants';
import { findAll } from '../document/names';
import { DOCUMENT_PLACE } from '../document/written';
import { toEvent } from '../events';
import type { PrinterCondition } from '../status';
import { writeValues } from '../values';
import { DeviceReader } from './device-reader';
import { awaitGreeting, disconnect, type Greeting, resume } from './handshake';
import { Holdings, isRefusal } from './holdings';
import {
  ask,
  demand,
  encode,
  field,
  isErrorFor,
  isPingReply,
  PING,
  readError,
  refusal,
  type Request,
} from './requester';
import { readResponse, type Response } from './response';
import { EposSession, type Job } from './session';
import type { Peripheral, Standing } from './standing';

/** How long a request that has no answer is watched for an error. It also keeps two frames apart. */
const ERROR_WINDOW_MS = 50;

/** One ePOS-Device XML connection. */
export class DeviceSession extends EposSession {
  readonly reader = new DeviceReader((dataId) => this.isNew(dataId));
  readonly holdings: Holdings;
  greeting: Greeting = {};

  /** From `reconnect` until the first message that is new. */
  private replaying = false;
  /** Sees each unclaimed message while a request without a reply is under way, and may claim it. */
  private watcher?: (message: XmlElement) => boolean;
  /** The code with which each wanted device or box is being refused. */
  private refusals = new Map<string, MarklineError>();
  private printerCondition?: PrinterCondition;

  constructor(
    channel: Channel<XmlElement>,
    host: SessionHost,
    readonly standing: Standing,
  ) {
    super(channel, host);
    this.holdings = new Holdings(channel, standing);
  }

  async open(): Promise<void> {
    const { standing, channel } = this;
    this.greeting = await awaitGreeting(channel);
    this.holdings.clientId = this.greeting.clientId;
    const inherited = await standing.takeInheritedId();
    if (standing.opened.size + standing.joined.size > 0) {
      this.replaying = true;
      standing.gap = await resume(channel, standing, this.greeting);
      if (standing.gap === undefined) {
        standing.remember(this.greeting.clientId);
        return;
      }
      if (!this.hadInput()) standing.gap = undefined;
    }
    this.replaying = false;
    standing.abandon(inherited);
    // Each is taken off first: a printer may hang up after `disconnect`, and must not be sent it for ever.
    for (let oldId; (oldId = standing.abandoned.shift()) !== undefined;) {
      if (oldId !== this.greeting.clientId) await disconnect(channel, oldId);
    }
  }

  /** Opens what is wanted and closes the rest. What is refused is tried again later. */
  override async upkeep(): Promise<void> {
    const { standing, holdings } = this;
    const wanted = this.wantedDevices();
    for (const id of standing.opened.keys())
      if (!wanted.some((device) => device.id === id)) await holdings.close(id);
    for (const id of standing.joined) if (!standing.boxes.has(id)) await unlessRefused(holdings.leave(id));
    const refusals = new Map<string, MarklineError>();
    const attempt = (source: string, work: Promise<unknown>): Promise<unknown> =>
      work.catch((error: unknown) => {
        if (!hasCode(error, 'DEVICE_REFUSED')) throw error;
        refusals.set(source, error);
      });
    for (const device of wanted) await attempt(device.id, this.use(device));
    for (const [id, { details }] of standing.boxes) {
      if (!standing.joined.has(id)) await attempt(COMMBOX, holdings.join(id, details));
    }
    this.reportRefusals(refusals);
    if (standing.gap !== undefined) this.reportGap(standing.gap);
    standing.gap = undefined;
    await super.upkeep();
  }

  ping(): Promise<unknown> {
    return unlessRefused(ask(this.channel, PING));
  }

  async leave(): Promise<void> {
    const { clientId } = this.standing;
    if (clientId === undefined) {
      for (const id of this.standing.opened.keys()) await this.holdings.close(id);
      return;
    }
    await disconnect(this.channel, clientId);
    this.standing.forget();
  }

  adminInfo(): Promise<XmlElement> {
    return demand(this.channel, {
      root: 'admin_info',
      subject: 'admin_info',
      preparatory: true,
      mayBeIgnored: true,
    });
  }

  /** Opens a device unless it is open. */
  async use(device: Peripheral): Promise<void> {
    const prefix = this.standing.prefixes.get(device.id);
    if (!(await this.holdings.open(device)) || !prefix) return;
    const data = writeValues({ type: 'setprefix', keycodes: prefix }, 'keycodes');
    await this.channel.write({ bytes: encode(this.deviceData(device.id, data)), preparatory: true });
    await this.channel.until(() => false, ERROR_WINDOW_MS);
  }

  async submit({ kind, deviceId, document, timeout, jobId, preparatory }: Job): Promise<Response> {
    const { standing } = this;
    await this.use({ id: deviceId, type: kind === 'print' ? 'type_printer' : 'type_display' });
    const data = [
      leaf('type', kind),
      leaf('timeout', timeout),
      leaf('printjobid', jobId),
      element(`${kind}data`, {}, [DOCUMENT_PLACE]),
    ];
    const matches = (reply: XmlElement): boolean => {
      if (field(reply.child('data'), 'type') !== 'onxmlresult') return false;
      const echoed = field(reply.child('data'), 'printjobid');
      if (echoed) standing.namesResults = true;
      // A printer works in order, so an earlier job's result cannot follow this one's.
      if (echoed === jobId && !preparatory) standing.owingResults.delete(deviceId);
      return !jobId || echoed === jobId || (!echoed && !standing.owingResults.has(deviceId));
    };
    try {
      const request = {
        ...this.deviceData(deviceId, data),
        document,
        timeout: timeout + this.channel.timeout,
        preparatory,
        matches,
      };
      return readResponse(findAll((await ask(this.channel, request)).children, 'response')[0]);
    } catch (error) {
      // Opening it again lets a late result, which may have no id, pass before the next request.
      if (error instanceof ConnectionLost || isRefusal(error, 'DEVICE_NOT_OPEN'))
        standing.opened.set(deviceId, undefined);
      // A status request that met silence has outlived its own short timeout. A pulled cable causes many.
      if (error instanceof ConnectionLost && kind === 'print' && !(preparatory && error.kind === 'silent'))
        standing.owingResults.add(deviceId);
      throw error;
    }
  }

  /** Sends an operation that has no answer of its own. With `reply`, resolves to that event's payload. */
  async call(device: Peripheral, data: XmlChildren, reply?: string): Promise<object | undefined> {
    await this.use(device);
    const request = this.deviceData(device.id, data);
    const outcome: { error?: XmlElement; event?: DeviceEvent } = {};
    this.watcher = (message) => {
      // A script that fails in an operation is not told its sequence.
      const isScriptError =
        message.name === 'error' &&
        field(message, 'device_id') === device.id &&
        Number(field(message, 'sequence')) === 0;
      if (isScriptError || isErrorFor(message, request)) outcome.error ??= message;
      else if (reply !== undefined && message.textOf('device_id') === device.id) {
        const event = toEvent(message);
        if (event.topic === reply) outcome.event ??= event;
      }
      return outcome.error === message;
    };
    try {
      await this.channel.write({ bytes: encode(request) });
      const ms = reply === undefined ? ERROR_WINDOW_MS : this.channel.timeout;
      const isAnswered = await this.channel.until(() => (outcome.error ?? outcome.event) !== undefined, ms);
      // Only the answer to a later request proves that this one arrived.
      if (!isAnswered && reply === undefined) await this.confirmArrival();
    } finally {
      this.watcher = undefined;
    }
    if (outcome.error) {
      if (field(outcome.error, 'code') === 'DEVICE_NOT_OPEN') this.reopen(device.id);
      throw refusal(outcome.error, device.id);
    }
    if (reply !== undefined && !outcome.event) {
      throw outcomeUnknown(`${device.id} sent no ${quote(reply)} event within ${this.channel.timeout} ms`);
    }
    return outcome.event?.payload;
  }

  receive(message: XmlElement): void {
    if (isPingReply(message) || this.watcher?.(message)) return;
    if (message.name === 'error') {
      const error = refusal(message, field(message, 'device_id') || 'the printer');
      this.reportError(field(message, 'device_id') || undefined, error.message, readError(message));
      return;
    }
    const event = toEvent(message);
    if (event.topic === 'onxmlresult') {
      const jobId = field(message.child('data'), 'printjobid');
      const success = findAll(message.children, 'response')[0]?.attribute('success') ?? 'unknown';
      this.host.warn(
        `a result came that no request was waiting for: job ${quote(jobId)}, success ${quote(success)}`,
      );
    }
    this.host.events.publish(event);
  }

  protected override showCondition(condition: PrinterCondition | undefined): void {
    this.printerCondition = condition;
    const [source] = this.refusals.keys();
    if (source === undefined || condition?.ready === false) super.showCondition(condition);
    else this.host.setCondition({ level: 'warning', text: `cannot open ${source}` });
  }

  private async confirmArrival(): Promise<void> {
    await this.channel.exchange({
      bytes: encode(PING),
      preparatory: true,
      // An error that names no request goes to the watcher, since it may be the operation's.
      accept: (message) => (isPingReply(message) ? { result: undefined } : 'other'),
    });
  }

  private reopen(deviceId: string): void {
    this.standing.opened.delete(deviceId);
    this.host.requestUpkeep();
  }

  private deviceData(deviceId: string, data: XmlChildren): Request {
    return { root: 'device_data', sequence: this.standing.nextSequence(), deviceId, data, subject: deviceId };
  }

  private isNew(dataId: number): boolean {
    const { standing } = this;
    if (this.replaying && dataId <= standing.receivedId) return false;
    if (this.replaying && dataId > standing.receivedId + 1 && this.hadInput()) {
      this.reportGap(`the printer's numbering skipped ${dataId - standing.receivedId - 1} of its messages`);
    }
    this.replaying = false;
    standing.receivedId = dataId;
    return true;
  }

  private hadInput(): boolean {
    const { boxes } = this.standing;
    return (
      boxes.size > 0 ||
      this.wantedDevices().some(({ type }) => type !== 'type_printer' && type !== 'type_display')
    );
  }

  private wantedDevices(): Peripheral[] {
    const wanted = new Map(
      [...this.standing.devices].map(([id, { details }]) => [`${id} ${details}`, { id, type: details }]),
    );
    for (const { source, events } of this.host.events.subscribers) {
      const { id, type } =
        source ?? (events.has('status') ? { id: LOCAL_PRINTER, type: 'type_printer' } : {});
      if (id !== undefined && type !== undefined) wanted.set(`${id} ${type}`, { id, type });
    }
    return [...wanted.values()];
  }

  private reportRefusals(refusals: Map<string, MarklineError>): void {
    for (const [source, { message, cause }] of refusals) {
      if (this.refusals.get(source)?.message === message || typeof cause !== 'object' || cause === null)
        continue;
      this.reportError(source, `${message} Trying again by itself.`, cause);
    }
    this.refusals = refusals;
    this.showCondition(this.printerCondition);
    if (refusals.size > 0) this.upkeepLater();
  }

  private reportError(source: string | undefined, text: string, report: object): void {
    const code = 'code' in report ? String(report.code) : '';
    this.host.warn(text);
    this.host.events.publish({
      topic: 'error',
      payload: { ...report, description: describeCode(code) },
      source,
    });
  }

  private reportGap(reason: string): void {
    this.host.warn(`input made while the connection was down may be lost: ${reason}`);
    this.host.events.publish({ topic: 'gap', payload: { reason } });
  }
}
