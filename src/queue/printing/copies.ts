/** A job's copies, made ready for a printer. */
import { isPlainObject } from '../../actions/check';
import { hasCode, type MarklineError, notSent, reasonOf } from '../../errors';
import type { PrintSource } from '../../family/spooling';
import { giveWay } from '../../link/slices';
import type { Job } from '../store/jobs';
import { decodeSource, type StoredSource } from '../store/sources';
import type { Flight } from './recorder';

export interface Copy<Prepared> {
  readonly job: Job;
  readonly code: string | null;
  /** A failure, if its code does not fit the template. */
  readonly made: { readonly prepared: Prepared } | { readonly failure: MarklineError };
}

export type SentCopy<Prepared> = Copy<Prepared> & { readonly flight: Flight };

export function withCode(source: PrintSource, code: string | null): PrintSource {
  return code === null
    ? source
    : { ...source, data: { ...(isPlainObject(source.data) && source.data), code } };
}

export async function fill<Prepared>(
  jobs: readonly Job[],
  codes: readonly string[] | undefined,
  sources: ReadonlyMap<number, StoredSource>,
  prepare: (source: PrintSource) => Promise<Prepared>,
): Promise<Copy<Prepared>[]> {
  const copies: Copy<Prepared>[] = [];
  for (const [at, job] of jobs.entries()) {
    const code = codes?.[at] ?? null;
    const same = copies.at(-1);
    if (code === null && same?.job === job) {
      copies.push(same);
      continue;
    }
    await giveWay();
    const made = await prepare(withCode(decodeSource(sources.get(job.id) ?? { data: '' }), code)).then(
      (prepared) => ({ prepared }),
      (failure: unknown) => {
        if (hasCode(failure, 'INVALID_INPUT')) return { failure };
        throw notSent(reasonOf(failure));
      },
    );
    copies.push({ job, code, made });
  }
  return copies;
}
