import * as v from 'valibot';
import { type CheckedInput, defineAction, queuedAction, type Queueing } from '../../actions/action';
import { flag } from '../../actions/fields';
import { invalidInput, outcomeUnknown, quote } from '../../errors';
import { contentsField, readWishes, referenceFields, type Wish } from './content-input';
import {
  type Assignment,
  decodeEntries,
  encodeEntry,
  encodeQuery,
  type Entry,
  literalPattern,
  toQuery,
} from './entries';
import { canReadBack, differences } from './read-back';
import { explainRefusal, findFields, pathOf, resolve } from './resolve';
import type { ReapiSession } from './session';
import { isUnchanged, refusedWith, type Status } from './status';

export const UNKNOWN_NAME_CODES = [
  'CODE_LABELOBJECT_NOTFOUND',
  'CODE_OBJECTCONTENT_NOTFOUND',
  'CODE_GROUP_NOT_EXISTS',
  'CODE_GROUP_NOT_ASSIGNED',
  'CODE_LABELOBJECT_DOES_NOT_EXIST',
];

function setterFor(assignments: readonly Assignment[]): string {
  return assignments.some(({ property }) => property !== undefined) ? 'SETLABELOBJECT' : 'SETLABELCONTENT';
}

/** One command for all entries, which the device applies together or not at all. */
export async function sendEntries(
  session: ReapiSession,
  assignments: Assignment[],
  command = setterFor(assignments),
): Promise<Entry[]> {
  const { commander, labels } = session;
  commander.require(command);
  for (const assignment of assignments)
    if (assignment.property === undefined) session.noteWrite(pathOf(assignment));
  let verdict: Status | undefined;
  try {
    await commander.send(command, assignments.map(encodeEntry), (_, status) => (verdict = status));
  } catch (error) {
    if (!refusedWith(error, ...UNKNOWN_NAME_CODES)) throw error;
    // The refusal is certain, whatever becomes of the look-up.
    throw error.reworded(error.message + (await explainRefusal(labels, assignments).catch(() => '')));
  }
  if (verdict && isUnchanged(verdict) && assignments.length > 1)
    await sendRest(session, assignments, verdict);
  session.contents.note(assignments);
  return assignments.map(toEntry);
}

/** "Unchanged" may be said of one entry, and have kept the others from being applied. */
async function sendRest(session: ReapiSession, assignments: Assignment[], verdict: Status): Promise<void> {
  const { commander, job, watch } = session;
  const open = canReadBack(commander) ? await differences(commander, assignments) : undefined;
  const rest = open?.map(({ assignment }) => assignment) ?? assignments;
  if (rest.length === 0) return;
  if (rest.length < assignments.length) {
    await sendEntries(session, rest);
    return;
  }
  // One at a time each answer is clear, but a print in between would mix old and new values.
  await watch.ask();
  if (job.running !== false) {
    throw outcomeUnknown(
      'the device calls the contents unchanged, but does not show that all are in place',
      verdict,
    );
  }
  for (const assignment of rest) await sendEntries(session, [assignment]);
}

function toEntry({ group, object, content, property, values }: Assignment): Entry {
  const names = Object.entries({ object, content, property }).filter(([, name]) => name !== undefined);
  return {
    group,
    ...Object.fromEntries(names),
    ...(values.length === 1 ? { value: values[0] } : { values }),
  };
}

export async function setContents(session: ReapiSession, wishes: readonly Wish[]): Promise<Assignment[]> {
  const assignments = await resolve(session.labels, wishes);
  await requireBuffers(
    session,
    assignments.filter(({ values }) => values.length !== 1),
    'takes exactly one value',
  );
  await sendEntries(session, assignments);
  return assignments;
}

/** What a device makes of a list for a plain variable is not documented: it might print just one value. */
async function requireBuffers(
  { labels }: ReapiSession,
  assignments: Assignment[],
  rule: string,
): Promise<void> {
  for (const assignment of assignments) {
    const isPlain =
      assignment.property !== undefined ||
      (await labels.contents()).some(
        (field) => field.isBuffer === false && pathOf(field) === pathOf(assignment),
      );
    if (isPlain) throw invalidInput(`${quote(pathOf(assignment))} is no content buffer, so it ${rule}.`);
  }
}

