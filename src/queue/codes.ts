/** A queue's dealings with its pool. The two stores share no transaction, so each step can be finished later. */
import type { CodePool } from '../codes/pool';
import { QUEUE_CLAIM, SETTLED_FROM } from '../codes/states';
import { type Books, isProved, type StoredCode } from '../codes/store/books';
import { claim, claimedBy, giveBack, oldestFree } from '../codes/store/claims';
import type { Hold } from '../codes/store/standing';
import { admit } from '../codes/usage';
import { invalidInput, notSent, quote } from '../errors';
import { Findings } from './findings';
import type { QueuePrinter } from './options';
import type { Job } from './store/jobs';
import type { Label } from './store/labels';
import type { OpenStore } from './store/open-store';
import { type Session, sessionsOf } from './store/sessions';

export const ANY_BATCH = '*';
const SETTLED_AT_ONCE = 500;

const REASONS: Readonly<Record<string, string>> = {
  report: "the printer's report",
  counter: "the printer's counter",
  drained: 'drained: the buffer has emptied, but nothing was counted',
};

/** Labels whose codes get the same entry in the ledger. */
type Alike = [Label, ...Label[]];

export interface Sample {
  readonly pool: string;
  readonly codeBatch?: string;
  /** The next free one. */
  readonly code?: string;
}

function reasonOf({ reprint, resolution, evidence, problem }: Label): string | null {
  if (reprint !== null) return `reprinted as job ${reprint}`;
  if (resolution) return `resolved by a person${resolution.reason ? `: ${resolution.reason}` : ''}`;
  return REASONS[evidence ?? ''] ?? problem;
}

/** The import's batch for a job. A lot that only names the job selects nothing, unless the pool has batches. */
async function batchFor(books: Books, batch?: string, codeBatch?: string): Promise<string | undefined> {
  if (codeBatch !== undefined || batch === undefined) return codeBatch === ANY_BATCH ? undefined : codeBatch;
  if ((await books.batchNamed(batch)) !== undefined) return batch;
  if (!(await books.hasBatches())) return undefined;
  throw invalidInput(
    `the pool has batches, but none named ${quote(batch)}. Set codeBatch to the one that the codes come from, or to ${ANY_BATCH} for any.`,
  );
}

export const owedElsewhere = ({ job }: Label): string =>
  `job ${job} has codes of another pool, which has not been told what became of them. It will be when the queue has it again.`;

export class Codes {
  /** Claims may have been left that no label knows of. */
  needsSweep = true;
  /** Those that certainly never left this process. */
  private readonly unused = new Set<string>();
  readonly findings: Findings;

  constructor(
    private readonly pool: CodePool,
    private readonly store: OpenStore,
    private readonly session: Session,
    private readonly warn: (text: string) => void,
    /** Runs work while no claim is on its way to a label. */
    private readonly betweenTakes: (work: () => Promise<void>) => Promise<void>,
  ) {
    this.findings = new Findings(pool, store);
  }

  async identity(): Promise<string> {
    return (
      this.pool.ledger.standing?.uid ??
      this.pool.transactAtOnce(({ standing }) => Promise.resolve(standing.uid))
    );
  }

  /** For a new job. Throws `INVALID_INPUT` if the printers may have none of the pool's codes. */
  sample(isSimulated: boolean, batch?: string, given?: string): Promise<Sample> {
    return this.pool.transactAtOnce(async (books) => {
      await admit(this.pool, books, isSimulated ? 'simulator' : 'device');
      const codeBatch = await batchFor(books, batch, given);
      const [next] = await oldestFree(books, 1, await books.selectBatch(codeBatch));
      return { pool: books.standing.uid, codeBatch, code: next?.code };
    });
  }

  /** How many codes a batch has left, and what keeps them from being claimed. */
  stock(codeBatch: string | undefined): Promise<{ free: number; hold?: Hold }> {
    return this.pool.transactAtOnce(async (books) => ({
      free: (await books.counts(await books.selectBatch(codeBatch))).free,
      hold: books.standing.hold,
    }));
  }

