/** Gathers the commands of one field. */
import type { Bitmap, Block, Position, Turn } from '../model';
import type { CodePage } from '../code-pages';
import { type Bars, codeOf } from './codes';
import type { Code } from './codes/dialect';
import { spread } from './codes/stacked';
import { type Command, letterOf, numberOf, parametersOf } from './commands';
import { type FontChoice, fontOf } from './fonts';
import { type Field, type FieldData, type TagAccess, turnOf } from './format';
import { bitmapOf, shapeOf } from './graphics';
import { DEFAULT_INDICATOR } from './hex';
import type { Memory } from './memory';

/** What stays set from one field and format to the next. */
export interface Settings {
  readonly dpi: number;
  /** The dots in one of `^MU`'s units. */
  unit: number;
  home: readonly [x: number, y: number];
  shift: number;
  font: FontChoice;
  turn: Turn;
  alignsRight: boolean;
  isReversed: boolean;
  bars: Bars;
  codePage?: CodePage;
  width?: number;
  height?: number;
}

const ALIGNMENTS: Readonly<Record<string, Block['align']>> = { C: 'center', R: 'right' };
const DATA = new Set(['^FD', '^FV', '^SN']);
const CONTENT = new Set([...DATA, '^GB', '^GC', '^GD', '^GE', '^GF', '^XG', '^IM', '^IL']);

function tagOf(command: Command): TagAccess {
  const [operation, encoding, block, bytes, bank] = parametersOf(command);
  return {
    writes: !/[RPS]/.test(letterOf(operation)),
    encoding: letterOf(encoding) || 'H',
    bank: bank === '3' ? 'USR' : 'EPC',
    isPassword: letterOf(block) === 'P',
    bytes: /^[AE]/i.test(bank ?? '') ? undefined : numberOf(bytes, 0) || undefined,
  };
}

export class FieldBuilder {
  private place?: Pick<Position, 'x' | 'y' | 'origin' | 'alignsRight' | 'follows'>;
  private font?: FontChoice;
  private fontTurn?: Turn;
  private codeCommand?: Command;
  private blockCommand?: Command;
  private data?: FieldData;
  private clocks = '';
  private isCounted = false;
  private isSpread = false;
  private concatenation?: Command;
  private readonly rest: { -readonly [Key in 'number' | 'tag' | 'graphic' | 'isSymbol']?: Field[Key] } = {};
  private isReversed = false;

  constructor(
    private readonly settings: Settings,
    private readonly bitmaps: Memory<Bitmap>,
    public hexIndicator?: string,
  ) {}

  /** `^FS` is often left out, and the next field's start ends this one too. */
  isEndedBy({ name }: Command): boolean {
    const { data, rest } = this;
    if (name === '^FO' || name === '^FT') return data !== undefined || rest.graphic !== undefined;
    // Some carriers put an empty ^FD in front of the real content.
    return CONTENT.has(name) && (rest.graphic !== undefined || /\S/.test(data?.wire ?? ''));
  }

  /** False for a command that is no part of a field. */
  take(command: Command): boolean {
    const { name, text } = command;
    const { settings, rest } = this;
    this.isSpread ||= name === '^FM';
    if (DATA.has(name)) this.takeData(command);
    else if (name === '^FO' || name === '^FT') this.takePlace(command);
    else if (name === '^A') this.takeFont(text.charAt(0), { ...command, text: text.slice(1) });
    else if (name === '^FH') this.hexIndicator = text.trim()[0] ?? DEFAULT_INDICATOR;
    else if (name === '^FR') this.isReversed = true;
    else if (name === '^FB' || name === '^TB') this.blockCommand = command;
    else if (name === '^FN') rest.number = numberOf(text, 0);
    else if (name === '^FC')
      this.clocks = parametersOf(command)
        .map((one, at) => one[0] ?? (at === 0 ? '%' : ''))
        .join('');
    else if (name === '^SF') this.isCounted = true;
    else if (name === '^FE') this.concatenation = command;
    else if (name === '^RF') rest.tag = tagOf(command);
    else if (name === '^GS') {
      this.takeFont('0', command);
      rest.isSymbol = true;
    } else if (CONTENT.has(name)) rest.graphic = this.graphicOf(command);
    else if (codeOf(command, settings.bars, settings.dpi, settings.unit)) this.codeCommand = command;
    else return false;
    return true;
  }

