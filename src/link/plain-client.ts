import { EventEmitter } from 'node:events';
import type { ClientEvents } from './device-client';
import { EventHub, type EventListener, type Interest } from './event-hub';
import type { LinkState } from './link';
import { Wire } from './wire';

const MAX_WARNINGS = 50;

/** The state and the events of a client whose device has no handshake and no subscriptions, so needs no `Link`. */
export abstract class PlainClient extends EventEmitter<ClientEvents> {
  readonly wire = new Wire();
  state: LinkState = 'idle';
  /** Why it is not connected, with the remedy. */
  reason?: string;
  protected readonly hub = new EventHub((text) => this.warn(text));
  /** Each text comes once, until this is cleared. */
  protected readonly warned = new Set<string>();

  protected constructor(readonly name: string) {
    super();
    this.setMaxListeners(0);
  }

  abstract connect(): void;

  /** Listens to events until the returned function is called. */
  subscribe(interest: Interest, listener: EventListener): () => void {
    const remove = this.hub.add(interest, listener);
    this.connect();
    queueMicrotask(() => this.announce());
    return remove;
  }

  protected enter(state: LinkState, reason?: string): void {
    if (this.state === 'closed') return;
    this.reason = reason;
    if (state === this.state) return;
    this.state = state;
    this.emit('state', state, reason);
    this.announce();
  }

  protected warn(text: string): void {
    if (this.warned.has(text) || this.warned.size >= MAX_WARNINGS) return;
    this.warned.add(text);
    this.emit('warning', `${this.name}: ${text}`);
  }

  protected forgetListeners(): void {
    this.hub.clear();
    this.removeAllListeners();
  }

  private announce(): void {
    if (this.state === 'connected' || this.state === 'disconnected')
      this.hub.announce(this.state, this.reason);
  }
}
