import { badReply, CHECK_BEFORE_RESENDING, MarklineError, unlessRefused } from '../../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../link/limits';
import type { Channel, Outgoing, Verdict } from '../../link/protocol';
import type { RequestIds } from '../../link/request-ids';
import { MASK } from '../../link/wire';
import { element, type XmlElement } from '../../xml';
import { encodeRequest, type PxmlMessage } from './messages';
import { childAnyCase, refusal } from './replies';

export interface Request {
  readonly body: XmlElement;
  /** The reply's element and, where one name serves several replies, the child that tells them apart. */
  readonly expects: readonly [name: string, child?: string];
  /** Changes the printer, so it carries the password. No other request exposes it. */
  readonly secured?: boolean;
  readonly preparatory?: boolean;
  readonly bulk?: boolean;
  /** Some printers lack it, so silence is not waited out once the printer has answered a later request. */
  readonly optional?: boolean;
}

/** The printer has answered a later request, but not this one. */
export class Ignored extends MarklineError {
  constructor({ secured }: Request) {
    const remedy = secured ? CHECK_BEFORE_RESENDING : 'Its model or firmware probably lacks this.';
    super('OUTCOME_UNKNOWN', `no answer came, though the printer answers other requests. ${remedy}`);
  }
}

export function unlessIgnored<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof Ignored) return undefined;
    throw error;
  });
}

/** Resolves to nothing when the printer refuses the request or ignores it. */
export function unlessLacking<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return unlessIgnored(unlessRefused(request));
}

export const ACK = ['ack'] as const;

export function getRequest(section: string, type: string, child?: string): Request {
  return { body: element(section, {}, [element('get', { type })]), expects: [section, child] };
}

/** Every PXML version answers this, and it changes nothing. */
export const PROBE: Request = { ...getRequest('info', 'server'), preparatory: true };

/** Sections that the printer also sends unasked, and then without an id. */
const UNSOLICITED = new Set(['status', 'setting']);

const QUIET_MS = 150;
/** The silence after which a probe follows a request, to tell a printer that ignores it from a dead link. */
const CHASE_MS = 1000;
const MAX_REPLY_PARTS = 10_000;

/** The messages of one reply that spans several. */
class Parts {
  readonly bodies: XmlElement[] = [];
  private size = 0;

  constructor(
    readonly id: string,
    readonly request: Request,
  ) {}

  get overflowed(): boolean {
    return this.bodies.length > MAX_REPLY_PARTS || this.size > MAX_FRAME_BYTES;
  }

  add({ body, size }: PxmlMessage): void {
    if (this.overflowed) return;
    this.size += size;
    this.bodies.push(body);
  }
}

/** Sends requests on one connection and finds their replies among the events. */
export class Requester {
  /** False for PXML 1.0, which has no `requestID`. */
  private echoesIds = true;
  private collecting?: Parts;
  /** The latest probe that followed a request. Its answer may come after that request's. */
  private chaser?: string;
  /** Absent if the printer does not tell. */
  version?: number;
  readonly #password: string | undefined;

  constructor(
    readonly channel: Channel<PxmlMessage>,
    private readonly ids: RequestIds,
    password: string | undefined,
  ) {
    this.#password = password;
  }

  /** `onReply` runs before any later message is handled, which the promise's callbacks do not. */
  async ask(request: Request, onReply?: (message: PxmlMessage) => void): Promise<XmlElement> {
    return (await this.exchange(request, this.ids.next(), onReply)).body;
  }

  /** Refuses what the printer's version lacks, which it might ignore. */
  require(what: string, version: number): void {
    if (this.version === undefined || this.version >= version) return;
    const text = `${what} needs PXML ${version}, but the printer has ${this.version.toFixed(1)}. Update its firmware.`;
    throw new MarklineError('DEVICE_REFUSED', text, { message: 'Settings Not Valid' });
  }

  /**
   * Sends a request that is answered only when it is refused. A probe follows it, whose answer shows
   * that no refusal is coming.
   */
  async tell(body: XmlElement, timeout?: number): Promise<void> {
    const request = { body, expects: ACK, secured: true };
    const [id, probeId] = [this.ids.next(), this.ids.next()];
    const [told, probe] = [this.encode(request, id), this.encode(PROBE, probeId)];
    let refused: Error | undefined;
    const accept = (message: PxmlMessage): Verdict<undefined> => {
      if (message.body.name !== 'ack' || !this.answers(message, id, request)) {
        return this.answers(message, probeId, PROBE) ? { result: undefined } : 'other';
      }
      if (message.body.attribute('result') !== 'success') refused = refusal(message.body, request.secured);
      return 'part';
    };
    const bytes = Buffer.concat([told.bytes, probe.bytes]);
    const shown = told.shown && Buffer.concat([told.shown, probe.bytes]);
    await this.channel.exchange({ id, bytes, shown, timeout, accept }).catch((error: unknown) => {
      throw refused ?? error;
    });
    if (refused) throw refused;
  }

  /** The first request, which shows the version, and whether the printer echoes ids. */
  async greet(): Promise<void> {
    const { requestId, body } = await this.exchange(PROBE, this.ids.next());
    this.echoesIds = requestId !== undefined;
    this.version = parseFloat(childAnyCase(body, 'server')?.attribute('pxmlVersion') ?? '') || undefined;
  }

