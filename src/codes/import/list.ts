/** The codes of a list, whose items are texts, or objects with the code in the property that `column` names. */
import { isPlainObject, show } from '../../actions/check';
import { listNames } from '../../actions/suggest';
import { quote } from '../../errors';
import { flawOf, MAX_CODE_LENGTH, refuseList } from './code-check';
import { refuseCodeAsHeader } from './headings';
import { Inspection, SAMPLE_SIZE } from './inspection';
import { type ImportOptions, isSameName } from './options';
import { isExportHeader, OWN_EXPORT, usedCodeTest } from './own-export';

const placeOf = (at: number): string => `codes[${at}]`;

function propertyOf(item: Record<string, unknown>, at: number, { column, header }: ImportOptions): unknown {
  if (header) throw refuseList(placeOf(at), 'a list of objects has no header. Leave header out');
  const names = Object.keys(item);
  if (isExportHeader(names) || usedCodeTest(names)(Object.values(item)))
    throw refuseList(placeOf(at), OWN_EXPORT);
  const [name, other] = names.filter((one) => column !== undefined && isSameName(one, column));
  if (name !== undefined && other === undefined) return item[name];
  throw refuseList(
    placeOf(at),
    `it is an object with ${listNames(names.map(quote))}. Name one of these in msg.column`,
  );
}

/** An item as a text of bounded length, which is cheap to hand to another thread. */
export function textOf(item: unknown, at: number, options: ImportOptions): string {
  const code = isPlainObject(item) ? propertyOf(item, at, options) : item;
  if (typeof code !== 'string')
    throw refuseList(
      placeOf(at),
      `it is ${show(code)}. Send codes as text, since a number loses zeros and digits`,
    );
  if (code.length > MAX_CODE_LENGTH) throw refuseList(placeOf(at), flawOf(code) ?? '');
  return code;
}

/** Takes a list in parts. The first must hold the sample. */
export class ListReader {
  private inspection?: Inspection;
  private at = 0;

  constructor(private readonly options: ImportOptions) {}

  read(items: readonly string[]): string[] {
    const skipped = this.at === 0 && this.options.header ? 1 : 0;
    const codes = items.slice(skipped);
    if (skipped > 0)
      refuseCodeAsHeader(placeOf(0), items[0] ?? '', codes.slice(0, SAMPLE_SIZE), this.options);
    const inspection = (this.inspection ??= new Inspection(
      codes.slice(0, SAMPLE_SIZE),
      this.options,
      placeOf,
    ));
    const first = this.at + skipped;
    this.at += items.length;
    return codes.map((code, index) => inspection.pass(code, first + index, false));
  }

  end(): void {
    this.inspection?.end();
  }
}

export function* codesInList(items: Iterable<unknown>, options: ImportOptions): Generator<string> {
  const reader = new ListReader(options);
  let part: string[] = [];
  let at = 0;
  for (const item of items) {
    if (part.push(textOf(item, at++, options)) < SAMPLE_SIZE) continue;
    yield* reader.read(part);
    part = [];
  }
  yield* reader.read(part);
  reader.end();
}
