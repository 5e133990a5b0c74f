import * as v from 'valibot';
import { choice, wholeNumber } from '../actions/fields';
import type { CodePool } from '../codes/pool';
import type { Client } from '../link/client';
import { MAX_WAIT_MS } from '../link/options';
import { MAX_AHEAD } from './limits';

export const onUnknownField = choice(['continue', 'pause']);

export const queueSettings = {
  mode: v.optional(choice(['failover', 'share']), 'failover'),
  onUnknown: v.optional(onUnknownField, 'continue'),
  ahead: v.optional(wholeNumber(1, MAX_AHEAD), MAX_AHEAD),
  jobTimeout: v.optional(wholeNumber(1, MAX_WAIT_MS), 60_000),
  keepDays: v.optional(wholeNumber(1, 36_500), 90),
};

type Settings = v.ObjectSchema<typeof queueSettings, undefined>;
export type QueueSettings = v.InferOutput<Settings>;

export interface QueuePrinter {
  readonly client: Client;
  /** It gets only test codes, and no job that was added for real printers. */
  readonly simulated?: boolean;
  /** Gateways that give the same address take turns at the printer. */
  readonly address?: string;
}

export type QueueStoreOptions = (
  | { readonly store?: 'sqlite'; readonly file: string }
  | {
      readonly store: 'postgres';
      readonly url: string;
      /** Gateways that give the same name share the queue. */
      readonly storedAs?: string;
    }
) & {
  /** The file that shows a store which has gone back in time, or false. By default beside a SQLite file, else none. */
  readonly markFile?: string | false;
  /** How long to wait for a lock or a server, in ms. */
  readonly timeout?: number;
};

export type QueueOptions = QueueStoreOptions &
  v.InferInput<Settings> & {
    /** In the order of preference. A function is asked again and again, for printers that come and go. */
    readonly printers: readonly QueuePrinter[] | (() => readonly QueuePrinter[]);
    readonly pool?: CodePool;
    /** The same after a restart, and different for each user of one store. The host's name by default. */
    readonly owner?: string;
    /** Asked once, before the first label. A reason pauses the queue if labels wait in it. */
    readonly whyPauseAtStart?: () => string | undefined;
  };
