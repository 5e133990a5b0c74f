/** `^JZ`: whether the printer prints a label again that a fault has stopped halfway. It holds until power-off. */
import type { ZebraLabel } from './label-data';

/** `offByUs` was for unique codes, and is undone before the next ordinary job. */
export type Reprints = 'asFound' | 'offByUs' | 'offByData';

export interface ReprintPlan {
  /** Goes ahead of the job. */
  readonly prefix: string;
  /** An interrupted label of this job may stay spoilt. */
  readonly mayBeOff: boolean;
  /** Until the job is confirmed, what turns them on again may have been cancelled. */
  readonly meanwhile: Reprints;
  readonly after: Reprints;
}

/** For unique codes it turns the `^JZY` that designers write into `^JZN`, in `data` itself. */
export function planReprints(
  data: Buffer,
  { reprintFlags }: ZebraLabel,
  uniqueCodes: boolean,
  before: Reprints,
): ReprintPlan {
  if (uniqueCodes) {
    for (const at of reprintFlags) data.write('N', at);
    const after = before === 'offByData' ? before : 'offByUs';
    return { prefix: '^XA^JZN^XZ\r\n', mayBeOff: true, meanwhile: after, after };
  }
  const flags = reprintFlags.map((at) => data.toString('latin1', at, at + 1).toUpperCase());
  const isLeftOff = flags.length === 0 ? before === 'offByData' : flags.at(-1) === 'N';
  return {
    prefix: before === 'offByUs' ? '^XA^JZY^XZ\r\n' : '',
    mayBeOff: isLeftOff || flags.includes('N'),
    meanwhile: flags.includes('N') ? 'offByData' : before,
    after: isLeftOff ? 'offByData' : 'asFound',
  };
}
