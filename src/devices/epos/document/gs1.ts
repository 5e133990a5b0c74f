import { fixedLengthOf, GS } from '../../../gs1';

/** Adds the separators that `(10)A1(17)261231` implies. The printer adds none by itself. */
export function withSeparators(data: string): string {
  const fields = data.split(/(?=\(\d{2,4}\))/);
  const needsOne = (field: string): boolean =>
    field.startsWith('(') && fixedLengthOf(field.slice(1)) === undefined && !field.endsWith(GS);
  return fields.map((field, at) => (at < fields.length - 1 && needsOne(field) ? field + GS : field)).join('');
}

/** An element string in the form that the barcode library takes, to be read with its `parse` option. */
export function toBracketed(elementString: string): string {
  const [, gtin = '', rest = ''] = /^(01\d{14})?(.*)$/s.exec(elementString) ?? [];
  const literal = (text: string): string =>
    text.replace(/[()^]/g, (character) => `^0${character.charCodeAt(0)}`);
  return [gtin, ...rest.split(GS)]
    .filter((field) => field !== '')
    .map((field) => `(${field.slice(0, 2)})${literal(field.slice(2))}`)
    .join('');
}
