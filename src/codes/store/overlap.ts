/** Finds the codes of an import that another pool has too. */
import { invalidInput, quote } from '../../errors';
import { type Books, BY_CODE, type Transact } from './books';
import { DRY, IMPORT_LEASE_MS } from './intake';
import type { NewCode } from './twins';

interface OtherPool {
  readonly id: number;
  readonly name: string;
  /** Its codes go on no real product. */
  readonly isTest: boolean;
  /** Reaches its database. */
  readonly through: Neighbour;
}

/** A pool that is deployed beside the importing one. */
export interface Neighbour {
  readonly label: string;
  readonly isTest: boolean;
  readonly read: Transact;
  readonly transactAtOnce: Transact;
}

/** An import under way counts, so that of two at once at least one sees the other. */
async function sharedWith(books: Books, pool: number, codes: readonly NewCode[]): Promise<NewCode[]> {
  const { query, dialect } = books;
  const counts = `seq + 0 <= (SELECT CASE WHEN importer NOT LIKE '${DRY}%'
    AND abs(importer_time - ${dialect.now}) <= ${IMPORT_LEASE_MS} THEN ${Number.MAX_SAFE_INTEGER} ELSE mark END
    FROM markline_pools WHERE id = ?)`;
  const plain = await query(
    `SELECT code AS name FROM markline_codes ${dialect.through(BY_CODE)}
      WHERE pool = ? AND code ${dialect.inList} AND ${counts}`,
    ...[pool, codes.flatMap(({ code, gs1 }) => (gs1 ? [] : code)), pool],
  );
  const named = await query(
    `SELECT name FROM markline_gs1 ${dialect.through('markline_gs1_by_name')}
      WHERE name ${dialect.inList} AND pool + 0 = ? AND ${counts}`,
    ...[codes.flatMap(({ gs1 }) => gs1?.text ?? []), pool, pool],
  );
  const found = new Set([...plain, ...named].map(({ name }) => name));
  return codes.filter(({ code, gs1 }) => found.has(gs1?.text ?? code));
}

/** A test pool may have real GS1 codes, if it can never hand them out for real. */
function keepForTests({ id, isTest, through }: OtherPool): Promise<boolean> {
  if (!isTest) return Promise.resolve(false);
  return through.transactAtOnce(async ({ query }) => {
    const sql = "UPDATE markline_pools SET usage = 'rehearsal' WHERE id = ? AND usage <> 'real' RETURNING id";
    return (await query(sql, id)).length > 0;
  });
}

/** One import's comparison with the other pools of its database, and with those deployed beside it. */
export class Overlap {
  /** How many of its codes another pool has. */
  shared = 0;
  private readonly byPool = new Map<string, number>();
  private readonly unread = new Set<string>();
  private others?: { readonly pools: OtherPool[]; readonly own: OtherPool };

  constructor(
    private readonly own: Neighbour,
    private readonly neighbours: () => readonly Neighbour[],
    private readonly isDryRun = false,
  ) {}

  get warnings(): string[] {
    return [
      ...Array.from(
        this.byPool,
        ([name, count]) =>
          `${count} of these codes are in the pool ${quote(name)} too, and may be printed from both. ` +
          'That is right only for the serial numbers of different products.',
      ),
      ...Array.from(
        this.unread,
        (name) => `the pool ${quote(name)} could not be read, so it may hold the same codes.`,
      ),
    ];
  }

  readonly inspect = async (codes: readonly NewCode[]): Promise<void> => {
    const { pools, own } = (this.others ??= await this.findOthers());
    const all = new Set<NewCode>();
    for (const other of pools.filter((pool) => !this.unread.has(pool.name))) {
      const { id, name, through } = other;
      const shared = await through
        .read((books) => sharedWith(books, id, codes))
        .catch(() => void this.unread.add(name));
      if (!shared?.length) continue;
      // One in ten plain numbers of 20 digits looks like an SSCC, but not all of a list do.
      const whole = codes.every(({ gs1 }) => gs1) ? shared[0] : shared.find(({ gs1 }) => gs1?.isCertain);
      if (whole && !(await this.mayShare(own, other)))
        throw invalidInput(
          `${quote(whole.code)} is in the pool ${quote(name)} already, or is being added to it, as are at least ${shared.length} of these codes ` +
            'in all. A GS1 code may be in only one pool, or it would be printed twice. No code was added.',
        );
      this.byPool.set(name, (this.byPool.get(name) ?? 0) + shared.length);
      for (const code of shared) all.add(code);
    }
    this.shared += all.size;
  };

  private async mayShare(own: OtherPool, other: OtherPool): Promise<boolean> {
    if (this.isDryRun) return own.isTest || other.isTest;
    return (await keepForTests(own)) || keepForTests(other);
  }

  private async findOthers(): Promise<{ pools: OtherPool[]; own: OtherPool }> {
    const { read } = this.own;
    const { rows, standing } = await read(async (books) => ({
      rows: await books.query('SELECT id, uid, name, usage FROM markline_pools'),
      standing: books.standing,
    }));
    const seen = new Set(rows.map(({ uid }) => uid));
    const pools: OtherPool[] = rows
      .filter(({ uid }) => uid !== standing.uid)
      .map(({ id, name, usage }) => ({
        id: Number(id),
        name: String(name),
        isTest: usage === 'test' || usage === 'rehearsal',
        through: this.own,
      }));
    const visit = async (through: Neighbour): Promise<void> => {
      const { label, isTest, read } = through;
      const { id, uid, usage } = await read((books) => Promise.resolve(books.standing));
      if (!seen.has(uid)) pools.push({ id, name: label, isTest: isTest && usage !== 'real', through });
      seen.add(uid);
    };
    await Promise.all(this.neighbours().map((one) => visit(one).catch(() => this.unread.add(one.label))));
    const isTest = this.own.isTest && standing.usage !== 'real';
    return { pools, own: { id: standing.id, name: this.own.label, isTest, through: this.own } };
  }
}
