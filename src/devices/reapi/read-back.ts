/** Holds what was written to a label against what the device shows. */
import { quote } from '../../errors';
import type { Commander } from './commander';
import { type Assignment, decodeEntries, encodeQuery, type Entry, toQuery } from './entries';
import { isOfContent, TRIGGERS } from './properties';
import { matches, pathOf } from './resolve';

export interface Difference {
  readonly assignment: Assignment;
  /** Absent where the device's answer lacks it. */
  readonly shown?: string[];
}

const NUMBER = /^-?\d+(\.\d+)?$/;

export function canReadBack(commander: Commander): boolean {
  return commander.has('GETLABELCONTENT');
}

/** What is printed as data. A device may round or respell a layout property, and a trigger has no value. */
export function isData({ property }: Assignment): boolean {
  return isOfContent(property) && !TRIGGERS.includes(property ?? '');
}

export function isText({ property }: Pick<Assignment, 'property'>): boolean {
  return property === undefined || property === 'Content@value';
}

/** `Counter/StartValue@reset` sets the value that `Counter/StartValue@value` shows. */
function readable({ property }: Assignment): string | undefined {
  return property?.replace(/^(Counter\/\w+)@\w+$/, '$1@value');
}

function isSame({ property, values }: Assignment, shown: string[]): boolean {
  // An empty buffer may come as one empty value.
  if (values.length === 0) return shown.join('') === '';
  const plain = (value: string): string =>
    isText({ property }) || !NUMBER.test(value)
      ? value
      : value.replace(/^(-?)0+(?=\d)/, '$1').replace(/\.0*$|(?<=\.\d+?)0+$/, '');
  return (
    shown.length === values.length && values.every((value, at) => plain(value) === plain(shown[at] ?? ''))
  );
}

/** The assignments that the device does not show as they were given. */
export async function differences(commander: Commander, all: readonly Assignment[]): Promise<Difference[]> {
  if (all.length === 0) return [];
  const command = all.some(({ property }) => property !== undefined) ? 'GETLABELOBJECT' : 'GETLABELCONTENT';
  const queries = all.map((one) => encodeQuery(toQuery({ ...one, property: readable(one) })));
  const entries = decodeEntries(await commander.prepare(command, queries));
  return all.flatMap((assignment) => {
    const isIt = (entry: Entry): boolean =>
      entry.property === readable(assignment) && matches(assignment, entry);
    const entry = entries.find(isIt);
    const shown = entry && (entry.values ?? [entry.value ?? '']);
    return shown && isSame(assignment, shown) ? [] : [{ assignment, shown }];
  });
}

export function describeDifference({ assignment, shown }: Difference): string {
  const found = shown ? quote(shown.join(', ')) : 'nothing';
  return `the device shows ${found} for ${quote(pathOf(assignment))}, and not ${quote(assignment.values.join(', '))}`;
}
