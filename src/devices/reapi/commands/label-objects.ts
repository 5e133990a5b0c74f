/** Properties of the loaded label's objects: position, size, visibility, font and counters. */
import * as v from 'valibot';
import type { CheckedInput } from '../../../actions/action';
import { isList, isPlainObject } from '../../../actions/check';
import { flag, textOrNumber, withControl } from '../../../actions/fields';
import { listNames } from '../../../actions/suggest';
import { invalidInput, quote } from '../../../errors';
import { contentsField, readWishes, referenceFields, type Wish } from '../content-input';
import { decodeEntries, encodeQuery, type Entry, type Reference, toQuery } from '../entries';
import { sendEntries } from '../label-content';
import { checkPropertyName, checkPropertyValue, PROPERTIES, TRIGGERS } from '../properties';
import { findFields, matches, pathOf, resolve } from '../resolve';
import type { ReapiSession } from '../session';
import { command } from './command';

/** An entry whose value has its property's type. */
export interface PropertyEntry extends Omit<Entry, 'value'> {
  value?: string | number | boolean;
}

const ENTRIES_RESULT = '[{group, object, content, property, value}]';

function typed(entry: Entry): PropertyEntry {
  const read = PROPERTIES.get(entry.property ?? '')?.read;
  return read && entry.value !== undefined ? { ...entry, value: read(entry.value) } : entry;
}

/** The manual asks for a label's size behind an entry that finds nothing. */
function labelQueries({ group, property }: Reference): Reference[] {
  return [
    { group, object: 'none', content: 'none' },
    { group, property },
  ];
}

const setFields = {
  ...referenceFields,
  value: v.optional(withControl(textOrNumber, { kind: 'text' })),
  entries: v.optional(contentsField),
};

function readProperties({ entries, value, ...defaults }: CheckedInput<typeof setFields>): Wish[] {
  const fallback = (property: unknown): string | undefined =>
    TRIGGERS.some((trigger) => trigger === property) ? '' : value;
  const withValue = (entry: unknown): unknown =>
    isPlainObject(entry) && 'object' in entry && !('values' in entry)
      ? { value: fallback(entry.property ?? defaults.property), ...entry }
      : entry;
  const given = isList(entries) ? entries.map(withValue) : withValue(entries ?? fallback(defaults.property));
  const wishes = readWishes(given, entries === undefined ? 'value' : 'entries', defaults);
  if (wishes.length === 0) throw invalidInput('entries is empty. Name at least one property.');
  for (const { property, values } of wishes) {
    if (property === undefined) continue;
    if (values.length !== 1) throw invalidInput(`property ${quote(property)} takes exactly one value.`);
    checkPropertyValue(property, values.join(''));
  }
  return wishes;
}

/** A counter is addressed through its content, whose name few people know. */
async function withContent({ commander, labels }: ReapiSession, wish: Wish): Promise<Wish> {
  if (wish.content !== undefined || !PROPERTIES.get(wish.property ?? '')?.ofContent) return wish;
  await findFields(labels, wish);
  const property = wish.property?.startsWith('Counter') ? 'Counter@value' : wish.property;
  const data = await commander.prepare('GETLABELOBJECT', [encodeQuery(toQuery({ ...wish, property }))]);
  const found = decodeEntries(data).filter((entry) => matches(wish, entry));
  const [only] = found;
  if (only && found.length === 1) return { ...wish, group: only.group, content: only.content };
  throw invalidInput(
    only
      ? `${quote(pathOf(wish))} is ambiguous. Name one of: ${listNames(found.map(pathOf))}.`
      : `${quote(pathOf(wish))} has no content with the property ${wish.property ?? ''}.`,
  );
}

export const labelObjectCommands = {
  GETLABELOBJECT: command(
    'GETLABELOBJECT',
    {
      summary: "Read a property of the label's objects or counters, or with ofLabel the label's own size",
      fields: { ...referenceFields, ofLabel: v.optional(flag, false) },
      textField: 'property',
      validate: ({ property, ofLabel }) => {
        if (property !== undefined) checkPropertyName(property);
        else if (ofLabel)
          throw invalidInput('property is missing. A label has Size/Width@value and Size/Height@value.');
      },
      example: { object: 'serial', property: 'Counter@value' },
      returns: ENTRIES_RESULT,
    },
    async ({ send, session }, { ofLabel, ...filter }) => {
      const query = toQuery(filter);
      const data = await send((ofLabel ? labelQueries(query) : [query]).map(encodeQuery));
      // Whether a device matches whole names is not documented.
      const entries = decodeEntries(data).filter((entry) =>
        ofLabel ? entry.property !== undefined : matches(filter, entry),
      );
      if (entries.length === 0 && filter.object !== undefined) await findFields(session.labels, filter);
      return entries.map(typed);
    },
  ),

  SETLABELOBJECT: command(
    'SETLABELOBJECT',
    {
      summary: 'Move, turn, hide or restyle label objects and set counters, all at once',
      fields: setFields,
      payloadField: 'entries',
      validate: readProperties,
      example: { entries: [{ object: 'serial', property: 'Counter@value', value: 100 }] },
      returns: ENTRIES_RESULT,
    },
    async ({ session }, input) => {
      const wishes: Wish[] = [];
      for (const wish of readProperties(input)) wishes.push(await withContent(session, wish));
      return (await sendEntries(session, await resolve(session.labels, wishes), 'SETLABELOBJECT')).map(typed);
    },
  ),
};
