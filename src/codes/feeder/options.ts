import * as v from 'valibot';
import type { InputOf } from '../../actions/action';
import { choice, flag, name, wholeNumber } from '../../actions/fields';
import { batchField } from '../fields';

export const MAX_LOOKAHEAD = 10_000;

export const feederSettings = {
  group: v.optional(name),
  object: name,
  content: v.optional(name),
  job: v.optional(name),
  batch: batchField,
  lookahead: v.optional(wholeNumber(1, MAX_LOOKAHEAD), 100),
  frameSize: v.optional(wholeNumber(1, MAX_LOOKAHEAD), 20),
  lowAt: v.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER), 1000),
  onRepeat: v.optional(choice(['stop', 'warn']), 'stop'),
  autoStart: v.optional(flag, true),
};

export interface FeederOptions extends InputOf<typeof feederSettings> {
  /** Tells apart devices that have no serial number; the client's name by default. */
  readonly address?: string;
  /** Tells feeders apart. One with the same owner takes over at once, as after a crash. */
  readonly owner?: string;
  /** Its owner in a ledger of format 1, if that was another. */
  readonly formerOwner?: string;
  /** The device is a simulator, which only a test pool may feed. */
  readonly simulated?: boolean;
}
