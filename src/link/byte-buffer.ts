const EMPTY = Buffer.alloc(0);

/** Collects a stream's bytes for a framer. It grows by doubling, so any split costs linear time. */
export class ByteBuffer {
  private storage: Buffer = EMPTY;
  private start = 0;
  private end = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** The collected bytes, without a copy. */
  view(): Buffer {
    return this.storage.subarray(this.start, this.end);
  }

  append(chunk: Buffer): void {
    if (this.length === 0) {
      this.adopt(chunk, chunk.length);
      return;
    }
    if (this.end + chunk.length > this.storage.length) {
      const grown = Buffer.allocUnsafe(Math.max(2 * this.length, this.length + chunk.length));
      this.adopt(grown, this.storage.copy(grown, 0, this.start, this.end));
    }
    this.end += chunk.copy(this.storage, this.end);
  }

  /** Removes the first bytes and returns them. They are never overwritten. */
  take(count: number): Buffer {
    const taken = this.storage.subarray(this.start, this.start + count);
    this.start += count;
    if (this.length === 0) this.adopt(EMPTY, 0);
    return taken;
  }

  private adopt(storage: Buffer, length: number): void {
    this.storage = storage;
    this.start = 0;
    this.end = length;
  }
}
