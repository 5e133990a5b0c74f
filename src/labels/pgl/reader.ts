/** Reads PGL line by line: forms, and their execution. */
import { type Bitmap, DEFAULT_DPI, type Print } from '../model';
import { type Form, FormBuilder, type Reading } from './form';
import { delimitedIn, leadOf, parametersIn } from './lines';
import { labelOf } from './label';

export interface PglListener {
  print(print: Print): void;
  /** The printer would report an error. */
  error?(problem: string): void;
  /** A form is executed that only the printer can have. Without this listener, it is taken to be there. */
  unknownForm?(name: string): void;
}

interface Execution {
  readonly name: string;
  readonly form: Form | undefined;
  copies: number | undefined;
  data: Map<string, string>;
  /** A line has come since the last form feed, if only an empty one. */
  hasLines: boolean;
  hasOverlay: boolean;
  pages: number;
}

const MAX_STORED = 1000;
/** These run up to a line with `END`. */
const BLOCKS = /^(?:CONFIG|LOGO|USET|SETUP)$/;
const COMMAND: Reading = { isCommand: true };

function store<Stored>(all: Map<string, Stored>, name: string, one: Stored): void {
  if (all.size >= MAX_STORED) all.clear();
  all.set(name, one);
}

/** It keeps its forms from one piece of data to the next, as a printer does. */
export class PglReader {
  /** The character that begins a command. Until one has been seen, any that is followed by a form's command. */
  prefix?: string;
  private readonly forms = new Map<string, Form>();
  private readonly logos = new Map<string, Bitmap>();
  private characterSet?: string;
  private width?: number;
  private creating?: FormBuilder;
  private executing?: Execution;
  private block?: { end: RegExp; logo?: { name: string; lines: string[] } };
  private faults: string[] = [];

  constructor(
    private readonly listener: PglListener,
    private readonly dpi = DEFAULT_DPI,
  ) {}

  get isIdle(): boolean {
    return !this.creating && !this.executing && !this.block;
  }

  /** The form that has had no `END` yet. */
  get openForm(): Form | undefined {
    return this.creating?.form;
  }

  /** `line` has no line feed. `next` is where the following one begins in the data. */
  read(line: string, next = 0): Reading {
    const reading = this.follow(line, leadOf(line), next);
    if (reading.error !== undefined) {
      if (this.faults.length < 10) this.faults.push(reading.error);
      this.listener.error?.(reading.error);
    }
    return reading;
  }

  /** Prints the form being executed. */
  finish(): void {
    if (this.executing) this.endPage(this.executing, true);
    this.executing = undefined;
  }

  /** The data is over. */
  end(): void {
    if (this.creating) this.executing = { ...this.newExecution('', this.creating.form), hasOverlay: true };
    this.finish();
  }

  private follow(line: string, from: number, next: number): Reading {
    if (this.block) return this.readInBlock(this.block, line, from);
    if (line.startsWith('!PTX_SETUP', from)) {
      this.finish();
      this.block = { end: /^PTX_END/ };
      return COMMAND;
    }
    if (this.creating) {
      if (!/^END\s*(?:\/.*)?$/.test(line.slice(from).trimEnd())) return this.creating.read(line, from);
      this.creating = undefined;
      return COMMAND;
    }
    const feeds = line.slice(0, from).split('\f').length - 1;
    this.feed(feeds);
    this.prefix ??= /^([^\w\s])(?:CREATE;|EXECUTE;|NORMAL)/.exec(line.slice(from, from + 10))?.[1];
    const reading =
      line.charAt(from) === (this.prefix ?? '~')
        ? this.readCommand(line, from + 1, next)
        : this.readText(line.slice(from), feeds);
    this.feed(line.slice(Math.max(from, reading.data?.end ?? 0)).split('\f').length - 1);
    return reading;
  }

  private readInBlock(block: NonNullable<PglReader['block']>, line: string, from: number): Reading {
    const { logo } = block;
    const end = logo ? line.lastIndexOf(`${this.prefix ?? '~'}RASTEREND`) : -1;
    if (logo) logo.lines.push(end < 0 ? line : line.slice(0, end));
    if (logo && end >= 0) {
      store(this.logos, logo.name, {
        encoding: 'pcx',
        data: logo.lines.join('\n'),
        bytes: 0,
        bytesPerRow: 0,
      });
      this.block = { end: block.end };
    } else if (!logo && block.end.test(line.slice(from))) this.block = undefined;
    const thousandths = logo ? undefined : /^ENGINE-WIDTH;(\d{1,5})/.exec(line.slice(from))?.[1];
    if (thousandths) this.width = (Number(thousandths) * this.dpi) / 1000;
    return { isCommand: true, data: delimitedIn(line, from, false) };
  }

