/** Takes what readers, scanners and flows send as a read. */
import { isList, isPlainObject, show } from '../../actions/check';
import { invalidInput } from '../../errors';
import {
  type Grade,
  markRepeated,
  MAX_CODES_IN_READ,
  readGrade,
  splitIdentifier,
  withinLetter,
} from '../../text/scan';
import { decodeBytes } from '../../xml';

export interface Scan {
  /** Null for a no-read. */
  readonly code: string | null;
  readonly symbology?: string;
  readonly grade?: Grade;
  /** The same image has shown this symbol already, so it is a second mark and no second look. */
  readonly again?: true;
}

/** Above what any symbol holds. */
const MAX_LENGTH = 8192;
const NO_READ: Scan = { code: null };

function fromText(given: string): Scan {
  const text = given.slice(0, MAX_LENGTH).replace(/[\r\n]{1,4}$/, '');
  return /^(no ?read)?$/i.test(text) ? NO_READ : splitIdentifier(text);
}

/** Also as a Printronix verifier gives it: `{letter, value}`. */
function gradeIn(given: unknown): Grade | undefined {
  if (!isPlainObject(given)) return plainGrade(given);
  const [value, letter] = [given.value, given.letter].map(plainGrade);
  return value === undefined ? letter : withinLetter(value, letter);
}

const plainGrade = (given: unknown): Grade | undefined =>
  typeof given === 'string' || typeof given === 'number' ? readGrade(given) : undefined;

function toScan(given: unknown): Scan {
  if (typeof given === 'string') return fromText(given);
  if (Buffer.isBuffer(given)) return fromText(decodeBytes(given.subarray(0, MAX_LENGTH)));
  if (typeof given === 'number')
    throw invalidInput('the code is a number, which may have lost digits. Send it as text.');
  if (!isPlainObject(given))
    throw invalidInput(`the payload is no read: ${show(given)}. Send a code as text.`);
  const { code, input, symbology, noRead, state } = given;
  if (noRead === true || code === null) return NO_READ;
  if (code !== undefined && state !== undefined)
    throw invalidInput(
      "the payload is a printer's or the ledger's word on a code, and no read. Wire a reader to this node.",
    );
  const text = code ?? input;
  if (typeof text !== 'string')
    throw invalidInput('the payload has no code as text. Send a code, or a message of a reader.');
  const grade = gradeIn(given.grade);
  // A reader has taken the identifier off already, and its code is exact.
  const scan =
    typeof symbology === 'string' && text !== ''
      ? { code: text.slice(0, MAX_LENGTH), symbology }
      : fromText(text);
  return { ...scan, ...(grade !== undefined && { grade }), ...(given.again === true && { again: true }) };
}

/** The codes of one product. Throws `INVALID_INPUT`. */
export function readScans(given: unknown): Scan[] {
  if (!isPlainObject(given) || !isList(given.codes) || given.code === undefined) return [toScan(given)];
  if (given.codes.length === 0 || given.codes.length > MAX_CODES_IN_READ)
    throw invalidInput(`codes must hold 1 to ${MAX_CODES_IN_READ} reads.`);
  // Unlike map, this visits the holes of a list that was filled by index.
  return markRepeated(Array.from(given.codes, toScan));
}
