/** Checks an element string by GS1's rules, which bwip-js knows. */
import { createRequire } from 'node:module';
import type Bwip from 'bwip-js';
import { messageOf } from '../errors';
import type { Element } from './elements';

export interface Gs1Fault {
  /** bwip-js's name for the rule, such as `GS1valueTooLong` or `GS1badChecksum`. */
  readonly rule: string;
  readonly message: string;
}

const load: (name: 'bwip-js') => typeof Bwip = createRequire(__filename);

const escaped = (value: string): string =>
  value.replace(/[()^]/g, (sign) => `^${String(sign.charCodeAt(0)).padStart(3, '0')}`);

/**
 * The first rule that the fields of an element string break, if any. A call takes a millisecond or more, and the first
 * one loads bwip-js, so this is not for the main thread.
 */
export function faultOf(elements: readonly Element[]): Gs1Fault | undefined {
  const bwip = load('bwip-js');
  const text = elements.map(({ ai, value }) => `(${ai})${escaped(value)}`).join('');
  const options = { bcid: 'gs1datamatrix', text, parse: true };
  try {
    bwip.raw(options);
    return undefined;
  } catch (error) {
    const [, rule = 'unknown', message = messageOf(error)] =
      /bwipp\.(\w+)#\d+: (.*)/.exec(messageOf(error)) ?? [];
    return { rule, message };
  }
}

/** The same for one of a label's or receipt's barcodes: the identifier that another one needs may stand in the next. */
export function faultInBarcode(elements: readonly Element[]): Gs1Fault | undefined {
  const fault = faultOf(elements);
  return fault?.rule === 'GS1missingAIs' ? undefined : fault;
}
