import { DEFAULT_DPI, type Print } from '../../../labels/model';
import { PglReader } from '../../../labels/pgl/reader';
import { printOf } from '../../../labels/zpl/prints';
import { ZplReader } from '../../../labels/zpl/reader';
import type { Step } from './step';

/** The manuals list no error numbers; this is the one in their example. */
const ERROR: Step = { kind: 'error', error: 135 };
const ZPL_START = /\^XA|~(?:D[GY]|C[CDT]|TA|SD|J[A-Z])(?![A-Z]{2})/i;

/** Splits print data into setup blocks, ZPL and PGL. Unlike a printer, it reads both languages at once. */
export class PrintStream {
  private readonly zpl = new ZplReader();
  private readonly pgl: PglReader;
  /** One character per byte. */
  private partialLine = '';
  private inSetup = false;
  /** ZPL that has not been read, since its last command may go on in the next line. */
  private unreadZpl = '';

  constructor(private readonly emit: (step: Step) => void) {
    const error = (): void => emit(ERROR);
    this.pgl = new PglReader({ print: (print) => this.print(print), error, unknownForm: error });
  }

  get unreadBytes(): number {
    return this.partialLine.length + this.unreadZpl.length;
  }

  push(chunk: Buffer): void {
    const lines = chunk.toString('latin1').split('\n');
    const last = lines.pop() ?? '';
    for (const line of lines) {
      this.readLine(this.partialLine + line);
      this.partialLine = '';
    }
    this.partialLine += last;
  }

  /** The sender has hung up. */
  flush(): void {
    if (this.partialLine !== '') this.push(Buffer.from('\n'));
    this.readZpl();
  }

  private print(print: Print | undefined): void {
    if (print && print.copies > 0) this.emit({ kind: 'label', print, copies: print.copies });
  }

  private readLine(line: string): void {
    if (this.inSetup || /^!PTX_SETUP\r?$/.test(line)) {
      this.readZpl();
      this.inSetup = true;
      this.pgl.read(line);
      this.readSetup(line.replace(/\r$/, ''));
    } else if (this.unreadZpl !== '' || this.zpl.isInFormat || (this.pgl.isIdle && ZPL_START.test(line))) {
      this.unreadZpl += `${line}\n`;
      if (/\^XZ[^^~]*$/i.test(line)) this.readZpl();
    } else this.pgl.read(line);
  }

  private readSetup(line: string): void {
    const [command, value = ''] = line.split(';');
    if (command === 'PTX_END') this.inSetup = false;
    else if (command === 'PRINTJOB-START') this.emit({ kind: 'jobStart', id: value });
    else if (command === 'PRINTJOB-END') this.emit({ kind: 'jobEnd', id: value });
    else if (command === 'CONFIG-MPI_SELECT') this.emit({ kind: 'protocol', protocol: value });
  }

  private readZpl(): void {
    // A format that recalls one which the printer lacks prints nothing.
    for (const format of this.zpl.read(this.unreadZpl))
      if (!format.recallsUnknown) this.print(printOf(format, DEFAULT_DPI));
    this.unreadZpl = '';
  }
}
