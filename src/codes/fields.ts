/** The fields that several of the ledger's actions have. */
import * as v from 'valibot';
import { exactText, name, withControl } from '../actions/fields';

export const MAX_NAME_LENGTH = 200;

export const codeField = withControl(exactText, { kind: 'text' });
export const optionalName = v.optional(name);
export const batchField = v.optional(
  withControl(v.pipe(name, v.maxLength(MAX_NAME_LENGTH, `must have at most ${MAX_NAME_LENGTH} characters`)), {
    kind: 'text',
  }),
);
