import { MarklineError } from '../../errors';
import type { DeviceEvent } from '../../link/event-hub';

export const UNMARKED_EVENTS = ['MISSINGCONTENT', 'PRINTREJECTED'];

const REPORT_EVERY_MS = 5000;

/** Counts the products that the device let pass for lack of a code. */
export class UnmarkedProducts {
  /** Those that were reported, since the feeder was started or the job was loaded. */
  total = 0;
  private unreported = 0;
  private reportedAt = -Infinity;
  /** A product is at the head, and is still marked if a code comes in time. */
  private isOneWaiting = false;

  hear({ topic }: DeviceEvent): void {
    // A device that waits without limit rejects nothing: the product is lost when the next comes, or the job stops.
    const isLost =
      topic === 'PRINTREJECTED' ||
      (this.isOneWaiting && (topic === 'MISSINGCONTENT' || topic === 'JOBSTOPPED'));
    if (isLost) this.unreported++;
    if (topic !== 'READYFORNEXTCONTENT') this.isOneWaiting = topic === 'MISSINGCONTENT';
    if (topic === 'JOBSET') this.total = 0;
  }

  /** They were not this feeder's to mark. */
  discard(): void {
    this.unreported = 0;
  }

  /** The first are reported at once, and then the sum of each few seconds. */
  report(isLast = false): MarklineError | undefined {
    const { unreported: unmarked } = this;
    if (unmarked === 0 || (!isLast && performance.now() - this.reportedAt < REPORT_EVERY_MS))
      return undefined;
    const total = (this.total += unmarked);
    this.unreported = 0;
    this.reportedAt = performance.now();
    return new MarklineError(
      'PRINT_FAILED',
      `${unmarked === 1 ? 'a product' : `${unmarked} products`} passed unmarked for lack of a code, ${total} in all. ` +
        'Take them off the line. If the pool and the ledger were in order, raise lookahead.',
      { unmarked, total },
    );
  }
}