  private readText(text: string, feeds: number): Reading {
    const { executing } = this;
    if (executing) {
      executing.hasLines ||= feeds === 0 || text !== '';
      executing.hasOverlay ||= text !== '';
    } else if (text !== '')
      this.mayPrint("text outside of a form prints as it stands, on pages of the printer's length");
    return { isCommand: /^[~^]/.test(text) };
  }

  private mayPrint(fault: string): void {
    this.listener.print({
      copies: 0,
      isCertain: false,
      label: () => ({ marks: [], dpi: this.dpi, notDrawn: [], faults: [fault] }),
    });
  }

  private readCommand(line: string, from: number, next: number): Reading {
    const [command = '', name = '', ...rest] = parametersIn(line, from);
    const { executing } = this;
    const field = /^I?([ABD]F\d+)$/.exec(command)?.[1];
    if (field !== undefined) return this.readDynamic(field, line, from + command.length + 1);
    if (command === 'CREATE') this.create(name.replace(/^\//, ''), rest, next);
    else if (command === 'EXECUTE') this.execute(name, rest);
    else if (command === 'NORMAL') this.finish();
    else if (command === 'FF') this.feed(1);
    else if (command === 'REPEAT' && executing) executing.copies = parseInt(name, 10) || 1;
    else if (command === 'ISET') this.characterSet = name;
    else if (command === 'SFCC')
      this.prefix = String.fromCharCode(
        name.startsWith("'") ? parseInt(name.slice(1), 16) : parseInt(name, 10),
      );
    else if (BLOCKS.test(command))
      this.block = {
        end: /^END\s*$/,
        logo: /^(?:PCX|TIFF|BMP|PNG)$/.test(rest[0] ?? '') ? { name, lines: [] } : undefined,
      };
    return { isCommand: true, data: delimitedIn(line, from, false) };
  }

  private readDynamic(field: string, line: string, from: number): Reading {
    const { executing } = this;
    const data = delimitedIn(line, from, true);
    if (!executing) this.mayPrint('its data is for a form that an earlier job has executed');
    if (!executing || !data)
      return {
        isCommand: true,
        data,
        error: `${field} needs an executed form, and data between two equal delimiters`,
      };
    executing.data.set(field, line.slice(data.start, data.end));
    executing.hasLines = true;
    const { form } = executing;
    const targets = form?.dynamic.get(field);
    return {
      isCommand: true,
      data,
      targets,
      form,
      error: form && !targets ? `the form has no field ${field}` : undefined,
    };
  }

  private create(name: string, options: readonly string[], start: number): void {
    this.finish();
    const height = (Math.min(65_535, Number(options[0])) * this.dpi) / 72 || undefined;
    const form: Form = {
      elements: [],
      dynamic: new Map(),
      notDrawn: new Set(),
      height,
      standsStill: options.includes('NOMOTION'),
      start,
    };
    store(this.forms, name, form);
    this.creating = new FormBuilder(form, this.dpi, this.characterSet, this.logos);
  }

  private newExecution(name: string, form: Form | undefined, copies?: number): Execution {
    return { name, form, copies, data: new Map(), hasLines: false, hasOverlay: false, pages: 0 };
  }

  private execute(name: string, options: readonly string[]): void {
    this.finish();
    const form = this.forms.get(name);
    const count = options.map((option) => /^(?:ICNT)?(\d+)$/.exec(option)?.[1]).find(Boolean);
    if (!form && this.listener.unknownForm) this.listener.unknownForm(name);
    else
      this.executing = this.newExecution(
        name,
        form,
        count === undefined ? undefined : Math.max(1, Number(count)),
      );
  }

  private feed(count: number): void {
    for (let fed = 0; fed < count && this.executing; fed++) this.endPage(this.executing, false);
  }

  private endPage(execution: Execution, isLast: boolean): void {
    const { name, form, data, copies, hasLines, hasOverlay, pages } = execution;
    if (isLast && pages > 0 && data.size === 0 && !hasOverlay) return;
    // A count together with dynamic data depends on a printer setting, and overlay text may run on to further pages.
    const isCertain =
      !hasOverlay &&
      !form?.standsStill &&
      (copies === undefined ? hasLines || !isLast : data.size === 0 && pages === 0);
    const { dpi, width, faults } = this;
    this.faults = [];
    const notDrawn = [...(form ? [] : [`the form ${name}`]), ...(hasOverlay ? ['overlay text'] : [])];
    this.listener.print({
      copies: copies ?? 1,
      isCertain,
      label: () => labelOf(form, data, { dpi, width, faults, notDrawn }),
    });
    Object.assign(execution, { data: new Map(), hasLines: false, hasOverlay: false, pages: pages + 1 });
  }
}

/** Each line without its line feed, and where it begins. A CR stays, since a logo's bytes may end in one. */
export function* linesOf(bytes: string): Generator<[line: string, start: number]> {
  for (let start = 0; start < bytes.length;) {
    const found = bytes.indexOf('\n', start);
    const end = found < 0 ? bytes.length : found;
    yield [bytes.slice(start, end), start];
    start = end + 1;
  }
}