  /** The pool's own spelling of a code, if it has it. */
  async spellingOf(text: string): Promise<string | undefined> {
    if (!this.pool.exists) return undefined;
    return (await this.pool.transactAtOnce((books) => books.recognise([text]))).get(text)?.code;
  }

  /** One code for each entry, up to the first job whose codes run out. Fails if there is none. */
  async claim(printer: QueuePrinter, jobs: readonly Job[]): Promise<string[]> {
    const work = async (books: Books): Promise<string[]> => {
      const isReal = await admit(this.pool, books, printer.simulated ? 'simulator' : 'device');
      const claimed: string[] = [];
      for (const job of new Set(jobs)) {
        const { pool, codeBatch } = job.terms;
        const count = jobs.filter((other) => other === job).length;
        const isOurs = pool === books.standing.uid;
        const noted = {
          device: printer.client.name,
          job: `queue job ${job.id}`,
          feeder: this.tag + this.session.token,
        };
        const batch = isOurs ? await books.selectBatch(codeBatch) : undefined;
        const codes = isOurs ? await claim(books, { ...noted, count, batch, isReal }) : [];
        claimed.push(...codes);
        if (codes.length === count) continue;
        if (claimed.length > 0) break;
        if (!isOurs)
          throw notSent(
            `job ${job.id} was added with another pool. Choose that one again, or cancel the job`,
          );
        throw notSent(
          `${this.pool.label} has no free code${codeBatch ? ` in the batch ${quote(codeBatch)}` : ''}`,
        );
      }
      if (books.handedOut.length > 0) books.handedOut = claimed;
      mayBeStored = true;
      return claimed;
    };
    let mayBeStored = false;
    return this.pool.transactAtOnce(work).catch((error: unknown) => {
      this.needsSweep ||= mayBeStored;
      throw error;
    });
  }

  noteUnused(codes: Iterable<string>): void {
    for (const code of codes) this.unused.add(code);
  }

  /** Frees the codes that were not sent, so that the next label has the next code. */
  async freeUnused(): Promise<void> {
    const codes = [...this.unused];
    if (codes.length === 0) return;
    // One try: a commit whose answer was lost may have let a later claim have them.
    this.unused.clear();
    await this.pool
      .transactAtOnce(async (books) => {
        const own = (await books.find(codes)).filter(
          ({ feeder }) => feeder === this.tag + this.session.token,
        );
        await giveBack(books, own, {});
      })
      .catch((error: unknown) => {
        this.needsSweep = true;
        throw error;
      });
  }

  /** Brings the ledger up to date. Resolves to whether more is left. */
  async catchUp(): Promise<boolean> {
    // A queue that has never had a serial job makes no ledger.
    if (!this.pool.exists && !this.pool.ledger.standing) return false;
    await this.freeUnused();
    const hasMore = await this.settle();
    const hasMoreFound = await this.findings.adopt();
    await this.warnOfOtherPool();
    await this.sweep();
    return hasMore || hasMoreFound;
  }

  private async settle(): Promise<boolean> {
    const identity = await this.identity();
    const labels = await this.store.look((sheet) =>
      sheet.labelsWhere(
        'markline_labels_owed',
        `pool = ? AND owed IS NOT NULL LIMIT ${SETTLED_AT_ONCE}`,
        identity,
      ),
    );
    if (labels.length === 0) return false;
    const groups = new Map<string, Alike>();
    for (const label of labels) {
      const key = JSON.stringify([label.job, label.owed, label.printer, reasonOf(label)]);
      if (!groups.get(key)?.push(label)) groups.set(key, [label]);
    }
    await this.pool.transactAtOnce(async (books) => {
      if (books.standing.uid !== identity) throw notSent('another ledger has taken the place of the pool');
      for (const group of groups.values()) await settleAlike(books, group);
    });
    await this.store.write(async ({ query, dialect, queue }) => {
      for (const group of groups.values())
        await query(
          `UPDATE markline_labels SET owed = NULL WHERE queue = ? AND job = ? AND n ${dialect.inList} AND owed = ?`,
          ...[queue, group[0].job, group.map(({ n }) => n), group[0].owed],
        );
    });
    this.findings.consider(labels.flatMap(({ owed, code }) => (owed === 'unknown' ? (code ?? []) : [])));
    return labels.length === SETTLED_AT_ONCE;
  }

