/** Reads ZPL into formats, in one pass. */
import { type Bitmap, DEFAULT_DPI } from '../model';
import { codePageOf } from './code-pages';
import { type Command, CommandSplitter, flagOf, letterOf, numberOf, parametersOf } from './commands';
import { FieldBuilder, type Settings } from './field-builder';
import { type Format, newFormat, turnOf } from './format';
import { bitmapOf } from './graphics';
import { Memory } from './memory';

/** These change nothing of how a label looks, as it is held to be read. */
const INVISIBLE =
  /^~|^\^(?:C[CDTMNOPVW]|F[8X]|H.|I[DS]|J[^M]|K.|LT|M[ADFILMNPTW]|N.|P[AOPRS]|R.|S[CEILOPQRSTXZ]|TO|XB|XS|ZZ|DN|)$/;
/** These feed or print labels of their own. */
const UNCOUNTABLE = /^(?:~(?:W[CDLQR]|PH|PR|J[CGL])|\^(?:W[DTF]|P[HF]|R[TI]))$/;
/** STX and ETX stand for `^XA` and `^XZ`. */
const SHORT_FORMS = /[\x02\x03]/;
const MAX_NOTES = 50;
const MAX_RECALLS = 16;
const MAX_COPIES = 99_999_999;
const MM_PER_INCH = 25.4;

/** It keeps its settings, stored formats and graphics from one piece of data to the next, as a printer does. */
export class ZplReader {
  private readonly splitter = new CommandSplitter();
  private readonly formats = new Memory<Format>();
  private readonly bitmaps = new Memory<Bitmap>();
  private readonly settings: Settings;
  private field: FieldBuilder;
  private format?: Format;
  /** A stored format's settings count only when it is recalled. */
  private beforeStoring?: Settings;

  constructor(dpi = DEFAULT_DPI) {
    this.settings = {
      dpi,
      unit: 1,
      home: [0, 0],
      shift: 0,
      font: { name: 'A', height: 9, width: 5 },
      turn: 0,
      alignsRight: false,
      isReversed: false,
      bars: { module: 2, ratio: 3, height: 10 },
    };
    this.field = new FieldBuilder(this.settings, this.bitmaps);
  }

  get isInFormat(): boolean {
    return this.format !== undefined;
  }

  /** Each format at its `^XZ`. What may print outside of a format comes as an empty one that cannot be counted. */
  *read(data: string): Generator<Format> {
    const mayHaveShortForms = SHORT_FORMS.test(data);
    for (const command of this.splitter.split(data)) {
      const { name } = command;
      if (mayHaveShortForms && command.binaryStart === undefined && SHORT_FORMS.test(command.text))
        yield { ...newFormat(), isUncountable: true };
      if (name === '~DG' || name === '~DY') this.download(command);
      else if (name === '^XA') this.format ??= newFormat();
      else if (!this.format) {
        if (UNCOUNTABLE.test(name) || name === '^FD') yield { ...newFormat(), isUncountable: true };
      } else if (name === '^XZ') yield this.close(this.format);
      else this.follow(command, this.format);
    }
  }

  /** The format that the data has left open. */
  *end(): Generator<Format> {
    if (!this.format) return;
    this.format.isUncountable = this.format.isUnfinished = true;
    yield this.close(this.format);
  }

  private download(command: Command): void {
    const bitmap = bitmapOf(command);
    if (bitmap) this.bitmaps.store(command.text.split(command.syntax.comma, 1)[0] ?? '', bitmap);
  }

  private close(format: Format): Format {
    this.endField(format);
    if (format.storedAs === undefined) {
      format.width ??= this.settings.width;
      format.height ??= this.settings.height;
    } else {
      this.formats.store(format.storedAs, format);
      Object.assign(
        this.settings,
        { codePage: undefined, width: undefined, height: undefined },
        this.beforeStoring,
      );
    }
    this.format = undefined;
    return format;
  }

  private endField(format: Format, hexIndicator?: string): void {
    const field = this.field.finish(format.storedAs === undefined ? undefined : format.codePage);
    this.field = new FieldBuilder(this.settings, this.bitmaps, hexIndicator);
    if (!field) return;
    format.fields.push(field);
    const { number, isPlaced } = field;
    format.prints ||= number === undefined || isPlaced;
    if (number === undefined || !isPlaced) return;
    const sharing = format.numbered.get(number) ?? [];
    format.numbered.set(number, sharing);
    sharing.push(field);
  }

