import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../errors';
import type { WireRecord } from './wire';

/** A line of a trace file. Bytes stand as `text` when they are UTF-8, and otherwise as `base64`. */
export interface TraceLine extends Omit<WireRecord, 'time' | 'bytes'> {
  readonly time: string;
  readonly text?: string;
  readonly base64?: string;
}

export const MAX_TRACE_BYTES = 50 * 1024 * 1024;

export function toTraceLine({ time, bytes, ...rest }: WireRecord): TraceLine {
  const content =
    bytes && (isUtf8(bytes) ? { text: bytes.toString() } : { base64: bytes.toString('base64') });
  return { time: new Date(time).toISOString(), ...rest, ...content };
}

/**
 * Appends records as JSON lines. A full file becomes `FILE.1`, and a new one begins. Writes are
 * synchronous, so the last bytes before a crash are there and nothing piles up in memory.
 */
export class TraceFile {
  private descriptor?: number;
  private size = 0;

  /** Throws if the file cannot be opened. A later failure ends the trace, and is told to `onFailure`. */
  constructor(
    readonly path: string,
    private readonly onFailure: (text: string) => void,
    private readonly maxBytes = MAX_TRACE_BYTES,
  ) {
    mkdirSync(dirname(path), { recursive: true });
    this.open();
  }

  readonly write = (record: WireRecord): void => {
    if (this.descriptor === undefined) return;
    try {
      this.size += writeSync(this.descriptor, `${JSON.stringify(toTraceLine(record))}\n`);
      if (this.size < this.maxBytes) return;
      this.close();
      renameSync(this.path, `${this.path}.1`);
      this.open();
    } catch (error) {
      this.close();
      this.onFailure(`the trace in ${this.path} has stopped: ${messageOf(error)}`);
    }
  };

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): void {
    this.descriptor = openSync(this.path, 'a', 0o600);
    this.size = fstatSync(this.descriptor).size;
  }
}
