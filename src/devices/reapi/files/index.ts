import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../../actions/action';
import { check } from '../../../actions/check';
import { matching } from '../../../actions/fields';
import { encodeInSlices, SLICE_BYTES } from '../../../link/slices';
import type { ReapiClient } from '../client';
import { download, MAX_FILE_BYTES, MAX_FILE_TEXT, upload } from './transfers';

export interface CoderFile {
  name: string;
  /** What `read` and `delete` take. */
  path: string;
  type: 'file' | 'directory';
  size: number;
}

/** A file that is already there may have any name, as fonts do. */
const PART = String.raw`[^./\\\x00-\x1f][^/\\\x00-\x1f]*`;
const existing = matching(
  new RegExp(`^/?${PART}(/${PART})+$`),
  'must be a directory and a file name, such as jobs/demojob_1ph.job',
);
const directory = matching(new RegExp(`^/?(${PART}(/${PART})*/?)?$`), 'must be a directory such as jobs');
const fresh = matching(
  /^\/?([a-z0-9_]+\/)+[a-z0-9_]+(\.[a-z0-9]+)?$/,
  'must be a directory and a name of a-z, 0-9 and _ with an ending, such as images/logo_2.png',
);

const content = v.pipe(
  v.union([v.string(), v.instance(Buffer)], 'must be text or a Buffer'),
  // Long text is encoded in its turn, in slices.
  v.transform((data) => (typeof data === 'string' && data.length <= SLICE_BYTES ? Buffer.from(data) : data)),
  v.check(({ length }) => length <= MAX_FILE_BYTES, `must be at most ${MAX_FILE_TEXT}`),
);

async function encode(text: string): Promise<Buffer> {
  const bytes = await encodeInSlices(text);
  check(content, bytes, 'data');
  return bytes;
}

function inShare(path: string): string {
  return path.replace(/^\/?(rea-jet(\/|$))?|\/$/g, '');
}

function reporter(verb: string, { progress }: RunOptions): (bytes: number, total?: number) => void {
  return (bytes, total) =>
    progress?.(total ? `${verb} ${10 * Math.floor((10 * bytes) / total)} %` : `${verb} ${bytes >> 20} MiB`);
}

/** The actions of `reapi-files`. They use FTP, and leave the REA-PI connection free. */
export const reapiFiles = {
  list: defineAction(
    {
      summary: 'The files in a directory such as jobs, labels, images or fonts',
      fields: { path: v.optional(directory, '') },
      textField: 'path',
      example: { path: 'jobs' },
      returns: '[{name, path, type, size}]',
    },
    (client: ReapiClient, input, options): Promise<CoderFile[]> => {
      const path = inShare(input.path);
      return client.overFtp(`listing ${path || 'the share'}`, options, async ({ ftp }) => {
        // Some servers list a missing directory as an empty one, but none changes into it.
        if (path !== '') await ftp.cd(path);
        return (await ftp.list()).map(({ name, isDirectory, size }) => ({
          name,
          path: path === '' ? name : `${path}/${name}`,
          type: isDirectory ? 'directory' : 'file',
          size,
        }));
      });
    },
  ),

  read: defineAction(
    {
      summary: 'Fetch a file',
      fields: { path: existing },
      textField: 'path',
      example: { path: 'jobs/demojob_1ph.job' },
      returns: 'a Buffer',
    },
    (client: ReapiClient, { path }, options) =>
      client.overFtp(`reading ${path}`, options, (session) =>
        download(session, inShare(path), reporter('reading', options)),
      ),
  ),

  write: defineAction(
    {
      summary: 'Store a file; an old one is replaced only when all of the new one has arrived',
      fields: { path: fresh, data: content },
      textField: 'data',
      example: { path: 'labels/note.xml', data: '<REA-JET/>' },
      returns: '{path, size}',
    },
    (client: ReapiClient, { path, data }, options) =>
      client.overFtp(`writing ${path}`, options, async (session) => {
        const bytes = typeof data === 'string' ? await encode(data) : data;
        await upload(session, inShare(path), bytes, reporter('writing', options));
        return { path: inShare(path), size: bytes.length };
      }),
  ),

  delete: defineAction(
    {
      summary: 'Delete a file',
      fields: { path: existing },
      textField: 'path',
      example: { path: 'jobs/demojob_2ph.job' },
      returns: '{path}',
    },
    (client: ReapiClient, { path }, options) =>
      client.overFtp(`deleting ${path}`, options, async ({ ftp, commit }) => {
        commit();
        await ftp.remove(inShare(path));
        return { path: inShare(path) };
      }),
  ),
};
