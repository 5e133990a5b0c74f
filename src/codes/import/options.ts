import * as v from 'valibot';
import { choice, flag, name, withControl } from '../../actions/fields';

export const SEPARATORS = { tab: '\t', semicolon: ';', comma: ',', pipe: '|' } as const;

const separatorName = choice(['tab', 'semicolon', 'comma', 'pipe']);
const separator = withControl(
  v.pipe(
    v.union([v.string(), v.number()], 'must be text'),
    v.transform((given) => Object.entries(SEPARATORS).find(([, sign]) => sign === given)?.[0] ?? given),
    separatorName,
  ),
  { kind: 'choice', options: Object.keys(SEPARATORS) },
);

export const importFields = {
  column: v.optional(name),
  header: v.optional(flag),
  separator: v.optional(separator),
  sheet: v.optional(name),
  verbatim: v.optional(flag, false),
};

export interface ImportOptions {
  /** A header's text, or a number counted from 1. */
  readonly column?: string | number;
  /** Whether the first row is a header. Without it, that takes evidence. */
  readonly header?: boolean;
  readonly separator?: keyof typeof SEPARATORS;
  /** A workbook's sheet: its name, or a number counted from 1. */
  readonly sheet?: string | number;
  /** Every line, cell or item is a code as it stands. */
  readonly verbatim?: boolean;
}

/** Counted from 0. Nothing, if it is a name. */
export function indexIn(option: string | number | undefined): number | undefined {
  return /^[1-9]\d{0,3}$/.test(String(option)) ? Number(option) - 1 : undefined;
}

export function isSameName(one: string, other: string | number): boolean {
  return one.trim().toLowerCase() === String(other).trim().toLowerCase();
}
