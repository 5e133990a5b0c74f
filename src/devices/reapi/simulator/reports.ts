/** What the print system tells its clients and its own record. */
import { leaf, type XmlChildren } from '../../../xml';
import type { Code } from './codes';

/** One product as it was marked. */
export interface CoderPrint {
  job: string;
  time: string;
  /** The text of each object, under `group/object`. */
  objects: Record<string, string>;
}

/** `argument` is the group or identifier that a subscription must name. */
export type Announce = (event: string, data: XmlChildren, argument?: string, status?: Code) => void;

export interface EngineObserver {
  readonly event: Announce;
  /** `replaced` names the job that was there before. */
  jobChanged(replaced: string | undefined): void;
  printed(print: CoderPrint): void;
}

export const JOB = leaf('Job', 0);

export function groupFields(group: string | undefined): XmlChildren {
  return [JOB, leaf('Group', group)];
}

export function printFields(group: string | undefined): XmlChildren {
  const nanoseconds = BigInt(Math.round((performance.timeOrigin + performance.now()) * 1000)) * 1000n;
  return [
    ...groupFields(group),
    leaf('PrintTrigger', 0),
    leaf('IsTriggerGroup', true),
    leaf('TS', String(nanoseconds)),
  ];
}
