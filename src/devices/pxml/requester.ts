import { badReply, unlessRefused } from '../../errors';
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
  readonly #password: string | undefined;

  constructor(
    readonly channel: Channel<PxmlMessage>,
    private readonly ids: RequestIds,
    password: string | undefined,
  ) {
    this.#password = password;
  }

  /** `onReply` runs before any later message is handled, which the promise's callbacks do not. */
  ask(request: Request, onReply?: (message: PxmlMessage) => void): Promise<XmlElement> {
    return this.exchange(request, this.ids.next(), onReply).then(({ body }) => body);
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
      if (message.body.attribute('result') !== 'success') refused = refusal(message.body, true);
      return 'part';
    };
    const bytes = Buffer.concat([told.bytes, probe.bytes]);
    const shown = told.shown && Buffer.concat([told.shown, probe.bytes]);
    await this.channel.exchange({ id, bytes, shown, timeout, accept }).catch((error: unknown) => {
      throw refused ?? error;
    });
    if (refused) throw refused;
  }

  /** The first request, which shows whether the printer echoes ids. */
  async greet(): Promise<void> {
    const { requestId } = await this.exchange(PROBE, this.ids.next());
    this.echoesIds = requestId !== undefined;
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

  /** Takes a further part of the reply that is being collected. */
  takePart(message: PxmlMessage): boolean {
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
    const accept = (message: PxmlMessage): Verdict<PxmlMessage> => {
      if (!this.answers(message, id, request)) return this.takePart(message) ? 'part' : 'other';
      const { body } = message;
      if (body.name === 'ack' && body.attribute('result') !== 'success') {
        throw body.attribute('result') === 'fail'
          ? refusal(body, request.secured)
          : badReply('its result is neither success nor fail');
      }
      if (isExpected(body, request)) {
        onReply?.(message);
        return { result: message };
      }
      // A printer may acknowledge a request before it answers it.
      if (body.name === 'ack') return 'other';
      throw badReply(`<${body.name}> came where <${request.expects.filter(Boolean).join('><')}> was due`);
    };
    return this.channel.exchange({ id, accept, bulk: request.bulk, ...this.encode(request, id) });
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
