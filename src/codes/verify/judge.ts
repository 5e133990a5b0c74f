/** The verdict on one read. It only decides; `record.ts` stores. */
import { reaches } from '../../text/scan';
import type { StoredRead } from '../store/reads';
import type { Verdict } from '../verdicts';
import type { Sighting } from './first-looks';
import { contradict, type Match, whyNotGs1 } from './matching';
import type { VerifierSettings } from './options';
import type { Scan } from './scans';

export interface Ruling {
  readonly verdict: Verdict;
  readonly reason?: string;
  /** The station has just seen this product, and this is the verdict that it gave then. */
  readonly repeat?: true;
}

/** What is known of a code's earlier reads. */
export interface Past {
  /** Each station's first read of it. */
  readonly firsts: readonly StoredRead[];
  /** This verifier's own, if that was a moment ago. */
  readonly look?: Sighting;
}

interface Terms {
  readonly settings: VerifierSettings;
  readonly observer: number;
}

function flawOf(scan: Scan, { minGrade, requireGs1 }: VerifierSettings): string | undefined {
  const { grade } = scan;
  if (minGrade !== undefined && grade === undefined) return 'the read has no grade';
  if (minGrade !== undefined && grade !== undefined && !reaches(grade, minGrade))
    return `its grade ${grade} is below ${minGrade}`;
  return requireGs1 ? whyNotGs1(scan) : undefined;
}

/**
 * Counted from the first read, not the latest: a printer that is stuck on one code must not pass for good. And only at
 * one verifier: another of this station stands at another line.
 */
function isSameProduct(
  { scan, arrival }: Sighting,
  first: StoredRead,
  look: Sighting,
  terms: Terms,
): boolean {
  if (first.observer !== terms.observer || first.time !== look.arrival.time) return false;
  if (scan.again || contradict(look.scan, scan)) return false;
  // The steady clock may stand still while the computer sleeps.
  const waits = [arrival.since - look.arrival.since, arrival.time - look.arrival.time];
  return arrival === look.arrival || waits.every((ms) => ms >= 0 && ms < terms.settings.repeatWindow);
}

export function judge(
  sighting: Sighting,
  match: Match | undefined,
  { firsts, look }: Past,
  terms: Terms,
): Ruling {
  const { scan } = sighting;
  const { settings } = terms;
  if (scan.code === null) return { verdict: 'noRead' };
  if (!match) return { verdict: 'foreign' };
  const { stored, difference } = match;
  if (stored.state === 'free') return { verdict: 'unreleased' };
  if (difference !== undefined) return { verdict: 'foreign', reason: difference };
  const first = firsts.find(({ station }) => station === settings.station);
  const isRepeat = first !== undefined && look !== undefined && isSameProduct(sighting, first, look, terms);
  if (stored.state === 'voided')
    return { verdict: 'voided', ...(isRepeat && first.verdict === 'voided' && { repeat: true }) };
  const flaw = flawOf(scan, settings);
  // Another symbology is another mark on that product, with a grade of its own.
  if (isRepeat && first.verdict === 'good' && flaw !== undefined && scan.symbology !== look.scan.symbology)
    return { verdict: 'lowGrade', reason: flaw };
  if (isRepeat && first.verdict !== 'repeat') return { verdict: first.verdict, repeat: true };
  if (scan.again) return { verdict: 'duplicate', reason: 'one read has it twice' };
  if (first)
    return { verdict: 'duplicate', reason: `it was first read at ${new Date(first.time).toISOString()}` };
  if (firsts.some(({ verdict }) => verdict === 'unreleased'))
    return { verdict: 'unreleased', reason: 'it was free when another station read it' };
  return flaw === undefined ? { verdict: 'good' } : { verdict: 'lowGrade', reason: flaw };
}
