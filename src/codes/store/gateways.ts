/** The gateways that have a ledger as a production pool. Each has a claim log that only it can read. */
import type { Books } from './books';

export interface Gateway {
  /** The same after a restart. */
  readonly id: string;
  /** For people. */
  readonly name: string;
}

export async function enrol({ query, pool }: Books, { id, name }: Gateway): Promise<void> {
  await query('INSERT INTO markline_gateways VALUES (?, ?, ?) ON CONFLICT DO NOTHING', pool, id, name);
}

export async function strikeOff({ query, pool }: Books, { id }: Gateway): Promise<void> {
  await query('DELETE FROM markline_gateways WHERE pool = ? AND id = ?', pool, id);
}

export async function gatewaysOf({ query, pool }: Books): Promise<Gateway[]> {
  const rows = await query('SELECT id, name FROM markline_gateways WHERE pool = ? ORDER BY id', pool);
  return rows.map(({ id, name }) => ({ id: String(id), name: String(name) }));
}
