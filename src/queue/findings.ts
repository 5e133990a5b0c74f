/** An unknown label whose code has passed a reader is printed, and needs no person. */
import type { CodePool } from '../codes/pool';
import { isVerified } from '../codes/store/books';
import { MAX_AT_ONCE } from './limits';
import { isUndecided } from './store/labels';
import type { OpenStore } from './store/open-store';

const ADOPTED_AT_ONCE = 500;
/** More are adopted when a person next decides on their job. */
const MAX_CONSIDERED = 100_000;

export class Findings {
  private readonly considered = new Set<string>();

  constructor(
    private readonly pool: CodePool,
    private readonly store: OpenStore,
  ) {}

  /** The codes of unknown labels, which a reader may have seen. */
  consider(codes: readonly string[]): void {
    for (const code of codes) if (this.considered.size < MAX_CONSIDERED) this.considered.add(code);
  }

  /** Resolves to whether more is left. */
  async adopt(): Promise<boolean> {
    const codes = [...this.considered].slice(0, ADOPTED_AT_ONCE);
    // One that is considered again meanwhile may have been read since.
    for (const code of codes) this.considered.delete(code);
    await this.adoptAmong(codes).catch((error: unknown) => {
      this.consider(codes);
      throw error;
    });
    return this.considered.size > 0;
  }

  /** For reads that this process has not heard of: those of another gateway, or from before a restart. */
  async adoptIn(job: number): Promise<void> {
    const labels = await this.store.look((sheet) =>
      sheet.unprinted(job, 'unknown', MAX_AT_ONCE, ['AND reprint IS NULL']),
    );
    await this.adoptAmong(labels.flatMap(({ code }) => code ?? []));
  }

  private async adoptAmong(codes: readonly string[]): Promise<void> {
    if (codes.length === 0) return;
    const { verified, identity } = await this.pool.transactAtOnce(async (books) => ({
      verified: (await books.find(codes)).filter(isVerified).map(({ code }) => code),
      identity: books.standing.uid,
    }));
    if (verified.length === 0) return;
    await this.store.write(async (sheet) => {
      const labels = await sheet.labelsWhere(
        'markline_labels_by_code',
        `code IS NOT NULL AND code ${sheet.dialect.inList} AND pool = ?`,
        ...[verified, identity],
      );
      const unknown = labels.filter((label) => label.state === 'unknown' && isUndecided(label));
      for (const job of await sheet.load(unknown.map((label) => label.job))) job.isUntold = true;
      for (const label of unknown)
        sheet.change(label, {
          state: 'printed',
          evidence: 'reader',
          problem: null,
          owed: null,
          isUntold: true,
        });
    });
  }
}