async function addContents(session: ReapiSession, wishes: readonly Wish[]): Promise<Entry[]> {
  session.commander.require('ADDLABELCONTENT');
  return sendEntries(session, await resolve(session.labels, wishes), 'ADDLABELCONTENT');
}

const writeFields = { entries: contentsField, ...referenceFields };

function wishesOf({ entries, ...defaults }: CheckedInput<typeof writeFields>): Wish[] {
  const wishes = readWishes(entries, 'entries', defaults);
  if (wishes.length === 0) throw invalidInput('entries is empty. Name at least one content.');
  return wishes;
}

const filterFields = { ...referenceFields, regex: v.optional(flag, false) };

async function getContents(
  { commander, labels }: ReapiSession,
  { regex, ...filter }: CheckedInput<typeof filterFields>,
): Promise<Entry[]> {
  const command = filter.property === undefined ? 'GETLABELCONTENT' : 'GETLABELOBJECT';
  commander.require(command);
  const query = encodeQuery(toQuery(filter, regex ? (pattern) => pattern : literalPattern));
  const entries = decodeEntries(await commander.send(command, [query]));
  if (regex) return entries;
  // Whether a device matches whole names is not documented.
  const exact = entries.filter((entry) =>
    (['group', 'object', 'content'] as const).every(
      (key) => filter[key] === undefined || filter[key] === entry[key],
    ),
  );
  if (exact.length === 0 && filter.object !== undefined) await findFields(labels, filter);
  return exact;
}

const clearFields = v.omit(v.object(referenceFields), ['property']).entries;

async function clearContents(
  session: ReapiSession,
  filter: CheckedInput<typeof clearFields>,
): Promise<Entry[]> {
  const fields = await findFields(session.labels, filter);
  // Blanking a variable leaves products unmarked, so it happens only to an object that was named.
  const chosen = fields.filter(({ isBuffer }) => isBuffer === true || filter.object !== undefined);
  if (chosen.length === 0) {
    throw invalidInput(
      'the loaded label has no content buffer. To blank a variable content, name its object.',
    );
  }
  const assignments = chosen.map(({ isBuffer, ...reference }) => ({
    ...reference,
    values: isBuffer ? [] : [''],
  }));
  return sendEntries(session, assignments);
}

/** The actions of `reapi-label-content`. */
export const reapiLabelContent = {
  set: defineAction(
    {
      summary: 'Set contents or properties of the loaded label, all at once',
      fields: writeFields,
      payloadField: 'entries',
      example: { entries: { batch: 'L2048', 'qr/text_2': 'https://example.com/803' } },
      returns: 'the entries as sent: [{group, object, content, value}]',
    },
    (client: Queueing<ReapiSession>, input, options) => {
      const wishes = wishesOf(input);
      return client.enqueue(async (session) => (await setContents(session, wishes)).map(toEntry), options);
    },
  ),

  add: defineAction(
    {
      summary: 'Append values to a content buffer, which prints each value once',
      fields: writeFields,
      payloadField: 'entries',
      example: { entries: [{ object: 'serialno', values: ['124-0038', '124-0039'] }] },
      returns: 'the entries as sent: [{group, object, content, values}]',
    },
    (client: Queueing<ReapiSession>, input, options) => {
      const wishes = wishesOf(input);
      if (wishes.some(({ property }) => property !== undefined))
        throw invalidInput('property can be set, but not added to.');
      return client.enqueue((session) => addContents(session, wishes), options);
    },
  ),

  get: queuedAction(
    {
      summary: "Read the loaded label's variable contents, or one property",
      fields: filterFields,
      textField: 'object',
      example: { object: 'batch' },
      returns: '[{group, object, content, value}], with values for a content buffer',
    },
    getContents,
  ),

  clear: queuedAction(
    {
      summary: 'Empty every content buffer, or empty the contents of one object',
      fields: clearFields,
      textField: 'object',
      example: { object: 'serialno' },
      returns: 'the entries as sent',
    },
    clearContents,
  ),
};
