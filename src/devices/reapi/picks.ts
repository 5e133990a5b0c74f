/** The names that a device offers for a form's fields. */
import type { RunOptions } from '../../actions/action';
import { unlessRefused } from '../../errors';
import { probe } from '../../probe';
import { linkSteps } from '../../family/link-steps';
import { PxmlClient, pxmlStatus, pxmlStorage } from '../pxml';
import { ReapiClient, reapiFiles, reapiJob, reapiLabelContent } from '.';
import type { Reference } from './entries';
import { pathOf } from './resolve';
import type { Device } from '../../../nodes/common/device';
import type { Pick, PickList } from '../../../nodes/common/views';

/** The form's other values, which may narrow a list. */
type Given = Readonly<Record<string, string | undefined>>;

const MAX_PICKS = 2000;
const MAX_DETAIL_LENGTH = 60;
const MAX_DIRECTORIES = 20;

export const PICK_LISTS: readonly PickList[] = [
  'jobs',
  'groups',
  'objects',
  'contents',
  'fields',
  'paths',
  'files',
  'tagTypes',
];

function named(names: readonly unknown[]): Pick[] {
  return [...new Set(names)].flatMap((value) => (typeof value === 'string' ? { value } : []));
}

async function printerPicks(
  list: PickList,
  printer: PxmlClient,
  { storage }: Given,
  options: RunOptions,
): Promise<Pick[]> {
  if (list === 'tagTypes')
    return named((await printer.run(pxmlStatus.tagOptions, {}, options)).map(({ name }) => name));
  const files = await printer.run(
    pxmlStorage.list,
    { storage: storage === 'emc' ? storage : 'flash' },
    options,
  );
  return files.map(({ name, size }) => ({ value: name, detail: `${String(size)} B` }));
}

async function labelPicks(
  list: PickList,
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

async function coderPicks(
  list: PickList,
  coder: ReapiClient,
  given: Given,
  options: RunOptions,
): Promise<Pick[]> {
  if (list === 'jobs') return named(await coder.run(reapiJob.list, {}, options));
  return list === 'paths' ? pathPicks(coder, given, options) : labelPicks(list, coder, given, options);
}

export async function readPicks(
  list: PickList,
  device: Device,
  given: Given,
  options: RunOptions,
): Promise<Pick[]> {
  const client =
    list === 'files' || list === 'tagTypes' ? device.clientOf(PxmlClient) : device.clientOf(ReapiClient);
  // A request would wait for a device that is offline, and the form is to work without it.
  const { ok, steps } = await probe(client, linkSteps(device.type));
  if (!ok) throw new Error(`${steps.at(-1)?.detail ?? ''}.`);
  const found = await (client instanceof PxmlClient
    ? printerPicks(list, client, given, options)
    : coderPicks(list, client, given, options));
  return found.slice(0, MAX_PICKS);
}
