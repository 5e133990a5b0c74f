import * as v from 'valibot';
import {
  type Action,
  type CheckedInput,
  defineAction,
  type InputOf,
  queuedAction,
  type Queueing,
} from '../../actions/action';
import { unlessRefused } from '../../errors';
import { contentsField, readWishes } from './content-input';
import { filenameField, listDirectory } from './directory';
import { change, clear, currentState, load, start, stop } from './job-control';
import type { JobState } from './job-tracker';
import { asComplete, refuseDuplicates } from './resolve';
import type { ReapiSession } from './session';

const loadFields = {
  filename: filenameField,
  contents: v.optional(contentsField),
};

function loadAction(
  summary: string,
  run: typeof load,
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
  run: (session: ReapiSession) => Promise<void>,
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
  load: loadAction('Load a job, with contents if given; printing must be stopped', load),
  start: stateAction('Start printing', start),
  stop: stateAction('Stop printing', stop),
  clear: stateAction('Unload the job; printing must be stopped', clear),

  state: stateAction('The loaded job (null for none), and whether it is running', async (session) => {
    // The events are only as fresh as the link: an answer proves that none is still on its way.
    await unlessRefused(session.commander.send('GETDATETIME'));
    await session.subscriptions.renew();
  }),

  list: queuedAction(
    { summary: 'The job files on the device', fields: {}, returns: 'a list of file names' },
    async ({ commander }: ReapiSession) =>
      (await listDirectory(commander, 'jobs')).filter(({ type }) => type === 'file').map(({ name }) => name),
  ),
};
