import { ByteBuffer } from '../../link/byte-buffer';
import { quote } from '../../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../link/limits';

export const MAX_HEADER_BYTES = 1024;
const LINE_FEED = 0x0a;

export interface FrameSink {
  /** The one line that comes before the first frame. */
  greeting(line: string): void;
  frame(body: Buffer): void;
}

/** One buffer, because a device ignores a frame whose header and body come in separate segments. */
export function frame(xml: string): Buffer {
  return Buffer.from(`Content-Length: ${Buffer.byteLength(xml)}\n\n${xml}`);
}

/** Reads the greeting, then `Content-Length` frames. It throws at garbage: a lost length cannot be found again. */
export class ReapiFramer {
  private readonly buffer = new ByteBuffer();
  private expecting: 'greeting' | 'header' | 'body' = 'greeting';
  private headerBytes = 0;
  private bodyLength?: number;

  get midMessage(): boolean {
    return this.buffer.length > 0;
  }

  push(chunk: Buffer, sink: FrameSink): void {
    this.buffer.append(chunk);
    while (this.expecting === 'body' ? this.takeBody(sink) : this.takeLine(sink));
  }

  private takeBody(sink: FrameSink): boolean {
    const length = this.bodyLength ?? 0;
    if (this.buffer.length < length) return false;
    this.expecting = 'header';
    this.bodyLength = undefined;
    this.headerBytes = 0;
    sink.frame(this.buffer.take(length));
    return true;
  }

  private takeLine(sink: FrameSink): boolean {
    const end = this.buffer.view().indexOf(LINE_FEED) + 1;
    if (this.headerBytes + (end || this.buffer.length) > MAX_HEADER_BYTES) {
      throw new Error(`no Content-Length header came within ${MAX_HEADER_BYTES} bytes`);
    }
    if (end === 0) return false;
    this.headerBytes += end;
    const line = this.buffer.take(end).toString('latin1');
    if (this.expecting === 'greeting') {
      this.expecting = 'header';
      sink.greeting(line);
    } else {
      this.readHeaderLine(line.replaceAll('\0', '').trim());
    }
    return true;
  }

  private readHeaderLine(line: string): void {
    if (line === '') {
      if (this.bodyLength !== undefined) this.expecting = 'body';
      return;
    }
    const [, name, value = ''] = /^([\w-]+): *(.*)$/.exec(line) ?? [];
    const isLength = name?.toLowerCase() === 'content-length';
    if (name === undefined || (isLength && !/^\d+$/.test(value))) {
      throw new Error(`${quote(line)} came where a Content-Length header was due`);
    }
    if (!isLength) return;
    this.bodyLength = Number(value);
    if (this.bodyLength > MAX_FRAME_BYTES) throw new Error(`a message is larger than ${MAX_FRAME_TEXT}`);
  }
}
