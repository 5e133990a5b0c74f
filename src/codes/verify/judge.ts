/** The verdict on one read. It only decides; `record.ts` stores. */
import { reaches } from '../../text/scan';
import type { StoredRead } from '../store/reads';
import type { Verdict } from '../verdicts';
import { type Match, whyNotGs1 } from './matching';
import type { VerifierSettings } from './options';
import type { Scan } from './scans';

export interface Ruling {
  readonly verdict: Verdict;
  readonly reason?: string;
  /** The station has just seen this product, and this is the verdict that it gave then. */
  readonly repeat?: true;
}

export interface Sighting {
  readonly scan: Scan;
  /** When it arrived, which may be long before the ledger is asked. */
  readonly time: number;
}

function flawOf(scan: Scan, { minGrade, requireGs1 }: VerifierSettings): string | undefined {
  const { grade } = scan;
  if (minGrade !== undefined && grade === undefined) return 'the read has no grade';
  if (minGrade !== undefined && grade !== undefined && !reaches(grade, minGrade))
    return `its grade ${grade} is below ${minGrade}`;
  return requireGs1 ? whyNotGs1(scan) : undefined;
}

/** `earlier` holds each station's first read of the code. */
export function judge(
  { scan, time }: Sighting,
  match: Match | undefined,
  earlier: readonly StoredRead[],
  { settings, observer }: { readonly settings: VerifierSettings; readonly observer: number },
): Ruling {
  if (scan.code === null) return { verdict: 'noRead' };
  if (!match) return { verdict: 'foreign' };
  const { stored, difference } = match;
  if (stored.state === 'free') return { verdict: 'unreleased' };
  if (difference !== undefined) return { verdict: 'foreign', reason: difference };
  const first = earlier.find(({ station }) => station === settings.station);
  // From the first read, not the latest: a printer that is stuck on one code must not pass for good. And only at
  // one verifier: another of this station stands at another line.
  const isRepeat =
    first?.observer === observer &&
    !scan.again &&
    time >= first.time &&
    time - first.time < settings.repeatWindow;
  if (stored.state === 'voided')
    return { verdict: 'voided', ...(isRepeat && first.verdict === 'voided' && { repeat: true }) };
  if (isRepeat && first.verdict !== 'repeat') return { verdict: first.verdict, repeat: true };
  if (scan.again) return { verdict: 'duplicate', reason: 'one read has it twice' };
  if (first)
    return { verdict: 'duplicate', reason: `it was first read at ${new Date(first.time).toISOString()}` };
  if (earlier.some(({ verdict }) => verdict === 'unreleased'))
    return { verdict: 'unreleased', reason: 'it was free when another station read it' };
  const flaw = flawOf(scan, settings);
  return flaw === undefined ? { verdict: 'good' } : { verdict: 'lowGrade', reason: flaw };
}
