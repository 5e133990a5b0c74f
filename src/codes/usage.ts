/** Keeps tests away from real codes, and a rehearsal's copies of them away from products. */
import { invalidInput, quote } from '../errors';
import type { CodePool } from './pool';
import type { Books } from './store/books';
import { enrol, gatewaysOf, strikeOff } from './store/gateways';

/** Who gets the codes. Only a feeder knows whether that is a simulator. */
export type Taker = 'flow' | 'device' | 'simulator';

/** Notes in the ledger what it is deployed as. One from format 1 does not know what its codes were used for. */
export function declareUse(pool: CodePool): Promise<void> {
  return pool.transact(async (books) => {
    const { usage } = books.standing;
    if (!pool.isForReal) return usage === 'real' ? undefined : strikeOff(books, pool.gateway);
    await enrol(books, pool.gateway);
    if (usage === 'earlier') await books.useAs('real');
  });
}

async function whyNoTest(pool: CodePool, books: Books, taker: Taker): Promise<string | undefined> {
  const isReal = books.standing.usage === 'real';
  const gateways = await gatewaysOf(books);
  // A test pool that was tried on a real coder may still serve its flow.
  if (isReal && (taker === 'simulator' || gateways.length > 0)) return 'has handed out codes for real';
  if (pool.isForReal) return 'belongs to a pool that is no test pool';
  const other = pool.file === undefined ? gateways.find(({ id }) => id !== pool.gateway.id) : undefined;
  return other && `is a production pool on the gateway ${quote(other.name)}`;
}

/** Resolves to whether the taker's claims are real ones. Throws `INVALID_INPUT` if it may have none. */
export async function admit(pool: CodePool, books: Books, taker: Taker): Promise<boolean> {
  if (taker === 'simulator' || (taker === 'flow' && pool.isTest)) {
    const why = await whyNoTest(pool, books, taker);
    if (why === undefined) return false;
    throw invalidInput(
      `${taker === 'flow' ? 'this is a test pool' : 'the device is simulated'}, and the ledger of ${pool.label} ${why}. ` +
        'Give the test pool a ledger of its own.',
    );
  }
  if (books.standing.usage === 'rehearsal')
    throw invalidInput(
      `the ledger of ${pool.label} got GS1 codes for a test that another pool has too, so they would be printed twice. ` +
        'Use that pool, or give this one a new ledger.',
    );
  if (!pool.isTest) await enrol(books, pool.gateway);
  return true;
}