  private async warnOfOtherPool(): Promise<void> {
    if (!this.needsSweep) return;
    const identity = await this.identity();
    const [owing] = await this.store.look((sheet) =>
      sheet.labelsWhere('markline_labels_owed', 'owed IS NOT NULL AND pool <> ? LIMIT 1', identity),
    );
    if (owing) this.warn(owedElsewhere(owing));
  }

  /** Settles the claims that a crash or a failure has left between the two stores. */
  private async sweep(): Promise<void> {
    if (!this.needsSweep || !this.store.standing) return;
    this.needsSweep = false;
    try {
      // In this order: one who is gone after the claim was seen can no longer send it.
      const claims = await this.pool.read((books) => claimedBy(books, this.tag));
      if (claims.length > 0) await this.betweenTakes(() => this.settleLost(claims));
    } catch (error) {
      this.needsSweep = true;
      throw error;
    }
  }

  private async settleLost(claims: StoredCode[]): Promise<void> {
    await this.freeUnused();
    const { lost, mayBePrinted } = await this.findLost(claims);
    if (lost.length === 0) return;
    await this.pool.transactAtOnce(async (books) => {
      const tagAt = new Map(lost.map(({ seq, feeder }) => [seq, feeder]));
      const still = (await books.at([...tagAt.keys()])).filter(
        ({ seq, feeder }) => feeder === tagAt.get(seq),
      );
      const reason = mayBePrinted ? 'the queue was put back to an earlier state' : 'claimed, but never sent';
      await books.move(still, mayBePrinted ? 'unknown' : 'voided', { reason });
    });
  }

  private async findLost(claims: StoredCode[]): Promise<{ lost: StoredCode[]; mayBePrinted: boolean }> {
    const identity = await this.identity();
    return this.store.write(async (sheet) => {
      const others = (await sessionsOf(sheet)).filter(({ token }) => token !== this.session.token);
      const labels = await sheet.labelsWhere(
        'markline_labels_by_code',
        `code IS NOT NULL AND code ${sheet.dialect.inList} AND pool = ?`,
        claims.map(({ code }) => code),
        identity,
      );
      const isKnown = ({ code, feeder }: StoredCode): boolean =>
        others.some(({ token }) => feeder === this.tag + token) ||
        labels.some((label) => label.code === code);
      return {
        lost: claims.filter((claimed) => !isKnown(claimed)),
        mayBePrinted: this.store.hasGoneBack || sheet.standing.pause?.isHold === true,
      };
    });
  }

  /** How the ledger names this queue's claims. A session's token follows. It is a stored format. */
  private get tag(): string {
    return `${QUEUE_CLAIM}${this.store.standing?.uid ?? ''} `;
  }
}

/** What was settled meanwhile stays, unless the label's fate can follow it. Only a person overrules a reader. */
async function settleAlike(books: Books, labels: Alike): Promise<void> {
  const [first] = labels;
  if (!first.owed) return;
  const { owed, printer, job } = first;
  const stored = await books.find(labels.flatMap(({ code }) => code ?? []));
  const isDecision = first.reprint !== null || first.resolution !== null;
  const movable = stored.filter(
    (code) => SETTLED_FROM[owed].includes(code.state) && (isDecision || !isProved(code)),
  );
  await books.move(movable, owed, { device: printer, job: `queue job ${job}`, reason: reasonOf(first) });
}
