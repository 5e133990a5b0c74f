import * as v from 'valibot';
import { type Field, withControl } from '../../actions/fields';

const RULE = 'must be a time such as 2026-03-01, 2026-03-01T06:00 or 2026-03-01T06:00:00Z';
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/;
/** A smaller number is in seconds, or a date without its dashes. */
const EARLIEST_MS = Date.UTC(2000, 0);

function toMs(given: string | number | Date, isEnd: boolean): number {
  if (typeof given !== 'string') return Number(given) >= EARLIEST_MS ? Number(given) : NaN;
  const [, year = '', month = '', day = '', time] = ISO.exec(given) ?? [];
  const date = new Date(Number(year), Number(month) - 1, Number(day));
  // Date would take 30 February for a day in March.
  if (year === '' || date.getMonth() !== Number(month) - 1) return NaN;
  if (time !== undefined) return Date.parse(`${year}-${month}-${day}T${time}`);
  return date.setDate(date.getDate() + (isEnd ? 1 : 0));
}

/** ISO text, a Date or ms. Without a zone it is local time, and a day alone counts whole at either end. */
export function moment(end: 'start' | 'end'): Field<string | number | Date, number> {
  // A Function node's Date belongs to another realm.
  const date = v.custom<Date>((given) => Object.prototype.toString.call(given) === '[object Date]');
  return withControl(
    v.pipe(
      v.union([v.string(), v.number(), date], RULE),
      v.check((given) => Number.isSafeInteger(toMs(given, false)), RULE),
      v.transform((given) => toMs(given, end === 'end')),
    ),
    { kind: 'text' },
  );
}
