/** What keeps a start from printing the job file's own values in place of those that were given. */
import { hasCode, MarklineError, quote } from '../../errors';
import type { Wish } from './content-input';
import type { Assignment } from './entries';
import { canReadBack, isText } from './read-back';
import { complete, pathOf } from './resolve';
import type { ReapiSession } from './session';

export function notStarted(reason: string): MarklineError {
  return new MarklineError('DEVICE_REFUSED', `not started, because ${reason}`);
}

export function requireNoOpenLoad({ job }: ReapiSession): void {
  if (job.openLoads > 0) throw notStarted('the device has not finished a load. Load the job again.');
}

/** Nothing, for a name that the label lacks or that the firmware cannot look up. */
function lookUp({ labels }: ReapiSession, wish: Wish): Promise<Assignment | undefined> {
  return complete(labels, wish).catch((error: unknown) => {
    if (hasCode(error, 'INVALID_INPUT')) return undefined;
    throw error;
  });
}

/** The contents that a failed load has left open. A wrong name counts as put right once anything has been set. */
export async function openContents(session: ReapiSession): Promise<Assignment[]> {
  const { contents, job } = session;
  const open: Assignment[] = [];
  for (const wish of contents.openFor(job.filename)) {
    const assignment = await lookUp(session, wish);
    if (assignment) open.push(assignment);
    else if (!contents.hasWrites)
      throw notStarted('the job was loaded without its contents. Load it again, or set them.');
  }
  return open;
}

/** The texts that a reload may have wiped. Throws for what one has wiped, and reading back cannot clear. */
export async function contentsInDoubt({ commander, labels, contents }: ReapiSession): Promise<Assignment[]> {
  const { inDoubt } = contents;
  const fields = inDoubt.length > 0 && canReadBack(commander) ? await labels.contents() : undefined;
  const buffers = new Set(fields?.filter(({ isBuffer }) => isBuffer).map(pathOf));
  return inDoubt.flatMap(({ assignment, standing }) => {
    // A buffer's value may simply have been printed, and a counter has moved on.
    if (buffers.has(pathOf(assignment))) return [];
    if (fields && isText(assignment)) return assignment;
    if (standing !== 'lost') return [];
    const what = [quote(pathOf(assignment)), assignment.property].filter(Boolean).join(' ');
    throw notStarted(`the job was loaded again, which has reset ${what}. Set it again.`);
  });
}
