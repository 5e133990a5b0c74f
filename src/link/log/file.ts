import { createHash } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  statSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as v from 'valibot';
import { entrySchema, type LogEntry, type Open, openSchema } from './entry';

export const MAX_LOG_BYTES = 2 * 1024 * 1024;
const TAIL_BYTES = 64 * 1024;
const LINES_PER_TURN = 1000;

const withOpen = v.object({ open: openSchema });

/** The hash keeps ids apart that differ only in case, or in what a file name cannot hold. */
export function logPath(folder: string, id: string): string {
  const hash = createHash('sha256').update(id).digest('hex').slice(0, 8);
  return join(folder, `${id.replace(/[^\w-]+/g, '_').slice(0, 60)}-${hash}.jsonl`);
}

/** Nothing for a line that is torn or damaged. */
function parseLine<Output>(schema: v.GenericSchema<unknown, Output>, line: string): Output | undefined {
  try {
    return v.parse(schema, JSON.parse(line));
  } catch {
    return undefined;
  }
}

function readTail(path: string, length: number): string {
  const descriptor = openSync(path, 'r');
  try {
    const start = Math.max(0, fstatSync(descriptor).size - length);
    const bytes = Buffer.alloc(length);
    return bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}

function isMissing(error: unknown): boolean {
  return error instanceof Error && 'code' in error && (error.code === 'ENOENT' || error.code === 'ENOTDIR');
}

/**
 * JSON lines. A full file becomes `FILE.1`, and a new one begins. Writes are rare, so they are synchronous, and
 * no descriptor is kept between them.
 */
export class LogFile {
  constructor(
    readonly path: string,
    private readonly maxBytes = MAX_LOG_BYTES,
  ) {}

  /** Throws if the disk refuses. */
  append(entries: readonly LogEntry[], open: Open | undefined): void {
    const lines = entries.map((entry, at) => (at === entries.length - 1 ? { ...entry, open } : entry));
    const text = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
    mkdirSync(dirname(this.path), { recursive: true });
    const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    const isFull = size >= this.maxBytes;
    if (isFull) renameSync(this.path, `${this.path}.1`);
    const isTorn = !isFull && size > 0 && readTail(this.path, 1) !== '\n';
    appendFileSync(this.path, isTorn ? `\n${text}` : text, { mode: 0o600 });
  }

  /** What was open at the last write that can be read. */
  lastOpen(): Open | undefined {
    for (const path of [this.path, `${this.path}.1`]) {
      try {
        for (const line of readTail(path, TAIL_BYTES).split('\n').reverse()) {
          const found = parseLine(withOpen, line);
          if (found) return found.open;
        }
      } catch {
        // There is none yet, or the first write will tell what is wrong with it.
      }
    }
    return undefined;
  }

  /** Every line that can be read, oldest first. */
  async read(): Promise<LogEntry[]> {
    let lines: string[] = [];
    // The newer one first: a rotation in between then repeats lines, and hides none.
    for (const path of [this.path, `${this.path}.1`]) {
      try {
        lines = (await readFile(path, 'utf8')).split('\n').concat(lines);
      } catch (error) {
        if (!isMissing(error)) throw error;
      }
    }
    const entries: LogEntry[] = [];
    for (const [at, line] of lines.entries()) {
      if (at % LINES_PER_TURN === LINES_PER_TURN - 1) await nextTurn();
      const entry = parseLine(entrySchema, line);
      if (entry) entries.push(entry);
    }
    return entries;
  }
}