  /** Nothing, if it has nothing to show. */
  finish(storedPage: CodePage | undefined): Field | undefined {
    const { settings, data, rest, codeCommand, blockCommand } = this;
    if (!data && !rest.graphic && rest.number === undefined) return undefined;
    const font = fontOf(this.font ?? settings.font);
    const code = codeCommand && this.codeOf(codeCommand);
    const blockTurn = blockCommand?.name === '^TB' ? turnOf(blockCommand.text) : undefined;
    const turn = code ? turnOf(code.parameters[0]) : (blockTurn ?? this.fontTurn);
    const isFixed = rest.graphic !== undefined || code?.symbology === 'qr' || code?.symbology === 'maxicode';
    const { x = 0, y = 0, origin = 'corner', alignsRight = settings.alignsRight, follows } = this.place ?? {};
    // A spread here would take a third of all the time for reading.
    return {
      number: rest.number,
      tag: rest.tag,
      graphic: rest.graphic,
      isSymbol: rest.isSymbol,
      isCounted: this.isCounted,
      storedPage,
      at: {
        x: x + settings.home[0] - settings.shift,
        y: y + settings.home[1],
        turn: isFixed ? 0 : (turn ?? settings.turn),
        origin,
        alignsRight,
        follows,
        isReversed: this.isReversed || settings.isReversed,
      },
      isPlaced: this.place !== undefined || code !== undefined || rest.tag !== undefined,
      font,
      data,
      code,
      block: blockCommand && this.blockOf(blockCommand, font.height),
    };
  }

  private codeOf(command: Command): Code | undefined {
    const { bars, dpi, unit } = this.settings;
    const code = codeOf(command, bars, dpi, unit);
    if (this.isSpread && code?.symbology.endsWith('pdf417')) return { ...code, dialect: spread(code) };
    return code && this.font ? { ...code, captionFont: fontOf(this.font) } : code;
  }

  private takeData(command: Command): void {
    const { hexIndicator, clocks, concatenation } = this;
    this.isCounted ||= command.name === '^SN';
    this.data = {
      command,
      wire: command.name === '^SN' ? (command.text.split(command.syntax.comma, 1)[0] ?? '') : command.text,
      // ^FE counts only directly in front of the data.
      lead: concatenation?.end === command.start ? concatenation.start : command.start,
      hexIndicator,
      clocks,
      joiner: concatenation ? (concatenation.text.trim()[0] ?? '#') : '',
      codePage: this.settings.codePage,
    };
  }

  private takePlace(command: Command): void {
    const [x, y, justification] = parametersOf(command);
    const { unit } = this.settings;
    this.place = {
      x: numberOf(x, 0) * unit,
      y: numberOf(y, 0) * unit,
      origin: command.name === '^FT' ? 'baseline' : 'corner',
      alignsRight: justification ? justification.startsWith('1') : undefined,
      follows: command.name === '^FT' && !x && !y,
    };
  }

  private takeFont(name: string, command: Command): void {
    const [turn, height, width] = parametersOf(command);
    const { font, unit } = this.settings;
    const size =
      height || width ? { height: numberOf(height, 0) * unit, width: numberOf(width, 0) * unit } : font;
    this.font = { height: size.height, width: size.width, name: name.toUpperCase() };
    this.fontTurn = turnOf(turn);
  }

  private blockOf(command: Command, lineHeight: number): Block {
    const parameters = parametersOf(command);
    const dots = (at: number, least = 0): number => numberOf(parameters[at], 0, least) * this.settings.unit;
    if (command.name === '^TB') {
      const lines = Math.max(1, Math.floor(dots(2) / lineHeight));
      return {
        width: dots(1),
        lines,
        spacing: 0,
        indent: 0,
        align: this.place?.alignsRight ? 'right' : 'left',
        overflow: 'cut off',
      };
    }
    return {
      width: dots(0),
      lines: Math.floor(numberOf(parameters[1], 1, 1, 9999)),
      spacing: dots(2, -9999),
      align: ALIGNMENTS[letterOf(parameters[3])] ?? 'left',
      indent: dots(4),
      overflow: 'overprinted',
    };
  }

  private graphicOf(command: Command): Field['graphic'] {
    if (/^\^G[B-E]/.test(command.name)) return shapeOf(command, this.settings.unit);
    const [path = '', x, y] = command.name === '^GF' ? [] : parametersOf(command);
    const bitmap = command.name === '^GF' ? bitmapOf(command) : this.bitmaps.recall(path);
    if (!bitmap) return { kind: 'missing', name: `${command.name}${path.slice(0, 40)}` };
    return { kind: 'bitmap', bitmap, scale: [numberOf(x, 1, 1, 10), numberOf(y, 1, 1, 10)] };
  }
}
