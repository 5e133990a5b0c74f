/** Looks at each code of an import in turn, and at the whole. A file, a workbook and a list all pass through here. */
import { quote } from '../../errors';
import { AS_TEXT, flawOf, refuseList } from './code-check';
import { beginsWithGtin, Gs1Damage, isCryptoCode } from './gs1-damage';
import { isUsualName, mayBeginWithHeading } from './headings';
import { Lengths, type Seen } from './lengths';
import { whyNotACode, whyNotTheOnlyCode } from './not-codes';
import { type ImportOptions, indexIn } from './options';
import { isExportLine, OWN_EXPORT } from './own-export';
import { isDate, isLabel, isProse, KIND, kindsOf, shapeOf, shareSign, standsOut } from './shape';

/** How many of the first codes show what the others look like. */
export const SAMPLE_SIZE = 200;

/** A spreadsheet keeps 15 digits, and writes zeros for the rest. */
const ROUNDED = /^[1-9]\d{14}0+$/;
const ROUNDED_CODES = 3;
/** More zeros than a run of random codes ends in, even among millions. */
const ROUNDED_ZEROS = 12;
const LOST_DIGITS = `and the codes after it end in zeros after the 15th digit, as a spreadsheet leaves them. ${AS_TEXT}`;

const SEPARATOR = /[,;|]/;
const BEHIND_CRYPTO_TAIL = /\x1d(93[^\x1d]{4}|92[^\x1d]{44})[,;|]/;
const INVISIBLE = /[\x01-\x03\x05-\x1c\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2028-\u202e\u2060]/;
const RARE_SIGNS = /[!"'*+<=>@$%^]/g;

export class Inspection {
  /** Whether the codes are drawn from an alphabet with all sorts of signs, so that any may occur. */
  private readonly anySign: boolean;
  private readonly hasSpaces: boolean;
  private readonly lengthsWithoutSeparator: ReadonlySet<number>;
  private readonly gs1: Gs1Damage;
  /** How many codes of each shape have passed. One like them that reads as a word does so by chance. */
  private readonly shapes = new Map<number, number>();
  private readonly lengths = new Lengths();
  private count = 0;
  private first?: Seen;
  private last?: Seen;
  private beforeLast = '';
  private rounded?: { readonly from: Seen; codes: number; zeros: number };

  constructor(
    private readonly sample: readonly string[],
    private readonly options: ImportOptions,
    private readonly placeOf: (at: number) => string,
  ) {
    this.anySign = new Set(sample.join('').match(RARE_SIGNS)).size >= 3;
    this.hasSpaces = 2 * sample.filter((code) => code.includes(' ')).length > sample.length;
    this.lengthsWithoutSeparator = new Set(
      sample.filter((code) => !SEPARATOR.test(code)).map(({ length }) => length),
    );
    this.gs1 = new Gs1Damage(sample, this.anySign);
  }

  /** Returns the code, or throws. A cell is known to be one value, whereas a line may be several. */
  pass(code: string, at: number, isCell: boolean): string {
    const flaw = flawOf(code) ?? (!isCell && isExportLine(code) ? OWN_EXPORT : undefined);
    if (flaw) throw refuseList(this.placeOf(at), flaw);
    const seen = { code, at };
    if (!this.options.verbatim) this.refuse(seen, this.doubtOf(code, isCell));
    if (this.count > 0 || this.options.header !== false) this.lengths.add(seen);
    if (this.count++ === 0) this.begin(seen);
    if (!this.options.verbatim) this.followRounding(seen);
    this.beforeLast = this.last?.code ?? '';
    this.last = seen;
    return code;
  }

  /** Throws if the list is wrong as a whole. */
  end(): void {
    const { first, last, count } = this;
    if (!first || !last || this.options.verbatim) return;
    if (count >= ROUNDED_CODES && this.rounded?.codes === count) this.refuse(first, LOST_DIGITS);
    if (count === 1) this.refuse(last, whyNotTheOnlyCode(last.code));
    this.refuse(last, whyNotACode(last.code));
    const others = this.sample.slice(0, count - 1);
    if (
      this.isOnlyOfItsShape(last.code) &&
      (isLabel(last.code) || isDate(last.code) || /\s/.test(last.code)) &&
      standsOut(last.code, others)
    )
      this.refuse(last, 'may be a footer or a code. Remove it');
    const counted = 'may be the number of codes. Remove it';
    if (this.isCount(last.code, this.beforeLast)) this.refuse(last, counted);
    if (this.options.header === undefined && this.isCount(first.code, this.sample[1] ?? ''))
      this.refuse(first, counted);
  }

  /** Like `end`. A file may have lines that are no codes, or be cut off, whereas a program has made a list. */
  endFile(): void {
    this.end();
    const odd = this.options.verbatim ? undefined : this.lengths.odd;
    if (odd)
      this.refuse(
        odd.seen,
        `has ${odd.seen.code.length} characters and nearly all others have ${odd.usualLength}, so it may be a heading or cut off. Remove or mend it`,
      );
  }

  private begin(first: Seen): void {
    this.first = first;
    const { header, verbatim, column } = this.options;
    if (header === false || (verbatim && (header || indexIn(column) === undefined))) return;
    if (!mayBeginWithHeading(this.sample)) return;
    throw refuseList(
      this.placeOf(first.at),
      `${quote(first.code)} may be a heading or a code. Set header to true if it is a heading, and to false if it is a code`,
    );
  }

  private doubtOf(code: string, isCell: boolean): string | undefined {
    const shape = shapeOf(code);
    const alike = this.shapes.get(shape) ?? 0;
    this.shapes.set(shape, alike + 1);
    const isNew = alike === 0;
    const reason = isNew || shape & KIND.space ? whyNotACode(code) : undefined;
    if (reason) return reason;
    if (code !== code.trim()) return 'has a space at its edge. Remove that';
    if (code.includes('\t')) return 'has a tab, so it may be several columns. Name one in msg.column';
    const damage = this.gs1.of(code, isNew);
    if (damage) return `${damage}. Get the original file`;
    if (INVISIBLE.test(code)) return 'has an invisible character. Remove that';
    if (!isCell && this.maySplit(code)) return 'may be several columns. Name one in msg.column';
    if (!isNew || this.count === 0) return undefined;
    if (isUsualName(code) && code.length > 3) return 'looks like another header. Import each file by itself';
    if (!this.hasSpaces && isProse(code)) return 'looks like a remark. Remove it';
    return undefined;
  }

  private maySplit(code: string): boolean {
    if (BEHIND_CRYPTO_TAIL.test(code)) return true;
    if (this.anySign || !(kindsOf(code) & KIND.sign) || !SEPARATOR.test(code)) return false;
    return (
      !this.lengthsWithoutSeparator.has(code.length) && !isCryptoCode(code) && !this.hasSignInSerial(code)
    );
  }

  private hasSignInSerial(code: string): boolean {
    if (!beginsWithGtin(code) || code.includes('|')) return false;
    const alike = this.sample.filter(({ length }) => length === code.length);
    return (
      this.sample.length === 1 || (alike.length > 1 && !shareSign(alike, code.charAt(code.search(SEPARATOR))))
    );
  }

  private followRounding(seen: Seen): void {
    if (!ROUNDED.test(seen.code)) {
      this.rounded = undefined;
      return;
    }
    const run = (this.rounded ??= { from: seen, codes: 0, zeros: 0 });
    run.codes++;
    run.zeros += seen.code.length - 15;
    if (run.codes >= ROUNDED_CODES && run.zeros >= ROUNDED_ZEROS) this.refuse(run.from, LOST_DIGITS);
  }

  private isOnlyOfItsShape(code: string): boolean {
    return this.shapes.get(shapeOf(code)) === 1;
  }

  private isCount(code: string, neighbour: string): boolean {
    const isCounting = Math.abs(Number(neighbour) - Number(code)) === 1;
    return (
      this.count > 2 &&
      /^\d+$/.test(code) &&
      Number(code) === this.count - 1 &&
      !isCounting &&
      this.isOnlyOfItsShape(code)
    );
  }

  private refuse({ code, at }: Seen, doubt: string | undefined): void {
    if (doubt)
      throw refuseList(
        this.placeOf(at),
        `${quote(code)} ${doubt}, or set verbatim if it is a code as it stands`,
      );
  }
}
