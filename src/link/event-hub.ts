import { messageOf } from '../errors';

export interface DeviceEvent {
  readonly topic: string;
  readonly payload: object;
  /** The peripheral that it comes from, for a device that has several. */
  readonly source?: string;
}

export type EventListener = (event: DeviceEvent) => void;

export interface Interest {
  /** The topics wanted; none means all. */
  readonly events?: readonly string[];
  /** For events that a device sends per identifier, such as REA-PI's `GENERICEVENT`. */
  readonly identifiers?: readonly string[];
  /** One of the device's peripherals, such as an ePOS scanner. The events of the others are left out. */
  readonly source?: { readonly id: string; readonly type?: string };
}

export interface Subscriber {
  /** Empty means all. */
  readonly events: ReadonlySet<string>;
  readonly identifiers: readonly string[];
  readonly source: Interest['source'];
}

interface Member extends Subscriber {
  readonly listener: EventListener;
  /** The last `connection` state that it was told. */
  told?: string;
  /** The states that it has been told on this connection. */
  readonly knows: Set<string>;
}

/** Hands a device's events to its subscribers. What the device is asked for is derived from them. */
export class EventHub {
  private readonly members = new Set<Member>();
  private readonly states = new Map<string, DeviceEvent>();

  constructor(private readonly warn: (text: string) => void) {}

  get subscribers(): Iterable<Subscriber> {
    return this.members;
  }

  add({ events = [], identifiers = [], source }: Interest, listener: EventListener): () => void {
    const member: Member = { events: new Set(events), identifiers, source, listener, knows: new Set() };
    this.members.add(member);
    return () => this.members.delete(member);
  }

  /** An event that reports a `state` is kept, so that later subscribers learn that state too. */
  publish(event: DeviceEvent, state?: string): void {
    if (state !== undefined) this.states.set(state, event);
    let wanting: Member | undefined;
    for (const member of this.members) {
      if (state !== undefined) member.knows.add(state);
      if (!wants(member, event)) continue;
      if (wanting) this.deliver(wanting, copyEvent(event));
      wanting = member;
    }
    // Only the last listener may have the original: a listener is free to change what it gets.
    if (wanting) this.deliver(wanting, state === undefined ? event : copyEvent(event));
  }

  forget(state: string): void {
    this.states.delete(state);
  }

  /** Tells everyone who has not heard it yet. Every subscriber gets this, whatever its topics. */
  announce(state: 'connected' | 'disconnected', reason?: string): void {
    if (state === 'disconnected') this.states.clear();
    for (const member of this.members) {
      for (const [name, event] of this.states) {
        if (!member.knows.has(name) && wants(member, event)) this.deliver(member, copyEvent(event));
        member.knows.add(name);
      }
      if (member.told === state) continue;
      member.told = state;
      this.deliver(member, { topic: 'connection', payload: reason ? { state, reason } : { state } });
    }
  }

  clear(): void {
    this.members.clear();
  }

  private deliver(member: Member, event: DeviceEvent): void {
    try {
      member.listener(event);
    } catch (error) {
      this.warn(`a listener for ${event.topic} failed: ${messageOf(error)}`);
    }
  }
}

function wants({ events, identifiers, source }: Subscriber, event: DeviceEvent): boolean {
  const { topic, payload } = event;
  if (source && event.source !== undefined && event.source !== source.id) return false;
  if (events.size > 0 && !events.has(topic)) return false;
  if (identifiers.length === 0 || !('identifier' in payload)) return true;
  return identifiers.some((identifier) => identifier === payload.identifier);
}

function copyEvent(event: DeviceEvent): DeviceEvent {
  return { ...event, payload: copyObject(event.payload) };
}

function copyObject(source: object): object {
  if (Array.isArray(source)) return source.map(copyValue);
  return Object.fromEntries(Object.entries(source).map(([key, value]) => [key, copyValue(value)]));
}

// Unlike structuredClone, this keeps a Buffer a Buffer.
function copyValue(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  return Buffer.isBuffer(value) ? Buffer.from(value) : copyObject(value);
}