  private follow(command: Command, format: Format): void {
    const { name } = command;
    if (name === '^FS') {
      this.endField(format);
      return;
    }
    if (this.field.isEndedBy(command)) this.endField(format, this.field.hexIndicator);
    if (this.field.take(command) || this.takeSetting(command) || this.takeForFormat(command, format)) return;
    const isOnlySaved = name === '^IS' && !flagOf(parametersOf(command)[1], true);
    if (isOnlySaved) format.copies = 0;
    format.isUncountable ||= UNCOUNTABLE.test(name) || isOnlySaved;
    const isUsual = /^\^(?:PMN|JM[A0]?|MCY|FPH?(?:,0)?|MU[dD]?)$/.test(
      name + command.text.slice(0, 8).trim(),
    );
    if (!INVISIBLE.test(name) && !isUsual && format.notDrawn.size < MAX_NOTES) format.notDrawn.add(name);
  }

  private takeSetting(command: Command): boolean {
    const { settings } = this;
    const [first, second, third] = parametersOf(command);
    const dots = (parameter: string | undefined, fallback: number): number =>
      parameter ? numberOf(parameter, 0, -9999) * settings.unit : fallback;
    switch (command.name) {
      case '^CF': {
        const size =
          second || third
            ? { height: Math.abs(dots(second, 0)), width: Math.abs(dots(third, 0)) }
            : settings.font;
        settings.font = { ...size, name: letterOf(first) || settings.font.name };
        return true;
      }
      case '^BY':
        settings.bars = {
          module: Math.max(1, Math.floor(dots(first, settings.bars.module))),
          ratio: numberOf(second, settings.bars.ratio, 2, 3),
          height: Math.max(1, dots(third, settings.bars.height)),
        };
        return true;
      case '^FW':
        settings.turn = turnOf(first) ?? settings.turn;
        if (second) settings.alignsRight = second.startsWith('1');
        return true;
      case '^LH':
        settings.home = [dots(first, 0), dots(second, 0)];
        return true;
      case '^LS':
        settings.shift = dots(first, 0);
        return true;
      case '^LR':
        settings.isReversed = flagOf(first, false);
        return true;
      case '^MU': {
        const perUnit = { I: settings.dpi, M: settings.dpi / MM_PER_INCH }[letterOf(first)] ?? 1;
        settings.unit = perUnit * (second && third ? numberOf(third, 1, 1) / numberOf(second, 1, 1) : 1);
        return true;
      }
      default:
        return false;
    }
  }

  private takeForFormat(command: Command, format: Format): boolean {
    const { settings } = this;
    const [first = '', second] = parametersOf(command);
    switch (command.name) {
      case '^CI':
        settings.codePage = format.codePage = codePageOf(numberOf(first, 0));
        // Further parameters exchange characters.
        return second === undefined || second === '';
      case '^PW':
        settings.width = format.width = numberOf(first, 0) * settings.unit || settings.width;
        return true;
      case '^LL':
        settings.height = format.height = numberOf(first, 0) * settings.unit || settings.height;
        return true;
      case '^PQ':
        format.copies = Math.floor(numberOf(first, 1, 1, MAX_COPIES));
        return true;
      case '^DF':
        format.storedAs = first;
        format.codePage = undefined;
        this.beforeStoring = { ...settings };
        return true;
      case '^XF':
        this.recall(first, format);
        return true;
      default:
        return false;
    }
  }

  private recall(path: string, format: Format): void {
    const stored = this.formats.recall(path);
    format.prints = true;
    if (
      !stored ||
      stored.recalled.length > 0 ||
      stored.recallsUnknown ||
      format.recalled.length >= MAX_RECALLS
    ) {
      format.recallsUnknown = true;
      if (format.notDrawn.size < MAX_NOTES) format.notDrawn.add(`^XF${path.slice(0, 40)}`);
      return;
    }
    format.recalled.push(stored);
    format.isUncountable ||= stored.isUncountable;
    format.copies = stored.copies ?? format.copies;
    const { settings } = this;
    settings.codePage = stored.codePage ?? settings.codePage;
    settings.width = stored.width ?? settings.width;
    settings.height = stored.height ?? settings.height;
  }
}
