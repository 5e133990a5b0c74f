/** The template's own part of a field's data. */
import { invalidInput, quote } from '../../errors';
import { areUtf8, fromUtf8, NOT_ASCII } from '../bytes';
import { type CodePage, encodeIn, UTF_8 } from '../code-pages';
import type { Own } from '../parts';
import { anyOf, unhex } from './hex';

/** A template that is text is put into the code page that it selects. A file in another encoding already is in that. */
export function encodeOwn(wire: string, page: CodePage | undefined, isUtf8: boolean): string {
  if (!NOT_ASCII.test(wire)) return wire;
  const isForUtf8 = page === undefined || page === UTF_8;
  if (!isUtf8 && !isForUtf8) return wire;
  if (!areUtf8(wire)) {
    const named = page ? 'selects UTF-8 with ^CI28' : 'names no code page with ^CI';
    throw invalidInput(
      `template ${named}, but is not saved as UTF-8, as ${quote(wire)} shows. Save it as UTF-8.`,
    );
  }
  const text = fromUtf8(wire).normalize('NFC');
  return text.replace(/[^\0-\x7f]+/g, (run) => {
    const bytes = encodeIn(page ?? UTF_8, run);
    if (typeof bytes === 'string') return bytes;
    throw invalidInput(
      `the label's text ${quote(text)} has ${quote(bytes.lacking)}, which its code page ${page?.name ?? ''} lacks. Use ^CI28 there.`,
    );
  });
}

export function ownOf(wire: string, hexIndicator: string | undefined, followedBy: string | undefined): Own {
  const unfinished =
    hexIndicator &&
    followedBy &&
    new RegExp(`${anyOf(hexIndicator)}[\\dA-Fa-f]?$`).exec(wire.replace(/[\r\n]/g, ''));
  if (unfinished) {
    throw invalidInput(
      `template has ${quote(unfinished[0])} in front of {{${followedBy}}}, so ^FH would read the value as hexadecimal. Choose another indicator, as in ^FH\\.`,
    );
  }
  return { wire, bytes: unhex(wire, hexIndicator) };
}
