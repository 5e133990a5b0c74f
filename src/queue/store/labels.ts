/** A label's row. */
import * as v from 'valibot';
import type { SettledState } from '../../codes/states';
import { type Row, textAt } from '../../store/database';
import { type Columns, jsonAt, numberAt } from './rows';

/** `sending` is "about to send". `waiting` is a label that turned out not to have been sent. */
export const LABEL_STATES = ['waiting', 'sending', 'printed', 'failed', 'unknown', 'cancelled'] as const;
export type LabelState = (typeof LABEL_STATES)[number];

const OWED: readonly SettledState[] = ['printed', 'voided', 'unknown'];

const resolutionSchema = v.nullable(
  v.object({ was: v.string(), time: v.number(), reason: v.optional(v.string()) }),
);

export interface Label {
  readonly job: number;
  /** Its number in the job, from 1. */
  readonly n: number;
  state: LabelState;
  code: string | null;
  /** The identity of the code's ledger. */
  pool: string | null;
  /** What that ledger has yet to be told. */
  owed: SettledState | null;
  printer: string | null;
  address: string | null;
  session: string | null;
  sent: number | null;
  ended: number | null;
  evidence: string | null;
  problem: string | null;
  /** What a person has found. It is a stored format. */
  resolution: v.InferOutput<typeof resolutionSchema>;
  /** The job that replaces it. */
  reprint: number | null;
  isUntold: boolean;
  /** The printer's, as JSON. */
  report: string | null;
}

export const UNSENT = {
  code: null,
  pool: null,
  owed: null,
  printer: null,
  address: null,
  session: null,
  sent: null,
  ended: null,
  evidence: null,
  problem: null,
  resolution: null,
  reprint: null,
  isUntold: false,
  report: null,
} as const;

export const LABEL_CHANGES = {
  key: 'queue, job, n',
  changing: ['state', 'untold', ...Object.keys(UNSENT).filter((name) => name !== 'isUntold')],
};

export function isUndecided({ state, reprint }: Label): boolean {
  return (state === 'failed' || state === 'unknown') && reprint === null;
}

export function toLabel(row: Row): Label {
  return {
    job: Number(row.job),
    n: Number(row.n),
    state: LABEL_STATES.find((state) => state === row.state) ?? 'unknown',
    code: textAt(row, 'code'),
    pool: textAt(row, 'pool'),
    owed: OWED.find((state) => state === row.owed) ?? null,
    printer: textAt(row, 'printer'),
    address: textAt(row, 'address'),
    session: textAt(row, 'session'),
    sent: numberAt(row, 'sent'),
    ended: numberAt(row, 'ended'),
    evidence: textAt(row, 'evidence'),
    problem: textAt(row, 'problem'),
    resolution: jsonAt(resolutionSchema, row, 'resolution'),
    reprint: numberAt(row, 'reprint'),
    isUntold: Number(row.untold) === 1,
    report: textAt(row, 'report'),
  };
}

export function labelColumns(queue: number, label: Label): Columns {
  const { job, n, state, code, pool, owed, printer, address, session, sent, ended, evidence, reprint } =
    label;
  return {
    ...{ queue, job, n, state, code, pool, owed, printer, address, session, sent, ended, evidence, reprint },
    // A printer's words may hold what PostgreSQL cannot store.
    problem: label.problem?.replaceAll('\0', '') ?? null,
    resolution: label.resolution && JSON.stringify(label.resolution),
    untold: Number(label.isUntold),
    report: label.report,
  };
}
