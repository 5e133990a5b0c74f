/** The fields that several of the ledger's actions have. */
import * as v from 'valibot';
import { isList } from '../actions/check';
import { weigh } from '../actions/weigh';
import { exactText, name, withControl } from '../actions/fields';

const MAX_NAME_LENGTH = 200;

export const codeField = withControl(exactText, { kind: 'text' });
export const optionalName = v.optional(name);
export const batchName = withControl(
  v.pipe(name, v.maxLength(MAX_NAME_LENGTH, `must have at most ${MAX_NAME_LENGTH} characters`)),
  { kind: 'text' },
);
/** A database's row has null where it has no batch. */
export const batchField = v.optional(
  withControl(
    v.pipe(
      v.nullable(batchName),
      v.transform((given) => given ?? undefined),
    ),
    { kind: 'text' },
  ),
);

const SAMPLED_CODES = 100;

/** Roughly what a file, a text or a list of codes holds while it waits. A long list is judged by a sample. */
export function bytesOfCodes(codes: unknown): number {
  if (!isList(codes)) return weigh(codes);
  const step = Math.ceil(codes.length / SAMPLED_CODES);
  let bytes = 0;
  for (let at = 0; at < codes.length; at += step) bytes += step * weigh(codes[at]);
  return bytes;
}
