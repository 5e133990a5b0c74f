/** Free codes that this gateway has handed out from another ledger, as after a change of a pool's store or file. */
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { quote } from '../errors';
import { identityOf } from '../gs1';
import { ClaimLog } from './claim-log';
import type { Books } from './store/books';

/** Samples of the claim logs beside this one, each with its log's name. */
export type OtherClaims = ReadonlyMap<string, string>;

export interface Stray {
  readonly code: string;
  /** A whole GS1 code, whereas a serial number may be another product's. */
  readonly isCertain: boolean;
  readonly evidence: string;
}

export async function otherClaims({ file }: ClaimLog): Promise<OtherClaims> {
  const claims = new Map<string, string>();
  if (file === undefined) return claims;
  for (const name of await readdir(dirname(file)).catch(() => [])) {
    if (!name.endsWith('.claims') || name === basename(file)) continue;
    // Its own pool reports a log that cannot be read.
    const samples = await new ClaimLog(join(dirname(file), name)).samples().catch(() => []);
    for (const { code } of samples) claims.set(code, name);
  }
  return claims;
}

export async function findStray(books: Books, claims: OtherClaims, from = 0): Promise<Stray | undefined> {
  const strays = [...(await books.recognise([...claims.keys()]))]
    .filter(([, { state, seq }]) => state === 'free' && seq >= from)
    .sort(([, one], [, other]) => other.seq - one.seq)
    .map(([code]) => ({
      code,
      isCertain: identityOf(code)?.isCertain === true,
      evidence: `${quote(code)} is free here, but the claim log ${claims.get(code) ?? ''} shows that another ledger has handed it out`,
    }));
  return strays.find(({ isCertain }) => isCertain) ?? strays[0];
}