  /**
   * Asks for a reply that may span several messages. The manuals mention a flag on the last one but
   * never show it. So this waits while parts keep coming, then sends a second request: the printer
   * answers from one queue, and that answer marks the end.
   */
  async collect(request: Request, looksComplete: (parts: XmlElement[]) => boolean): Promise<XmlElement[]> {
    const parts = new Parts(this.ids.next(), request);
    this.collecting = parts;
    try {
      await this.exchange(request, parts.id, (message) => parts.add(message));
      let seen = 0;
      while (seen < parts.bodies.length && !looksComplete(parts.bodies)) {
        seen = parts.bodies.length;
        await this.channel.until(() => parts.bodies.length > seen, QUIET_MS);
      }
      await unlessRefused(this.ask({ ...PROBE, bulk: request.bulk }));
    } finally {
      this.collecting = undefined;
    }
    if (parts.overflowed)
      throw badReply(`it is larger than ${MAX_FRAME_TEXT} or ${MAX_REPLY_PARTS} messages`);
    return parts.bodies;
  }

  /** Takes what no request waits for, but one has caused. */
  takeLeftover(message: PxmlMessage): boolean {
    const { body, requestId } = message;
    // The manuals promise one after some replies.
    if (body.name === 'ack' && body.attribute('result') === 'success' && (requestId ?? '0') === '0')
      return true;
    return this.answersChaser(message) || this.takePart(message);
  }

  private answersChaser(message: PxmlMessage): boolean {
    if (this.chaser === undefined) return false;
    if (message.body.name === 'ack') return message.requestId === this.chaser;
    return this.answers(message, this.chaser, PROBE);
  }

  /** Takes a further part of the reply that is being collected. */
  private takePart(message: PxmlMessage): boolean {
    const parts = this.collecting;
    if (!parts || parts.overflowed || !this.answers(message, parts.id, parts.request)) return false;
    if (!isExpected(message.body, parts.request)) return false;
    parts.add(message);
    return true;
  }

  private exchange(
    request: Request,
    id: string,
    onReply?: (message: PxmlMessage) => void,
  ): Promise<PxmlMessage> {
    let chaser = '';
    let isPassedOver = false;
    let looseAck: PxmlMessage | undefined;
    const accept = (message: PxmlMessage): Verdict<PxmlMessage> => {
      if (this.chaser === chaser && this.answersChaser(message)) {
        if (looseAck) return { result: looseAck };
        if (request.optional) throw new Ignored(request);
        isPassedOver = true;
        return 'other';
      }
      if (!this.answers(message, id, request)) return this.takePart(message) ? 'part' : 'other';
      const { body } = message;
      if (body.name === 'ack' && body.attribute('result') !== 'success') {
        throw body.attribute('result') === 'fail'
          ? refusal(body, request.secured)
          : badReply('its result is neither success nor fail');
      }
      // It may be left over from an earlier request. If so, a refusal of this one comes before the probe's answer.
      if (body.name === 'ack' && isExpected(body, request) && message.requestId !== id) {
        looseAck = message;
        if (isPassedOver) return { result: message };
        chase();
        return 'part';
      }
      if (isExpected(body, request)) {
        onReply?.(message);
        return { result: message };
      }
      // A printer may acknowledge a request before it answers it.
      if (body.name === 'ack') return 'other';
      throw badReply(`<${body.name}> came where <${request.expects.filter(Boolean).join('><')}> was due`);
    };
    const chase = (): void => {
      if (chaser) return;
      this.chaser = chaser = this.ids.next();
      // A failed write ends the connection, and the exchange with it.
      this.channel.write(this.encode(PROBE, chaser)).catch(() => undefined);
    };
    const onSilence = (): unknown => (this.channel.isReceiving ? timer?.refresh() : chase());
    const isProbe = request.body === PROBE.body;
    const timer = isProbe ? undefined : setTimeout(onSilence, Math.min(CHASE_MS, this.channel.timeout / 4));
    const ifUnanswered = (): Error | undefined => (isPassedOver ? new Ignored(request) : undefined);
    return this.channel
      .exchange({ id, accept, ifUnanswered, bulk: request.bulk, ...this.encode(request, id) })
      .finally(() => clearTimeout(timer));
  }

  private encode({ body, secured, preparatory }: Request, id: string): Outgoing {
    const password = secured ? this.#password : undefined;
    const shown = password === undefined ? undefined : encodeRequest(body, id, MASK);
    return { bytes: encodeRequest(body, id, password), shown, preparatory };
  }

  private answers({ requestId, body }: PxmlMessage, id: string, request: Request): boolean {
    if (requestId === id) return true;
    if (requestId !== undefined && requestId !== '0') return false;
    // A request that the printer could not parse has no id to echo, and only one is ever outstanding.
    if (body.name === 'ack') return true;
    const mayBeEvent = requestId === undefined && this.echoesIds && UNSOLICITED.has(body.name);
    return !mayBeEvent && isExpected(body, request);
  }
}

function isExpected(body: XmlElement, { expects: [name, child] }: Request): boolean {
  return body.name === name && (child === undefined || childAnyCase(body, child) !== undefined);
}
