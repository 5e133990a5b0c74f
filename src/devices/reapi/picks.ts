import type { RunOptions } from '../../actions/action';
import { unlessRefused } from '../../errors';
import { type Given, named, type Pick } from '../../family/picks';
import { type ReapiClient, reapiFiles, reapiJob, reapiLabelContent } from '.';
import type { Reference } from './entries';
import { pathOf } from './resolve';

const MAX_DETAIL_LENGTH = 60;
const MAX_DIRECTORIES = 20;

async function labelPicks(
  list: string,
  coder: ReapiClient,
  given: Given,
  options: RunOptions,
): Promise<Pick[]> {
  if ((await coder.run(reapiJob.state, {}, options)).filename === null) return [];
  const entries = await coder.run(reapiLabelContent.get, {}, options);
  if (list === 'fields') {
    // The shortest name that is unambiguous also fits the next job that has such an object.
    const nameOf = (entry: Reference): string => {
      const twins = entries.filter(({ object }) => object === entry.object);
      const group = twins.some((twin) => twin.group !== entry.group) ? entry.group : undefined;
      const content = twins.some((twin) => twin.content !== entry.content) ? entry.content : undefined;
      return pathOf({ group, object: entry.object, content });
    };
    return entries.map((entry) => ({
      value: nameOf(entry),
      detail: (entry.value ?? entry.values?.[0])?.slice(0, MAX_DETAIL_LENGTH),
    }));
  }
  const fixed = await unlessRefused(coder.enqueue(({ labels }) => labels.objects(), options));
  const all: Reference[] = [...entries, ...(list === 'contents' ? [] : (fixed ?? []))];
  if (list === 'groups') return named(all.map(({ group }) => group));
  const inGroup = all.filter(({ group }) => !given.group || group === given.group);
  if (list === 'objects') return named(inGroup.map(({ object }) => object));
  return named(
    inGroup.filter(({ object }) => !given.object || object === given.object).map(({ content }) => content),
  );
}

async function pathPicks(coder: ReapiClient, { action }: Given, options: RunOptions): Promise<Pick[]> {
  const top = await coder.run(reapiFiles.list, {}, options);
  const directories = top.filter(({ type }) => type === 'directory').map(({ path }) => path);
  if (action === 'list') return named(directories);
  const found: Pick[] = [];
  for (const path of directories.slice(0, MAX_DIRECTORIES)) {
    const files = (await unlessRefused(coder.run(reapiFiles.list, { path }, options))) ?? [];
    found.push(...named(files.filter(({ type }) => type === 'file').map((file) => file.path)));
  }
  return found;
}

async function read(list: string, coder: ReapiClient, given: Given, options: RunOptions): Promise<Pick[]> {
  if (list === 'jobs') return named(await coder.run(reapiJob.list, {}, options));
  return list === 'paths' ? pathPicks(coder, given, options) : labelPicks(list, coder, given, options);
}

export const reapiPicks = { lists: ['jobs', 'groups', 'objects', 'contents', 'fields', 'paths'], read };
