import type { Budget } from '../actions/action';
import type { Condition } from './device-client';
import type { EventListener, Interest } from './event-hub';
import type { LinkState } from './link';
import type { Wire } from './wire';

/** What is needed of any family's client. */
export interface Client {
  readonly name: string;
  readonly state: LinkState;
  readonly reason?: string;
  readonly condition?: Condition;
  readonly queued: number;
  /** Absent when no request to it carries data. */
  readonly queueBudget?: Budget;
  readonly wire: Wire;
  connect(): void;
  subscribe(interest: Interest, listener: EventListener): () => void;
  close(): Promise<void>;
  on(event: 'state', listener: (state: LinkState, reason: string | undefined) => void): unknown;
  on(event: 'condition', listener: () => void): unknown;
  on(event: 'warning', listener: (text: string) => void): unknown;
  off(event: 'state', listener: () => void): unknown;
}
