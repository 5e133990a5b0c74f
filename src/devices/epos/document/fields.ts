import * as v from 'valibot';
import { type Field, textOrNumber } from '../../../actions/fields';
import { MAX_JOB_BYTES } from '../tables/constants';

const BYTES_RULE = 'must be a Buffer, a list of bytes or text';

/** Bytes, also as JSON leaves a Buffer. Text counts as its UTF-8. */
export const bytesField: Field<unknown, Buffer> = v.pipe(
  v.union(
    [
      v.instance(Uint8Array),
      v.string(),
      v.array(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(255))),
      v.pipe(
        v.object({ type: v.literal('Buffer'), data: v.array(v.number()) }),
        v.transform(({ data }) => data),
      ),
    ],
    BYTES_RULE,
  ),
  v.transform((given) => Buffer.from(given)),
  v.check(({ length }) => length > 0, 'must not be empty'),
  v.check(({ length }) => length <= 8 * MAX_JOB_BYTES, 'must be smaller than 32 MiB'),
);

/** ESC/POS bytes, as the hex that a `command` holds. */
export const commandField: Field<unknown, string> = v.pipe(
  v.unknown(),
  v.transform((given) => (typeof given === 'string' ? given.replace(/\s/g, '') : given)),
  v.check(
    (given) => typeof given !== 'string' || (/^[\da-f]+$/i.test(given) && given.length % 2 === 0),
    'must be a Buffer, or pairs of hex digits',
  ),
  v.transform((given) => (typeof given === 'string' ? Buffer.from(given, 'hex') : given)),
  bytesField,
  v.transform((bytes) => bytes.toString('hex')),
);

/** `Intl` and word processors write spaces, hyphens and invisible marks that look like the plain ones, or like nothing. */
function plainly(text: string): string {
  return text
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]|\ufe0e|\ufe0f/g, '')
    .normalize()
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/[\u2000-\u200a\u202f\u205f]/g, ' ')
    .replace(/[\u2010\u2011\u2212]/g, '-');
}

/** Text for paper or a display. Other control characters would be taken for commands. */
export const printableField: Field<string | number, string> = v.pipe(
  textOrNumber,
  v.transform(plainly),
  v.check(
    (text) => !/[\x00-\x08\x0b-\x1f\ufffe\uffff]/.test(text),
    'must have no control characters but tab and newline (ESC/POS goes in a command element)',
  ),
);

/** A code's data may hold any character, NUL included: it is sent escaped. */
export const codeDataField: Field<unknown, string> = v.lazy((given) =>
  typeof given === 'string'
    ? v.pipe(
        v.string(),
        v.maxLength(8 * 7089, 'is longer than any code holds'),
        v.check((text) => text.isWellFormed(), 'contains half of a Unicode character (a lone surrogate)'),
      )
    : textOrNumber,
);
