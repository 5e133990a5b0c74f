/** Writes one field's data so that it reads or scans as its values. */
import { NOT_ASCII } from '../bytes';
import { isGiven, joined, type Own, type Part, refuseAll } from '../parts';
import { isPlace, type Place } from '../places';
import { piecesIn, type Slot, type Source, type Span, withValues } from '../source';
import { withTime } from './automatic';
import { bytesIn, type Chunk, chunksOf, type Code, withParameter, type Written } from './codes/dialect';
import { type Destination, writeData } from './field-data';
import type { Field } from './format';
import { DEFAULT_INDICATOR, toHex, unsafeBytes } from './hex';
import { encodeOwn, ownOf } from './own-text';
import { MAX_DATA_BYTES } from './prints';
import { needsUtf8 } from './text';

/** The same in every code page, and no instruction in any text field. */
const PLAIN = /^[ "$-;=?A-Z_a-z]*$/;

export interface Surroundings extends Destination {
  /** Other text counts on whatever code page the printer has, so that UTF-8 must not be selected. */
  readonly countsOnPrinter: () => boolean;
}

const isText = ({ code, tag }: Field): boolean => !code && !tag;

export class FieldSlot implements Slot {
  readonly span: Span;
  readonly places: readonly Place[];
  readonly isSlow: boolean;

  private readonly pieces: readonly (Own | Place)[];
  /** The barcode command in front of the data, whose parameters can be changed. */
  private readonly code?: Code;
  /** From the span's start up to where commands are added, and from there up to the data. */
  private readonly head: string;
  private readonly opening: string;
  private readonly indicator: string;
  private readonly unsafe: RegExp;
  private readonly unsafeInHex: RegExp;
  private readonly ownNeedsUtf8: boolean;
  private readonly takesPlain: boolean;

  constructor(
    source: Source,

    private readonly around: Surroundings,
  ) {
    const { field, data, targets, codePage } = around;
    const { command, wire, lead, hexIndicator, clocks, joiner } = data;
    const wireStart = command.end - command.text.length;
    this.code = field.code && field.code.command.end <= lead ? field.code : undefined;
    this.span = [this.code?.command.start ?? lead, wireStart + wire.length];
    this.head = source.bytes.slice(this.span[0], lead);
    this.opening = source.bytes.slice(lead, wireStart);
    const isAllText = targets.every(isText);
    const pieces = piecesIn(source, [wireStart, this.span[1]]);
    this.places = pieces.filter(isPlace);
    this.pieces = pieces.map((piece, at) => {
      if (isPlace(piece)) return piece;
      const next = pieces[at + 1];
      const encoded = isAllText ? encodeOwn(piece, codePage, source.isUtf8) : piece;
      const own = ownOf(encoded, hexIndicator, next && isPlace(next) ? next.field : undefined);
      const bytes = withTime(own.bytes, data);
      return bytes === own.bytes ? own : { wire: own.wire, bytes, hasTime: true };
    });
    this.indicator = hexIndicator ?? DEFAULT_INDICATOR;
    this.unsafe = unsafeBytes(command.syntax, hexIndicator);
    this.unsafeInHex = unsafeBytes(command.syntax, this.indicator);
    this.ownNeedsUtf8 =
      !codePage && targets.some(isText) && pieces.some((piece) => !isPlace(piece) && NOT_ASCII.test(piece));
    this.isSlow = this.places.some(({ isGs1 }) => isGs1) || targets.some(({ code }) => code?.dialect.isSlow);
    const ownHasEscapes = this.pieces.some((piece) => 'bytes' in piece && /[<\\]/.test(piece.bytes));
    this.takesPlain =
      isAllText &&
      !ownHasEscapes &&
      !this.ownNeedsUtf8 &&
      !this.isSlow &&
      clocks + joiner === '' &&
      command.name !== '^SN';
  }

  write(valueOf: (place: Place) => string): string {
    return (
      (this.takesPlain ? this.writePlain(valueOf) : undefined) ??
      this.writeAny(withValues(this.pieces, valueOf))
    );
  }

  /** Most values are plain words in plain text. */
  private writePlain(valueOf: (place: Place) => string): string | undefined {
    let wire = '';
    for (const piece of this.pieces) {
      const text = 'field' in piece ? valueOf(piece) : piece.wire;
      if ('field' in piece && (!PLAIN.test(text) || text.search(this.unsafe) >= 0)) return undefined;
      wire += text;
    }
    return wire.length <= MAX_DATA_BYTES ? this.head + this.opening + wire : undefined;
  }

  private writeAny(parts: readonly Part[]): string {
    const { data, targets, codePage } = this.around;
    const { command, hexIndicator } = data;
    const hasValues = this.places.length > 0;
    const checkLength = (length: number): void => {
      if (hasValues && length > MAX_DATA_BYTES)
        throw refuseAll(parts, `is longer than the ${MAX_DATA_BYTES} bytes that a field takes`);
    };
    checkLength(joined(parts).length);
    const { chunks, parameter }: Written = hasValues
      ? writeData(parts, this.around)
      : { chunks: chunksOf(parts, String) };
    checkLength(bytesIn(chunks).length);
    const mayBeText = targets.length === 0 || targets.some(isText);
    const valuesNeedUtf8 =
      !codePage && mayBeText && parts.some((part) => isGiven(part) && needsUtf8(part.value));
    if (valuesNeedUtf8 && this.around.countsOnPrinter())
      throw refuseAll(
        parts,
        "needs UTF-8, but other text counts on the printer's own code page. Name that with ^CI",
      );
    const isHex =
      hexIndicator !== undefined ||
      chunks.some((chunk) => typeof chunk === 'string' && chunk.search(this.unsafe) >= 0);
    const { caret } = command.syntax;
    const added =
      (valuesNeedUtf8 || this.ownNeedsUtf8 ? `${caret}CI28` : '') +
      (isHex && hexIndicator === undefined ? `${caret}FH` : '');
    return (
      this.headWith(parts, parameter) +
      added +
      this.opening +
      chunks.map((chunk) => this.wireOf(chunk, isHex)).join('')
    );
  }

  private wireOf(chunk: Chunk, isHex: boolean): string {
    if (typeof chunk === 'string') return isHex ? toHex(chunk, this.unsafeInHex, this.indicator) : chunk;
    // The template's own underscores were not written for ^FH.
    return isHex && this.around.data.hexIndicator === undefined
      ? toHex(chunk.wire, /_/g, this.indicator)
      : chunk.wire;
  }

  private headWith(parts: readonly Part[], parameter: Written['parameter']): string {
    if (!parameter) return this.head;
    const [index, value] = parameter;
    const { code } = this;
    if (!code || this.around.targets.length > 1)
      throw refuseAll(
        parts,
        `needs ${value} as parameter ${index + 1} of its barcode command. Put that in the template`,
      );
    const { name, start, end, syntax } = code.command;
    const { parameters } = withParameter(code, parameter);
    return syntax.caret + name.slice(1) + parameters.join(syntax.comma) + this.head.slice(end - start);
  }
}
