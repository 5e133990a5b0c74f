import type { Step } from './label';
import { PglReader } from './pgl';
import { readZpl } from './zpl';

/** Splits print data into setup blocks, ZPL formats and PGL. Unlike a printer, it reads both languages at once. */
export class PrintStream {
  private readonly pgl: PglReader;
  /** One character per byte. */
  private partialLine = '';
  private inSetup = false;
  private format?: string;

  constructor(private readonly emit: (step: Step) => void) {
    this.pgl = new PglReader(emit);
  }

  get unreadBytes(): number {
    return this.partialLine.length + (this.format?.length ?? 0);
  }

  push(chunk: Buffer): void {
    const lines = chunk.toString('latin1').split('\n');
    const last = lines.pop() ?? '';
    for (const line of lines) {
      this.readLine((this.partialLine + line).replace(/\r$/, ''));
      this.partialLine = '';
    }
    this.partialLine += last;
  }

  /** The sender has hung up. */
  flush(): void {
    if (this.partialLine !== '') this.push(Buffer.from('\n'));
  }

  private readLine(line: string): void {
    if (line === '!PTX_SETUP') {
      this.pgl.finish();
      this.inSetup = true;
    } else if (this.inSetup) this.readSetup(line);
    else if (this.format !== undefined || (this.pgl.isIdle && /\^XA/i.test(line))) this.readZplLine(line);
    else this.pgl.read(line.trimEnd());
  }

  private readSetup(line: string): void {
    const [command, value = ''] = line.split(';');
    if (command === 'PTX_END') this.inSetup = false;
    else if (command === 'PRINTJOB-START') this.emit({ kind: 'jobStart', id: value });
    else if (command === 'PRINTJOB-END') this.emit({ kind: 'jobEnd', id: value });
    else if (command === 'CONFIG-MPI_SELECT') this.emit({ kind: 'protocol', protocol: value });
  }

  private readZplLine(line: string): void {
    for (const piece of line.split(/(\^X[AZ])/i)) {
      const mark = piece.toUpperCase();
      if (mark === '^XA') this.format = '';
      else if (this.format === undefined) continue;
      else if (mark !== '^XZ') this.format += piece;
      else {
        readZpl(this.format).forEach(this.emit);
        this.format = undefined;
      }
    }
  }
}
