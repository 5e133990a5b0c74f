/** Sorts out the GS1 codes of an import that the pool has already, in any spelling. */
import { type Identity, sameElements } from '../../gs1';
import type { Books } from './books';

export interface NewCode {
  readonly code: string;
  readonly gs1?: Identity;
}

export interface Sifted {
  readonly fresh: NewCode[];
  /** Those that have other fields or values than the free code which the pool keeps. */
  readonly differing: NewCode[];
}

/** A code that was voided before it was ever handed out gives way to one with other data: its correction. */
export async function siftTwins(books: Books, given: readonly NewCode[]): Promise<Sifted> {
  const named = await books.withGs1Names(given.flatMap(({ gs1 }) => gs1?.text ?? []));
  const nameAt = new Map(named.map(({ seq, name }) => [Number(seq), name]));
  const rows =
    named.length === 0
      ? []
      : await books.query(
          `SELECT seq, code, state, CASE WHEN state <> 'voided' OR seen > 0 THEN 1 ELSE (SELECT count(*) FROM markline_history AS h
            WHERE h.pool = c.pool AND h.seq = c.seq AND h.state <> 'voided') END AS uses
            FROM markline_codes AS c WHERE pool = ? AND seq ${books.dialect.inList}`,
          ...[books.pool, [...nameAt.keys()]],
        );
  const twins = new Map<unknown, { code: string; isFree: boolean; isSpare: boolean }[]>();
  for (const { seq, code, state, uses } of rows) {
    const name = nameAt.get(Number(seq));
    const twin = { code: String(code), isFree: state === 'free', isSpare: Number(uses) === 0 };
    twins.set(name, [...(twins.get(name) ?? []), twin]);
  }
  const sifted: Sifted = { fresh: [], differing: [] };
  for (const one of given) {
    const { code, gs1 } = one;
    const kept = twins.get(gs1?.text)?.find((twin) => !twin.isSpare || sameElements(twin.code, code));
    if (kept?.isFree && !sameElements(kept.code, code)) sifted.differing.push(one);
    if (kept) continue;
    sifted.fresh.push(one);
    if (gs1) twins.set(gs1.text, [{ code, isFree: true, isSpare: false }]);
  }
  return sifted;
}
