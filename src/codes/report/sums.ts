/** A report's three sums, for its CSV and its page. */
import { CODE_STATES } from '../states';
import { REJECTS } from '../verdicts';
import type { BatchReport, Figures } from './model';

export interface Figure {
  readonly name: string;
  readonly count: number;
}

export interface Sum {
  readonly subject: 'codes' | 'printed codes' | 'reads';
  readonly parts: readonly Figure[];
  readonly total: Figure;
}

export function sumsOf(report: BatchReport): Sum[] {
  const figure = (name: keyof Figures): Figure => ({
    name,
    count: report[name],
  });
  const rejects = REJECTS.map((name) => ({ name, count: report.rejected[name] }));
  return [
    { subject: 'codes', parts: CODE_STATES.map(figure), total: figure('imported') },
    {
      subject: 'printed codes',
      parts: [figure('verified'), figure('notPassed'), figure('notObserved')],
      total: figure('printed'),
    },
    { subject: 'reads', parts: [figure('passed'), figure('repeats'), ...rejects], total: figure('reads') },
  ];
}
