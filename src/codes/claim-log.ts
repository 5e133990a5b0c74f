/** A second list of the codes handed out for real, outside the ledger. It shows a ledger that has gone back in time. */
import { createReadStream } from 'node:fs';
import { access, appendFile, constants, type FileHandle, mkdir, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import * as v from 'valibot';
import { MarklineError, messageOf } from '../errors';
import { errorCodeOf } from '../store/database';
import type { Witness } from './store/standing';

const lineSchema = v.object({
  /** The claim's time in the ledger's history. */
  time: v.number(),
  /** How many of the ledger's codes were not free before these. A jump shows claims that the log lacks. */
  used: v.number(),
  /** How many ms after `time` the line was written. */
  lag: v.number(),
  codes: v.pipe(v.array(v.string()), v.nonEmpty()),
});

/** One line of the file, as JSON. It is a stored format. */
export type LoggedClaim = Readonly<v.InferOutput<typeof lineSchema>>;

const CODES_PER_LINE = 20;
/** Holds two of the longest lines. */
const WINDOW_BYTES = 128 * 1024;
const FIRST_SAMPLE_BYTES = 256;
/** How long after its last line a file may have changed, and still be the one that was written to. */
const WRITING_MS = 250;

/** Nothing for a line that a power cut has torn. */
function parseLine(text: string): LoggedClaim | undefined {
  try {
    return v.parse(lineSchema, JSON.parse(text));
  } catch {
    return undefined;
  }
}

async function lastLineBefore(file: FileHandle, end: number): Promise<LoggedClaim | undefined> {
  const length = Math.min(end, WINDOW_BYTES);
  const { buffer } = await file.read(Buffer.alloc(length), 0, length, end - length);
  const line = buffer.toString().split('\n').findLast(parseLine);
  return line === undefined ? undefined : parseLine(line);
}

const witnessOf = ({ codes, time }: Pick<LoggedClaim, 'codes' | 'time'>): Witness => ({
  code: codes.at(-1) ?? '',
  time,
});

export class ClaimLog {
  /** The latest claim, which the ledger must still have. Without a file it lasts as long as the process. */
  witness?: Witness;
  /** Its latest write has. */
  hasFailed = false;
  private unwritten: Omit<LoggedClaim, 'lag'>[] = [];
  private writing: Promise<unknown> = Promise.resolve();

  constructor(public file: string | undefined) {}

  /** Resolves to why there will be no file, on a system that is read-only by design. */
  async prepare(): Promise<string | undefined> {
    const { file } = this;
    if (file === undefined) return undefined;
    try {
      await mkdir(dirname(file), { recursive: true });
      await access(dirname(file), constants.W_OK);
      return undefined;
    } catch (error) {
      if (!['EROFS', 'EACCES', 'EPERM'].includes(errorCodeOf(error))) throw this.failure(error);
      this.file = undefined;
      return `the claim log cannot be kept (${messageOf(error)}), so a restored ledger may go unnoticed after a restart.`;
    }
  }

  /** Claims from the newest back to the oldest, ever further apart, so that their number hardly grows with age. */
  async samples(): Promise<Witness[]> {
    await this.writing;
    const lines = await this.reading(async (file) => {
      const { size } = await file.stat();
      const found = [await lastLineBefore(file, size)];
      for (let back = FIRST_SAMPLE_BYTES; back < size; back *= 2)
        found.push(await lastLineBefore(file, size - back));
      return found;
    });
    const samples = (lines ?? []).flatMap((line) => (line ? witnessOf(line) : []));
    if (this.unwritten.length === 0) this.witness = samples[0] ?? this.witness;
    return samples;
  }

  /** Resolves once the codes are on disk. If that fails they are kept for `flush`. */
  append(time: number, usedAfter: number, codes: readonly string[]): Promise<void> {
    this.witness = witnessOf({ time, codes: codes.slice(-1) });
    if (this.file === undefined) return Promise.resolve();
    for (let at = 0; at < codes.length; at += CODES_PER_LINE)
      this.unwritten.push({
        time,
        used: usedAfter - codes.length + at,
        codes: codes.slice(at, at + CODES_PER_LINE),
      });
    return this.flush();
  }

  flush(): Promise<void> {
    const written = this.writing.then(() => this.write());
    this.writing = written.then(
      () => (this.hasFailed = false),
      () => (this.hasFailed = true),
    );
    return written;
  }

  async *claims(): AsyncGenerator<LoggedClaim> {
    if (this.file === undefined || !(await stat(this.file).catch(() => undefined))) return;
    const input = createReadStream(this.file);
    try {
      for await (const text of createInterface({ input })) {
        const line = parseLine(text);
        if (line) yield line;
      }
    } catch (error) {
      throw this.failure(error);
    } finally {
      input.destroy();
    }
  }

  /** False for a file that was copied or put back since, and may itself be an old one. */
  async isOriginal(): Promise<boolean> {
    const isOriginal = await this.reading(async (file) => {
      const { size, ctimeMs } = await file.stat();
      const last = await lastLineBefore(file, size);
      return last !== undefined && ctimeMs - (last.time + last.lag) < WRITING_MS;
    });
    return isOriginal ?? false;
  }

  private async write(): Promise<void> {
    const { file, unwritten } = this;
    const count = unwritten.length;
    if (file === undefined || count === 0) return;
    // Each line begins with the line break, so that a torn one does not spoil the next.
    const text = unwritten
      .map((line) => `\n${JSON.stringify({ ...line, lag: Date.now() - line.time })}`)
      .join('');
    const write = (): Promise<void> => appendFile(file, text, { flag: 'as' });
    try {
      await write().catch(() => mkdir(dirname(file), { recursive: true }).then(write));
    } catch (error) {
      throw this.failure(error);
    }
    unwritten.splice(0, count);
  }

  /** Nothing, if there is no file. */
  private async reading<Result>(work: (file: FileHandle) => Promise<Result>): Promise<Result | undefined> {
    if (this.file === undefined) return undefined;
    let file: FileHandle | undefined;
    try {
      return await work((file = await open(this.file)));
    } catch (error) {
      if (errorCodeOf(error) === 'ENOENT') return undefined;
      throw this.failure(error);
    } finally {
      await file?.close();
    }
  }

  private failure(error: unknown): MarklineError {
    const problem = `the claim log ${this.file ?? ''} failed (${messageOf(error)}). Check the file and its disk.`;
    return new MarklineError('NOT_SENT', `${problem} No code was handed out.`, { code: errorCodeOf(error) });
  }
}
