import * as v from 'valibot';
import type { InputOf } from '../../actions/action';
import { choice, flag, name, wholeNumber } from '../../actions/fields';

export const MAX_LOOKAHEAD = 10_000;

export const feederSettings = {
  group: v.optional(name),
  object: name,
  content: v.optional(name),
  job: v.optional(name),
  lookahead: v.optional(wholeNumber(1, MAX_LOOKAHEAD), 100),
  frameSize: v.optional(wholeNumber(1, MAX_LOOKAHEAD), 20),
  lowAt: v.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER), 1000),
  onRepeat: v.optional(choice(['stop', 'warn']), 'stop'),
  autoStart: v.optional(flag, true),
};

export interface FeederOptions extends InputOf<typeof feederSettings> {
  /** Tells devices apart in a shared ledger; the client's name by default. */
  readonly address?: string;
  /** Tells feeders apart. One with the same owner takes over at once, as after a crash. */
  readonly owner?: string;
}
