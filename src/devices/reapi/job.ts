import * as v from 'valibot';
import {
  type Action,
  type CheckedInput,
  defineAction,
  type InputOf,
  queuedAction,
  type Queueing,
} from '../../actions/action';
import { flag } from '../../actions/fields';
import { contentsField, readWishes, type Wish } from './content-input';
import { filenameField, listDirectory } from './directory';
import { change, reloadAndStart, requireLoading, start, stop } from './job-control';
import { currentState } from './job-events';
import { clear, load } from './job-loading';
import type { JobState } from './job-tracker';
import { asComplete, refuseDuplicates } from './resolve';
import type { ReapiSession } from './session';

const loadFields = {
  filename: filenameField,
  contents: v.optional(contentsField),
};

function loadAction(
  summary: string,
  run: (session: ReapiSession, filename: string, wishes: readonly Wish[]) => Promise<void>,
): Action<Queueing<ReapiSession>, InputOf<typeof loadFields>, JobState> {
  return defineAction(
    {
      summary,
      fields: loadFields,
      textField: 'filename',
      example: { filename: 'demojob_1ph.job', contents: { batch: 'L2048' } },
      returns: '{filename, running}',
    },
    (client: Queueing<ReapiSession>, { filename, contents }: CheckedInput<typeof loadFields>, options) => {
      const wishes = contents === undefined ? [] : readWishes(contents, 'contents');
      refuseDuplicates(wishes.flatMap((wish) => asComplete(wish) ?? []));
      return client.enqueue(async (session) => {
        await run(session, filename, wishes);
        return currentState(session);
      }, options);
    },
  );
}

function stateAction(
  summary: string,
  run: (session: ReapiSession) => Promise<unknown>,
): Action<Queueing<ReapiSession>, object, JobState> {
  return queuedAction(
    { summary, fields: {}, returns: '{filename, running}' },
    async (session: ReapiSession) => {
      await run(session);
      return currentState(session);
    },
  );
}

/** The actions of `reapi-job`. Each completes when the device's event confirms it. */
export const reapiJob = {
  change: loadAction('Stop, load a job with its contents, and start it', change),
  load: loadAction(
    'Load a job, with contents if given; printing must be stopped',
    async (session, filename, wishes) => requireLoading(session, await load(session, filename, wishes)),
  ),
  start: queuedAction(
    {
      summary: 'Start printing; reloadJob first reads the job from its file, which discards the contents set',
      fields: { reloadJob: v.optional(flag, false) },
      returns: '{filename, running}',
    },
    async (session: ReapiSession, { reloadJob }) => {
      await (reloadJob ? reloadAndStart(session) : start(session));
      return currentState(session);
    },
  ),
  stop: stateAction('Stop printing', stop),
  clear: stateAction('Unload the job; printing must be stopped', clear),

  state: stateAction('The loaded job (null for none), and whether it is running', ({ watch }) => watch.ask()),

  list: queuedAction(
    { summary: 'The job files on the device', fields: {}, returns: 'a list of file names' },
    async ({ commander }: ReapiSession) =>
      (await listDirectory(commander, 'jobs')).filter(({ type }) => type === 'file').map(({ name }) => name),
  ),
};
