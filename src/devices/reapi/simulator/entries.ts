/** The `Entry` structure, as the device reads and answers it. */
import { element, leaf, type XmlElement } from '../../../xml';
import { Refusal } from './codes';
import type { Content } from './content';
import type { LabelObject, LoadedJob } from './label';

interface Named {
  readonly group: string;
  readonly object: string | undefined;
  readonly content: string | undefined;
  readonly property: string | undefined;
  readonly values: string[];
}

/** `contents`: variable contents only. `append`: to buffers. `all`: properties too. */
export type WriteMode = 'contents' | 'append' | 'all';

const LABEL_SIZE = new Map([
  ['Size/Width@value', '75.00'],
  ['Size/Height@value', '12.70'],
]);
const MAX_PATTERN_LENGTH = 200;

function readEntry(entry: XmlElement): Named {
  const reference = entry.child('Reference');
  const group = reference?.textOf('Group');
  if (!reference || group === undefined) throw new Refusal('REAPICOMMAND_INCOMPLETE');
  if ((reference.textOf('Job') ?? '0') !== '0') throw new Refusal('JOB_NOT_EXISTS');
  return {
    group,
    object: reference.textOf('Object'),
    content: reference.textOf('Content'),
    property: reference.textOf('Property'),
    values: entry.all('Value').map(({ text }) => text),
  };
}

function plan(job: LoadedJob, entry: Named, mode: WriteMode, lifetimeMs: number): () => void {
  if (!job.groups.includes(entry.group)) throw new Refusal('GROUP_NOT_EXISTS');
  const object = job.objects.find(({ group, name }) => group === entry.group && name === entry.object);
  if (!object) throw new Refusal('LABELOBJECT_NOTFOUND');
  if (entry.property !== undefined && mode !== 'all') throw new Refusal('INVALID_PARAMS');
  if (entry.property !== undefined && entry.content === undefined)
    return object.planProperty(entry.property, entry.values);
  const content = object.contents.find(({ name }) => name === entry.content);
  if (!content) throw new Refusal('OBJECTCONTENT_NOTFOUND');
  if (entry.property !== undefined) return content.planProperty(entry.property, entry.values);
  return content.planValues(entry.values, mode === 'append', lifetimeMs);
}

/** Applies all entries or none, and returns them by group. */
export function writeEntries(
  job: LoadedJob,
  entries: XmlElement[],
  mode: WriteMode,
  lifetimeMs: number,
): Map<string, XmlElement[]> {
  if (entries.length === 0) throw new Refusal('REAPICOMMAND_INCOMPLETE');
  for (const apply of entries.map((entry) => plan(job, readEntry(entry), mode, lifetimeMs))) apply();
  const inGroup = (group: string): XmlElement[] =>
    entries.filter((entry) => readEntry(entry).group === group);
  return new Map(
    job.groups
      .map((group): [string, XmlElement[]] => [group, inGroup(group)])
      .filter(([, own]) => own.length > 0),
  );
}

/** For each entry, whether it gives a variable the value that it has. */
export function unchangedIn(job: LoadedJob, entries: XmlElement[]): boolean[] {
  return entries.map(readEntry).map((entry) => {
    const object = job.objects.find(({ group, name }) => group === entry.group && name === entry.object);
    const content = object?.contents.find(({ name }) => name === entry.content);
    return entry.property === undefined && content?.type === 'Variable' && content.value === entry.values[0];
  });
}

function matcher(pattern = ''): (name: string) => boolean {
  if (pattern.length > MAX_PATTERN_LENGTH) throw new Refusal('INVALID_PARAMS');
  try {
    const expression = new RegExp(`^(?:${pattern})$`);
    return (name) => expression.test(name);
  } catch {
    throw new Refusal('INVALID_PARAMS');
  }
}

function answer(
  group: string,
  values: string[],
  property?: string,
  object?: LabelObject,
  content?: Content,
): XmlElement {
  const reference = element('Reference', {}, [
    leaf('Job', 0),
    leaf('Group', group),
    leaf('Object', object?.name),
    leaf('ObjectType', object?.type),
    leaf('Content', content?.name),
    leaf('ContentType', content?.type),
    leaf('Property', property),
  ]);
  return element('Entry', {}, [reference, ...values.map((value) => leaf('Value', value))]);
}

function search(job: LoadedJob, query: Named): XmlElement[] {
  const groups = job.groups.filter(matcher(query.group));
  if (groups.length === 0) throw new Refusal('GROUP_NOT_EXISTS');
  const { property } = query;
  const found = (
    value: string | undefined,
    group: string,
    object?: LabelObject,
    content?: Content,
  ): XmlElement[] => (value === undefined ? [] : [answer(group, [value], property, object, content)]);
  if (property !== undefined && query.object === undefined) {
    return groups.flatMap((group) => found(LABEL_SIZE.get(property), group));
  }
  const [isObject, isContent] = [matcher(query.object), matcher(query.content)];
  return job.objects
    .filter(({ group, name }) => groups.includes(group) && isObject(name))
    .flatMap((object) => {
      const { group } = object;
      if (property !== undefined && query.content === undefined)
        return found(object.readProperty(property), group, object);
      return object.contents
        .filter(({ name }) => isContent(name))
        .flatMap((content) => {
          if (property !== undefined) return found(content.readProperty(property), group, object, content);
          return content.isVariable ? [answer(group, content.values, undefined, object, content)] : [];
        });
    });
}

export function readEntries(job: LoadedJob, data: XmlElement, withProperties: boolean): XmlElement[] {
  const queries = data.all('Entry').map(readEntry);
  if (!withProperties && queries.some(({ property }) => property !== undefined))
    throw new Refusal('INVALID_PARAMS');
  return queries.flatMap((query) => search(job, query));
}
