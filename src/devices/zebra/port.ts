import { ConnectionLost, messageOf } from '../../errors';
import type { Address } from '../../link/protocol';
import { CLOSED } from '../../link/request-queue';
import type { Wire } from '../../link/wire';
import type { Question } from './questions';
import { type Patience, Talk } from './talk';

/** Those that were let go, and that the printer has not closed yet. */
export const MAX_LEAVING = 8;
/** Between two pieces of work a socket that is older than this makes way for other senders. */
const TURN_MS = 2000;

/** The printer's one port. It serves one sender at a time, so a socket is open only while there is work. */
export class Port {
  /** Counts the sockets. While it stays the same, nothing was lost on the way. */
  generation = 0;
  /** Counts what was written that changes the printer. */
  commitments = 0;

  private talk?: Talk;
  private leaving: Talk[] = [];
  private holders = 0;
  private isClosed = false;

  constructor(
    private readonly locate: () => Promise<Address>,
    private readonly wire: Wire,
    private readonly timeout: number,
  ) {}

  /** Keeps the socket from one question to the next. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    this.holders++;
    try {
      return await work();
    } finally {
      this.holders--;
      const letGo = (): void => {
        if (this.holders === 0) this.talk?.letGo(this.timeout);
      };
      if (performance.now() - (this.talk?.openedAt ?? 0) > TURN_MS) letGo();
      else setImmediate(letGo);
    }
  }

  async ask<Answer>(
    question: Question<Answer>,
    patience: Patience = { timeout: this.timeout },
  ): Promise<Answer> {
    const talk = this.talk?.isOpen ? this.talk : await this.dial(Math.min(patience.timeout, this.timeout));
    return talk.ask(question, patience);
  }

  /** Whether the socket that gave the last answer is still there, so that the printer is known to serve it. */
  get isServed(): boolean {
    return this.talk?.isOpen === true;
  }

  /** Writes what has no answer, right after a question. */
  tell(data: Buffer | string, shown?: string): void {
    if (!this.talk?.isOpen) throw new ConnectionLost('the printer has hung up');
    this.commitments++;
    const bytes = typeof data === 'string' ? Buffer.from(`${data}\r\n`) : data;
    this.talk.write(bytes, shown === undefined ? undefined : Buffer.from(shown));
  }

  /** Takes back what earlier sockets have not delivered. */
  discard(reason: string): void {
    for (const talk of this.leaving.splice(0)) talk.close(reason, talk.isOwing);
  }

  close(): void {
    this.isClosed = true;
    for (const talk of [this.talk, ...this.leaving.splice(0)]) talk?.close(CLOSED);
  }

  private async dial(timeout: number): Promise<Talk> {
    const address = await this.locate().catch((error: unknown) => {
      throw new ConnectionLost(messageOf(error));
    });
    if (this.isClosed) throw new ConnectionLost(CLOSED);
    this.leaving = [...this.leaving, this.talk ?? []].flat().filter(({ isClosed }) => !isClosed);
    if (this.leaving.length > MAX_LEAVING)
      (this.leaving.find(({ isOwing }) => !isOwing) ?? this.leaving[0])?.close(
        'newer connections have followed it',
      );
    this.generation++;
    const talk = (this.talk = new Talk(address, this.wire));
    // A printer may need seconds for its side of TLS.
    await talk.opened(address.tls ? this.timeout : timeout);
    return talk;
  }
}
