import type { Row } from './table';

/** PWG 5101.1 names. Each ends in its own size. */
const SIZES = [
  ...['iso_a3_297x420mm', 'iso_a4_210x297mm', 'iso_a5_148x210mm', 'iso_a6_105x148mm', 'iso_b5_176x250mm'],
  ...['iso_dl_110x220mm', 'iso_c5_162x229mm', 'jis_b4_257x364mm', 'jis_b5_182x257mm', 'na_letter_8.5x11in'],
  ...['na_legal_8.5x14in', 'na_ledger_11x17in', 'na_executive_7.25x10.5in', 'na_invoice_5.5x8.5in'],
  ...['na_index-3x5_3x5in', 'na_index-4x6_4x6in', 'na_number-10_4.125x9.5in'],
];
const MM_PER_INCH = 25.4;
const [TEN_THOUSANDTHS_OF_INCHES, MICROMETERS] = [3, 4];

/** `first` is the column of the length along the feed; the one across follows it. */
export function mediaSizeName(row: Row, unitColumn: number, first: number): string | undefined {
  const unit = row.number(unitColumn);
  const isInches = unit === TEN_THOUSANDTHS_OF_INCHES;
  const sides = [first, first + 1]
    .map((column) => (row.amount(column) ?? 0) / (isInches ? 10_000 : 1000))
    .sort((a, b) => a - b);
  if (sides[0] === 0 || (!isInches && unit !== MICROMETERS)) return undefined;
  const known = SIZES.find((name) => {
    const [, ...stated] = /([\d.]+)x([\d.]+)\w\w$/.exec(name) ?? [];
    const inMm = (length: number, inches: boolean): number => length * (inches ? MM_PER_INCH : 1);
    return sides.every(
      (side, at) => Math.abs(inMm(side, isInches) - inMm(Number(stated[at]), name.endsWith('in'))) <= 1,
    );
  });
  return (
    known ?? `custom_size_${sides.map((side) => Number(side.toFixed(3))).join('x')}${isInches ? 'in' : 'mm'}`
  );
}
