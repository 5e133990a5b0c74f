import { matching } from '../../actions/fields';
import { element } from '../../xml';
import type { Commander } from './commander';

export interface DirectoryEntry {
  name: string;
  /** `file` or `directory`. */
  type: string;
}

/** The manual's rule for the names of job and I/O configuration files. */
export const filenameField = matching(
  /^[a-z0-9_]+(\.[a-z0-9]+)?$/,
  'must consist of a-z, 0-9 and _, with an ending such as .job',
);

export async function listDirectory(commander: Commander, directory: string): Promise<DirectoryEntry[]> {
  commander.require('LISTDIRECTORY');
  const data = await commander.send('LISTDIRECTORY', [element('Directory', { value: directory })]);
  return (data.child('Elements')?.all('Element') ?? []).map((entry) => ({
    name: entry.attribute('value') ?? '',
    type: entry.attribute('type') ?? 'file',
  }));
}
