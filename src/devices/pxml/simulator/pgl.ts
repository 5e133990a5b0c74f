import { decodeBytes } from '../../../xml';
import { blankLabel, isHex, type Label, type Step } from './label';

const SYMBOLOGIES: readonly (readonly [RegExp, string])[] = [
  [/^(C128|UCC-128)/, 'Code 128'],
  [/^C3\/9/, 'Code 39'],
  [/^I-?2\/5/, 'Interleaved 2 of 5'],
  [/^EAN13/, 'EAN 13'],
  [/^PDF417/, 'PDF 417'],
  [/^QRCODE/, 'QR'],
  [/^DATAMATRIX/, 'Data Matrix'],
];

/** The manuals list no error numbers; this is the one in their example. */
const ERROR: Step = { kind: 'error', error: 135 };
const MAX_FORMS = 1000;

interface Form {
  readonly label: Label;
  /** The symbology of each dynamic barcode field. */
  readonly dynamicBarcodes: Map<string, string>;
}

/** The text between a line's delimiters. */
function delimited(line: string): string | undefined {
  const text = /(?:^|;)([^\w\s;])(.*)\1$/s.exec(line)?.[2];
  return text === undefined ? undefined : decodeBytes(Buffer.from(text, 'latin1'));
}

/** Reads forms with text, barcodes and tag writes, and their execution with a count or dynamic fields. */
export class PglReader {
  private readonly forms = new Map<string, Form>();
  private creating?: Form;
  private block?: { name: string; symbology?: string; fieldType: string; digits: string };
  private executing?: { form: Form; label: Label; copies: number };

  constructor(private readonly emit: (step: Step) => void) {}

  get isIdle(): boolean {
    return !this.creating && !this.executing;
  }

  read(line: string): void {
    const [command = '', name = '', count = ''] = line.split(';');
    if (this.creating) this.readFormLine(this.creating, line);
    else if (command === '~CREATE') this.create(name);
    else if (command === '~EXECUTE') this.execute(name, parseInt(count, 10) || 1);
    else if (command === '~NORMAL') this.finish();
    else if (/^~[AB]F\d+$/.test(command)) this.fill(command.slice(1), delimited(line));
  }

  private create(name: string): void {
    this.creating = { label: blankLabel(), dynamicBarcodes: new Map() };
    if (this.forms.size >= MAX_FORMS) this.forms.clear();
    this.forms.set(name, this.creating);
  }

  private readFormLine(form: Form, line: string): void {
    const { block } = this;
    const [name = '', , fieldType = 'EPC'] = line.split(';');
    if (line === 'END') {
      this.creating = this.block = undefined;
    } else if (!block) {
      if (['ALPHA', 'BARCODE', 'RFWTAG'].includes(name)) this.block = { name, fieldType, digits: '' };
    } else if (line === 'STOP') {
      if (block.digits !== '')
        form.label.tags.push({ fieldType: block.fieldType, data: block.digits.toUpperCase() });
      this.block = undefined;
    } else if (block.name === 'BARCODE' && block.symbology === undefined) {
      block.symbology = SYMBOLOGIES.find(([pattern]) => pattern.test(line))?.[1] ?? name;
      const field = /;(BF\d+);/.exec(line)?.[1];
      if (field !== undefined) form.dynamicBarcodes.set(field, block.symbology);
    } else if (line !== '' && !/^(PDF|AF\d+;)/.test(line)) {
      const data = delimited(line);
      if (data === undefined || (block.name === 'RFWTAG' && !isHex(data))) this.emit(ERROR);
      else if (block.name === 'RFWTAG') block.digits += data;
      else if (block.symbology === undefined) form.label.texts.push(data);
      else form.label.barcodes.push({ symbology: block.symbology, data });
    }
  }

  private execute(name: string, copies: number): void {
    this.finish();
    const form = this.forms.get(name);
    if (form) this.executing = { form, label: structuredClone(form.label), copies };
    else this.emit(ERROR);
  }

  private fill(field: string, data: string | undefined): void {
    const symbology = this.executing?.form.dynamicBarcodes.get(field);
    if (!this.executing || data === undefined) this.emit(ERROR);
    else if (symbology === undefined) this.executing.label.texts.push(data);
    else this.executing.label.barcodes.push({ symbology, data });
  }

  /** Prints the form being executed. */
  finish(): void {
    if (this.executing)
      this.emit({ kind: 'label', label: this.executing.label, copies: this.executing.copies });
    this.executing = undefined;
  }
}
