import { ByteBuffer } from '../../link/byte-buffer';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../link/limits';

const HEADER = Buffer.from('<?xml');
const ROOT_START = Buffer.from('<pxml');
const ROOT_END = Buffer.from('</pxml');
const TAG_START = 0x3c;
const TAG_END = 0x3e;

export interface FrameSink {
  frame(bytes: Buffer): void;
  /** A message without its start or its end. */
  fragment(bytes: Buffer): void;
}

/** Cuts the stream at each `</pxml>`, and skips whatever stands between two messages. */
export class PxmlFramer {
  private readonly buffer = new ByteBuffer();
  /** Where the search goes on, so that no byte is searched twice. */
  private searchFrom = 0;
  private inRootEnd = false;

  get midMessage(): boolean {
    // A line end after the last message is none.
    return this.buffer.view().includes(TAG_START);
  }

  push(chunk: Buffer, sink: FrameSink): void {
    this.buffer.append(chunk);
    for (let end = this.findEnd(); end > 0; end = this.findEnd()) {
      this.checkSize(end);
      split(this.buffer.take(end), sink);
    }
    this.checkSize(this.buffer.length);
  }

  private checkSize(size: number): void {
    if (size > MAX_FRAME_BYTES) throw new Error(`a message is larger than ${MAX_FRAME_TEXT}`);
  }

  private findEnd(): number {
    const bytes = this.buffer.view();
    if (!this.inRootEnd) {
      const found = bytes.indexOf(ROOT_END, this.searchFrom);
      this.inRootEnd = found >= 0;
      this.searchFrom = found >= 0 ? found : Math.max(0, bytes.length - ROOT_END.length + 1);
      if (found < 0) return 0;
    }
    const end = bytes.indexOf(TAG_END, this.searchFrom) + 1;
    this.inRootEnd = end === 0;
    this.searchFrom = end === 0 ? bytes.length : 0;
    return end;
  }
}

function split(segment: Buffer, sink: FrameSink): void {
  const header = segment.lastIndexOf(HEADER);
  const start = header >= 0 ? header : segment.lastIndexOf(ROOT_START);
  if (start < 0) {
    sink.fragment(segment);
    return;
  }
  const skipped = segment.subarray(0, start);
  if (start > 0 && (skipped.includes(ROOT_START) || skipped.includes(HEADER))) sink.fragment(skipped);
  sink.frame(segment.subarray(start));
}
