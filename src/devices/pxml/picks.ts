import type { RunOptions } from '../../actions/action';
import { type Given, named, type Pick } from '../../family/picks';
import { type PxmlClient, pxmlStatus, pxmlStorage } from '.';

async function read(
  list: string,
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

export const pxmlPicks = { lists: ['files', 'tagTypes'], read };
