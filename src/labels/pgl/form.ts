/** Gathers a PGL form, from `CREATE` to `END`. */
import type { Bitmap, BitmapMark, ShapeMark } from '../model';
import {
  barcodeOf,
  type BarcodeElement,
  columnOf,
  type DataElement,
  rowOf,
  type Scale,
  scaleOf,
  shapesOf,
  tagOf,
  textOf,
} from './elements';
import { type Delimited, delimitedIn, parametersIn } from './lines';

export interface Form {
  readonly elements: (DataElement | ShapeMark | BitmapMark)[];
  /** By names such as `AF1`. */
  readonly dynamic: Map<string, DataElement[]>;
  readonly notDrawn: Set<string>;
  readonly height?: number;
  /** `NOMOTION`: it only reads or writes a tag. */
  readonly standsStill: boolean;
  /** Where its first line after `CREATE` begins. */
  readonly start: number;
}

/** What a line is, for the filler. */
export interface Reading {
  /** It is no text to be printed as it stands. */
  readonly isCommand: boolean;
  readonly data?: Delimited;
  /** The elements that show the data, and their form. */
  readonly targets?: readonly DataElement[];
  readonly form?: Form;
  readonly error?: string;
}

const SHAPES = /^(?:BOX|CORNER|HORZ|VERT|REVERSE)$/;
/** All others stand on one line. */
const BLOCKS = /^(?:ALPHA|BARCODE|RF[RW]TAG|LOGO|ELLIPSE|LINE)$/;
/** More are not drawn anyway. */
const MAX_SHAPES = 20_000;
const MAX_NOTES = 50;
const COMMAND: Reading = { isCommand: true };

export class FormBuilder {
  private scale: Scale;
  private block?: { name: string; bank: string; lines: number; barcode?: BarcodeElement };

  constructor(
    readonly form: Form,
    dpi: number,
    private characterSet: string | undefined,
    private readonly logos: ReadonlyMap<string, Bitmap>,
  ) {
    this.scale = scaleOf(dpi);
  }

  read(line: string, from: number): Reading {
    const [name = '', ...parameters] = parametersIn(line, from);
    const { block } = this;
    if (name === '' && !line.includes(';', from)) return COMMAND;
    if (name.startsWith('/')) return COMMAND;
    if (name === 'STOP') this.block = undefined;
    else if (block) return this.readInBlock(block, line, from);
    else if (name === 'SCALE') this.scale = scaleOf(this.scale.dpi, parameters);
    else if (name === 'ISET') this.characterSet = parameters[0];
    else if (BLOCKS.test(name) || SHAPES.test(name))
      this.block = { name, bank: parameters[1] ?? 'EPC', lines: 0 };
    else if (name !== 'FONT') this.skip(name);
    return { isCommand: true, data: delimitedIn(line, from, false) };
  }

  private skip(name: string): void {
    if (this.form.notDrawn.size < MAX_NOTES) this.form.notDrawn.add(name.slice(0, 40));
  }

  private add(element: DataElement): void {
    const { elements, dynamic } = this.form;
    elements.push(element);
    if (!element.dynamic) return;
    const sharing = dynamic.get(element.dynamic.name) ?? [];
    dynamic.set(element.dynamic.name, sharing);
    sharing.push(element);
  }

  private withData(element: DataElement, line: string, data: Delimited | undefined): Reading {
    if (!data) return { isCommand: true, error: 'data must stand between two equal delimiters' };
    element.data = line.slice(data.start, data.end);
    const isBadHex = element.kind === 'tag' && element.format === 'H' && /[^\dA-F\ufffc]/i.test(element.data);
    return {
      isCommand: true,
      data,
      targets: [element],
      form: this.form,
      error: isBadHex ? "a tag's data is not hexadecimal" : undefined,
    };
  }

  private readInBlock(block: NonNullable<FormBuilder['block']>, line: string, from: number): Reading {
    const { name, barcode } = block;
    const isFirst = block.lines++ === 0;
    if (name === 'BARCODE' && barcode && !/^PDF(?:;|\s*$)/.test(line.slice(from)))
      return this.withData(barcode, line, delimitedIn(line, from, true));
    const hasData =
      (name === 'ALPHA' || name === 'RFWTAG') &&
      !/(?:^|;)I?[AD]F\d+;/.test(line.slice(from, delimitedIn(line, from, false)?.start));
    const data = delimitedIn(line, from, hasData);
    const parameters = parametersIn(line, from, data);
    if (parameters.some((one) => /^I(?:[ABD]F\d+)?$/.test(one)))
      this.skip('the serial numbers after the first');
    if (name === 'ALPHA' || name === 'RFWTAG') {
      const element =
        name === 'ALPHA'
          ? textOf(parameters, this.scale, this.characterSet)
          : tagOf(parameters, block.bank, !isFirst);
      this.add(element);
      if (hasData) return this.withData(element, line, data);
    } else if (barcode)
      barcode.captionAt = parameters.includes('S') ? undefined : parameters.includes('A') ? 'above' : 'below';
    else if (name === 'BARCODE') this.add((block.barcode = barcodeOf(parameters, this.scale)));
    else if (SHAPES.test(name) && this.form.elements.length < MAX_SHAPES)
      this.form.elements.push(...shapesOf(name, parameters, this.scale));
    else if (name === 'LOGO') this.addLogo(parameters);
    else if (name !== 'RFRTAG') this.skip(name);
    return { isCommand: true, data };
  }

  private addLogo([row, column, name = '']: readonly string[]): void {
    const bitmap = this.logos.get(name);
    const at = {
      x: columnOf(column, this.scale),
      y: rowOf(row, this.scale),
      turn: 0,
      origin: 'corner',
    } as const;
    if (bitmap) this.form.elements.push({ kind: 'bitmap', at, bitmap, scale: [1, 1] });
    else this.skip(`LOGO ${name}`);
  }
}
