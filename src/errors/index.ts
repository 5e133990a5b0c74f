/**
 * - `INVALID_INPUT`: refused before anything was written.
 * - `NOT_SENT`: never reached the device, so it is safe to send again.
 * - `DEVICE_REFUSED`: the device said no.
 * - `PRINT_FAILED`: the device took the job and reported a failure.
 * - `OUTCOME_UNKNOWN`: written, but no answer came; sending again may act twice.
 * - `BAD_REPLY`: the answer could not be read; sending again may act twice.
 */
export type ErrorCode =
  'INVALID_INPUT' | 'NOT_SENT' | 'DEVICE_REFUSED' | 'PRINT_FAILED' | 'OUTCOME_UNKNOWN' | 'BAD_REPLY';

export class MarklineError extends Error {
  override readonly name = 'MarklineError';

  /** `cause` holds the device's own codes, as plain data. */
  constructor(
    readonly code: ErrorCode,
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }

  /** The same failure with more words around it. */
  reworded(message: string): MarklineError {
    return new MarklineError(this.code, message, this.cause);
  }
}

/** Ends whatever was under way on a connection. The link decides which code that amounts to. */
export class ConnectionLost extends Error {
  override readonly name = 'ConnectionLost';

  constructor(
    reason: string,
    readonly kind: 'broken' | 'silent' | 'garbled' = 'broken',
  ) {
    super(reason);
  }
}

export const CHECK_BEFORE_RESENDING =
  'It may have been carried out: check the device before sending it again.';

export function hasCode(error: unknown, code: ErrorCode): error is MarklineError {
  return error instanceof MarklineError && error.code === code;
}

export function invalidInput(message: string): MarklineError {
  return new MarklineError('INVALID_INPUT', message);
}

export function badReply(problem: string): MarklineError {
  return new MarklineError(
    'BAD_REPLY',
    `the answer could not be read: ${problem}. ${CHECK_BEFORE_RESENDING}`,
  );
}

export function outcomeUnknown(problem: string, cause?: unknown): MarklineError {
  return new MarklineError('OUTCOME_UNKNOWN', `${problem}. ${CHECK_BEFORE_RESENDING}`, cause);
}

export function notSent(reason: string): MarklineError {
  return new MarklineError('NOT_SENT', `not sent, because ${reason}. It is safe to send it again.`);
}

/** A failure's text without the advice for a message that can be sent again. */
export function reasonOf(error: unknown): string {
  return messageOf(error).replace(/^.*?not sent, because |\. It is safe to send it again\.$/g, '');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Resolves to nothing when the device refuses; any other failure still throws. */
export async function unlessRefused<Result>(request: Promise<Result>): Promise<Result | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasCode(error, 'DEVICE_REFUSED')) return undefined;
    throw error;
  }
}

const MAX_QUOTED_LENGTH = 120;

/** Shows foreign text in an error: on one line, with control characters visible, and not too long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}
