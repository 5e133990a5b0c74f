/** A ledger from format 1 may have one GS1 code in two spellings, of which the spare one was voided unused. */
import { identityOf, sameElements } from '../../gs1';
import type { Books, StoredCode } from '../store/books';
import { withHistory } from '../store/records';

/** The code that a spare spelling stands for, locked. A reader spells it its own way, whichever was printed. */
export async function insteadOfSpare(books: Books, stored: StoredCode): Promise<StoredCode> {
  const name = stored.state === 'voided' ? identityOf(stored.code)?.text : undefined;
  const named = await books.withGs1Names(name === undefined ? [] : [name]);
  if (named.length < 2) return stored;
  const [record] = await withHistory(books, [stored]);
  if (record?.history.some(({ state }) => state === 'claimed') !== false) return stored;
  const twins = await books.at(named.map(({ seq }) => Number(seq)));
  return twins.find(({ code, state }) => state !== 'voided' && sameElements(code, stored.code)) ?? stored;
}
