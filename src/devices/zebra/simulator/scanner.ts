/** Cuts the bytes on the port into what acts on arrival and what waits its turn. */
export interface ScannerSink {
  /** Such as `HS`. */
  immediate(command: string): void;
  /** A whole line that begins with `! U1`. */
  variableCommand(line: string): void;
  /** From `^XA` to `^XZ`, with any download before it. */
  format(text: string): void;
}

const TOKEN =
  /\^X[AZ]|~(?:H[SIM]|HQ[A-Z]{2}|J[AX]|P[PS])|! U1 [^\n]*\n|(?:~DY[^,]*,[BC],[^,]*,(\d+),\d*|\^GF[BC],(\d+),\d+,\d+),/gi;
/** No token is longer. */
const TAIL = 5000;

export class Scanner {
  isInFormat = false;
  /** Looked at, and part of the next format. One character per byte. */
  private kept: string[] = [];
  private keptLength = 0;
  private unread = '';
  /** The bytes that a download has announced and not yet brought. Until they come, the port is mute. */
  private owed = 0;

  get heldBytes(): number {
    return this.keptLength + this.unread.length;
  }

  push(chunk: Buffer, sink: ScannerSink): void {
    this.unread += chunk.toString('latin1');
    for (;;) {
      this.owed -= this.keep(this.owed);
      if (this.owed > 0) return;
      TOKEN.lastIndex = 0;
      const found = TOKEN.exec(this.unread);
      if (!found) break;
      const [token, download, graphic] = found;
      this.keep(found.index);
      if (/^[~!]/.test(token) && download === undefined && !(this.isInFormat && token.startsWith('!'))) {
        this.unread = this.unread.slice(token.length);
        if (token.startsWith('!')) sink.variableCommand(token.trim());
        else sink.immediate(token.slice(1).toUpperCase());
        continue;
      }
      this.keep(token.startsWith('!') ? 1 : token.length);
      this.owed = Number(download ?? graphic ?? 0);
      if (/XA/i.test(token) && token.length === 3) this.isInFormat = true;
      else if (token.toUpperCase() === '^XZ' && this.isInFormat) sink.format(this.takeKept());
    }
    this.keep(Math.max(0, this.unread.length - TAIL));
  }

  dropPartial(): void {
    this.takeKept();
  }

  private keep(length: number): number {
    const text = this.unread.slice(0, length);
    this.unread = this.unread.slice(text.length);
    // The line ends between two questions would pile up for ever.
    if (this.isInFormat || this.kept.length > 0 || /\S/.test(text)) {
      this.kept.push(text);
      this.keptLength += text.length;
    }
    return text.length;
  }

  private takeKept(): string {
    const text = this.kept.join('');
    [this.kept, this.keptLength, this.isInFormat] = [[], 0, false];
    return text;
  }
}
