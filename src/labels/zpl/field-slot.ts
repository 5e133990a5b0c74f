/** Writes one field's data so that it reads or scans as its values. */
import { NOT_ASCII, utf8Bytes } from '../bytes';
import { UTF_8 } from '../code-pages';
import { forbid, forbidGs1, isGiven, type Own, type Part, refuseAll } from '../parts';
import { isPlace, type Place } from '../places';
import { asParameter, piecesIn, type Slot, type Source, type Span, withValues } from '../source';
import { SYMBOLOGIES } from '../symbologies';
import { bytesIn, type Chunk, chunksOf, type Code, type Written } from './codes/dialect';
import type { Field, FieldData } from './format';
import { DEFAULT_INDICATOR, toHex, unsafeBytes } from './hex';
import { encodeOwn, ownOf } from './own-text';
import { MAX_DATA_BYTES } from './prints';
import { writeTag } from './tags';
import { needsUtf8, readText, writeText } from './text';

/** The same in every code page, and no instruction in any text field. */
const PLAIN = /^[ "$-;=?A-Z_a-z]*$/;

export interface Surroundings {
  /** The fields that show the data. None, if they are in a format that only the printer has. */
  readonly targets: readonly Field[];
  readonly width: number | undefined;
  /** Other text counts on whatever code page the printer has, so that UTF-8 must not be selected. */
  readonly countsOnPrinter: () => boolean;
}

const isText = ({ code, tag }: Field): boolean => !code && !tag;

function checkWidth(parts: readonly Part[], data: string, { at }: Field, code: Code, width = Infinity): void {
  const isAcross = at.turn === 0 || (at.turn === 180 && at.origin === 'corner');
  if (width === Infinity || !isAcross || at.alignsRight || !code.dialect.widthOf) return;
  const end = Math.round(at.x + code.module * code.dialect.widthOf(code.dialect.read(data, code), code));
  if (end > width)
    throw refuseAll(
      parts,
      `makes the ${SYMBOLOGIES[code.symbology].name} end at dot ${end}, beyond the label's width of ${width} (^PW)`,
    );
}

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
    private readonly field: Field,
    private readonly data: FieldData,
    private readonly around: Surroundings,
  ) {
    const { command, wire, lead, hexIndicator, codePage, indicators } = data;
    const { targets } = around;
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
      const own = isAllText ? encodeOwn(piece, codePage, source.isUtf8) : piece;
      return ownOf(own, hexIndicator, next && isPlace(next) ? next.field : undefined);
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
      indicators === '' &&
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
    const { command, codePage, indicators, hexIndicator } = this.data;
    const { targets } = this.around;
    for (const indicator of indicators) forbid(parts, indicator, 'by which ^FC or ^FE puts in other data');
    const { chunks, parameter } = this.writeForAll(parts);
    if (this.places.length > 0 && bytesIn(chunks).length > MAX_DATA_BYTES)
      throw refuseAll(parts, `is longer than the ${MAX_DATA_BYTES} bytes that a field takes`);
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
    return isHex && this.data.hexIndicator === undefined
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
    const parameters = Array.from({ length: Math.max(index + 1, code.parameters.length) }, (_, at) =>
      at === index ? value : (code.parameters[at] ?? ''),
    );
    return syntax.caret + name.slice(1) + parameters.join(syntax.comma) + this.head.slice(end - start);
  }

  private writeFor(parts: readonly Part[], target: Field): Written {
    const { code, tag } = target;
    if (tag) return { chunks: writeTag(parts, tag) };
    if (!code) return { chunks: writeText(parts, target, this.data.codePage ?? UTF_8) };
    const written = code.dialect.write(parts, code);
    // Other parameters would give another width.
    if (!written.parameter) checkWidth(parts, bytesIn(written.chunks), target, code, this.around.width);
    return written;
  }

  private shownBy(target: Field, { chunks }: Written): string {
    const { code, tag } = target;
    if (code) return code.dialect.read(bytesIn(chunks), code).content;
    return tag ? bytesIn(chunks) : readText(bytesIn(chunks), target, this.data.codePage ?? UTF_8);
  }

  /** All fields of a number get the same bytes, which must be right for each. */
  private writeForAll(parts: readonly Part[]): Written {
    const { targets } = this.around;
    const asItIs = { chunks: chunksOf(parts, utf8Bytes) };
    if (this.places.length === 0) return asItIs;
    if (targets.length === 0) {
      forbidGs1(
        parts,
        'a field of a format that only the printer has',
        'Put that format, with its ^DF, into the template',
      );
      const page = this.data.codePage ?? UTF_8;
      return parts.some((part) => isGiven(part) && NOT_ASCII.test(part.value))
        ? { chunks: writeText(parts, this.field, page) }
        : asItIs;
    }
    const own = targets.map((target) => this.writeFor(parts, target));
    const isSerial = this.data.command.name === '^SN';
    if (isSerial)
      for (const part of parts.filter(isGiven))
        asParameter(part.place, part.value, Object.values(this.data.command.syntax).join(''));
    const changed = own.find(({ parameter }) => parameter);
    const [only] = own;
    if (only && !isSerial && (own.length === 1 || changed)) return changed ?? only;
    const suitsAll = (written: Written): boolean =>
      targets.every(
        (target, at) => this.shownBy(target, written) === this.shownBy(target, own[at] ?? written),
      );
    const common = (isSerial ? [asItIs] : own).find(suitsAll);
    if (common) return common;
    if (isSerial) throw refuseAll(parts, 'cannot be counted up by ^SN in this kind of field');
    throw refuseAll(
      parts,
      `must be written differently for the fields that share ^FN${this.field.number ?? 0}. Give each its own number`,
    );
  }
}
