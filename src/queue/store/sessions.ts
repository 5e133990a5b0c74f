/** Those who print from one queue. A label that was about to be sent by one who is gone is unknown. */
import { randomBytes } from 'node:crypto';
import * as v from 'valibot';
import type { Label } from './labels';
import { endLabel } from './outcomes';
import { jsonAt } from './rows';
import type { Sheet } from './sheet';

/** One who has labels under way and has not written for this long may be gone. */
export const LEASE_MS = 12_000;
export const BEAT_MS = 4000;

const holdSchema = v.object({ job: v.number(), address: v.optional(v.string()) });

/** A job that a printer has begun. It is a stored format. */
export type Hold = v.InferOutput<typeof holdSchema>;

export interface Session {
  readonly token: string;
  /** The same after a restart, so that it need not wait for its own lease. */
  readonly owner: string;
}

export interface SeenSession extends Session {
  /** Since it last wrote. */
  readonly age: number;
  readonly holds: readonly Hold[];
}

export const newSession = (owner: string): Session => ({ token: randomBytes(6).toString('hex'), owner });

export async function sessionsOf({ query, dialect, queue }: Sheet): Promise<SeenSession[]> {
  const rows = await query(
    `SELECT token, owner, holds, abs(time - ${dialect.now}) AS age FROM markline_sessions WHERE queue = ?`,
    queue,
  );
  return rows.map((row) => ({
    token: String(row.token),
    owner: String(row.owner),
    age: Number(row.age),
    holds: jsonAt(v.array(holdSchema), row, 'holds'),
  }));
}

export async function enrol({ query, dialect, queue }: Sheet, { token, owner }: Session): Promise<void> {
  await query(
    `INSERT INTO markline_sessions VALUES (?, ?, ?, ${dialect.now}, '[]')
      ON CONFLICT (queue, token) DO UPDATE SET time = excluded.time`,
    ...[queue, token, owner],
  );
}

/** Resolves to false if it has been taken for gone. */
export async function renew(
  { query, dialect, queue }: Sheet,
  { token }: Session,
  holds: readonly Hold[],
): Promise<boolean> {
  const rows = await query(
    `UPDATE markline_sessions SET time = ${dialect.now}, holds = ? WHERE queue = ? AND token = ? RETURNING token`,
    ...[JSON.stringify(holds), queue, token],
  );
  return rows.length > 0;
}

export function sendingOf(sheet: Sheet, condition = 'true', ...values: string[]): Promise<Label[]> {
  return sheet.labelsWhere('markline_labels_sending', `state = 'sending' AND ${condition}`, ...values);
}

/** Resolves to the labels that it has left, which are unknown now. */
export async function strikeOff(sheet: Sheet, token: string, problem: string): Promise<Label[]> {
  const labels = await sendingOf(sheet, 'session = ?', token);
  await sheet.load(labels.map(({ job }) => job));
  for (const label of labels) endLabel(sheet, label, { state: 'unknown', problem });
  await sheet.query('DELETE FROM markline_sessions WHERE queue = ? AND token = ?', sheet.queue, token);
  return labels;
}
