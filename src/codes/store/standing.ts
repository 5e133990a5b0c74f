/** What a ledger knows of itself. Every transaction begins by reading it. */
import * as v from 'valibot';
import { MarklineError } from '../../errors';
import { type Query, textAt } from '../../store/database';
import type { PoolKey } from './schema';

/**
 * `real`: it has handed out a code for real, which it never forgets. `test`: it was last filled or used as a test
 * pool. `earlier`: it handed out codes in format 1, which did not say what for. `rehearsal`: a test
 * pool with GS1 codes that another pool has too, so it can never be used for real.
 */
const USAGES = ['new', 'test', 'earlier', 'rehearsal', 'real'] as const;
export type Usage = (typeof USAGES)[number];

const holdSchema = v.object({
  /** What showed that codes which the ledger calls free may have been used. */
  evidence: v.string(),
  /** How many codes were not free then. */
  used: v.number(),
  /** The last of its free codes that was found on a device. */
  seen: v.optional(v.string()),
  /** The gateways that have run `recover` since. */
  recovered: v.optional(v.array(v.string())),
});

/** While a ledger is on hold nothing is claimed. It is a stored format. */
export type Hold = Readonly<v.InferOutput<typeof holdSchema>>;

export interface Standing extends PoolKey {
  /** Codes above it belong to an import that is not complete. */
  mark: number;
  usage: Usage;
  hold?: Hold;
  /** False if it lacks the claim that it was asked for. */
  readonly isWitnessed: boolean;
}

/** A claim that is known from outside the ledger, by its last code and its time in the history. */
export interface Witness {
  readonly code: string;
  readonly time: number;
}

const REMEMBERS = `SELECT 1 FROM markline_history WHERE pool = ? AND time + 0 = ?
  AND seq = (SELECT seq FROM markline_codes WHERE pool = ? AND code = ?)`;

/** Nothing, if the row is gone or is another pool's now. It looks for the witness too, to save a round trip. */
export async function readStanding(
  query: Query,
  key: PoolKey,
  witness?: Witness,
): Promise<Standing | undefined> {
  const [row] = await query(
    `SELECT mark, usage, hold${witness ? `, (${REMEMBERS} LIMIT 1) AS known` : ''} FROM markline_pools WHERE id = ? AND uid = ?`,
    ...(witness ? [key.id, witness.time, key.id, witness.code] : []),
    ...[key.id, key.uid],
  );
  if (!row) return undefined;
  const hold = textAt(row, 'hold');
  return {
    ...key,
    mark: Number(row.mark),
    isWitnessed: !witness || row.known !== null,
    usage: USAGES.find((usage) => usage === row.usage) ?? 'real',
    hold: hold === null ? undefined : v.parse(holdSchema, JSON.parse(hold)),
  };
}

export async function remembers(query: Query, pool: number, { code, time }: Witness): Promise<boolean> {
  return (await query(REMEMBERS, pool, time, pool, code)).length > 0;
}

export function onHold({ evidence, recovered }: Hold): MarklineError {
  return new MarklineError(
    'NOT_SENT',
    `the ledger is on hold, because it may have gone back in time: ${evidence}. ` +
      'Codes that it calls free may be on products, so none is claimed. ' +
      `To go on, run the action recover of a code ledger node${recovered ? ' on the other gateways too' : ''}.`,
    { hold: evidence },
  );
}
