import { hasCode } from '../../src/errors';

/** How a node's messages ended while flows were stopping, when the nodes that would hear of it may be gone. */
export class StopTally {
  private notSent = 0;
  private unknown = 0;
  private otherwise = 0;
  private finished = 0;

  get failures(): number {
    return this.notSent + this.unknown + this.otherwise;
  }

  addFinished(): void {
    this.finished++;
  }

  addFailure(error: Error): void {
    if (hasCode(error, 'NOT_SENT')) this.notSent++;
    else if (hasCode(error, 'OUTCOME_UNKNOWN') || hasCode(error, 'BAD_REPLY')) this.unknown++;
    else this.otherwise++;
  }

  /** A line for the log, if there is anything to tell. */
  describe(): string | undefined {
    const total = this.failures + this.finished;
    if (total === 0) return undefined;
    return (
      `${total} ${total === 1 ? 'message' : 'messages'} ended while the flow was stopping: ` +
      `${this.notSent} not sent, ${this.unknown} with unknown outcome, ${this.finished} finished` +
      `${this.otherwise > 0 ? `, ${this.otherwise} failed otherwise` : ''}. ` +
      'Their errors and results may have reached no other node.'
    );
  }
}
