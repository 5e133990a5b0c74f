import { invalidInput } from '../../../errors';
import { fillPgl } from './pgl';
import type { Values } from './places';
import { fillZpl } from './zpl';

const countSetups = (text: string): number => text.split(/!PT[XR]_SETUP/i).length;

/** Fills `{{field}}` places so that no value can become a printer command. Throws `INVALID_INPUT`. */
export function fillTemplate(template: string, values: Values): string {
  const filled = (/\^XA/i.test(template) ? fillZpl : fillPgl)(template.replace(/^\ufeff/, ''), values);
  if (countSetups(filled) > countSetups(template)) {
    throw invalidInput(
      'the values together with the template spell !PTX_SETUP, which begins a printer command.',
    );
  }
  // PGL ignores a last command whose line is not ended.
  return filled.endsWith('\n') ? filled : `${filled}\n`;
}
