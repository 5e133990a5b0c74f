import { leaf, type XmlElement } from '../../../../xml';
import { Refusal } from '../codes';
import { change, type Commands, requireFlag, requireText, wholeIn } from './command';

const PARTS = [
  ['Year', 1970, 2099],
  ['Month', 1, 12],
  ['Day', 1, 31],
  ['Hour', 0, 23],
  ['Minute', 0, 59],
  ['Second', 0, 59],
] as const;

/** How far a zone's clocks are ahead of UTC at an instant, in ms. */
function offsetOf(timeZone: string, instant: number): number {
  const text = new Date(instant).toLocaleString('en', { timeZone, timeZoneName: 'longOffset' });
  const [, sign = '+', hours = '0', minutes = '0'] = /GMT([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
}

/** A clock's reading, as if it were UTC. */
function readTime(data: XmlElement): number {
  const [year = 0, month = 0, day, ...time] = PARTS.map(([name, min, max]) =>
    wholeIn(data.textOf(name), min, max),
  );
  const reading = Date.UTC(year, month - 1, day, ...time);
  if (new Date(reading).getUTCDate() !== day) throw new Refusal('INVALID_PARAMS');
  return reading;
}

export function clockCommands(): Commands {
  let zone = { region: 'Etc', zoneinfo: 'UTC', followsSummer: true };
  /** How far the clock is ahead of this computer's, in ms. */
  let error = 0;

  const offsetAt = (instant: number, { region, zoneinfo, followsSummer } = zone): number => {
    const name = `${region}/${zoneinfo}`;
    // Spares every heartbeat the time zone database.
    if (name === 'Etc/UTC') return 0;
    if (followsSummer) return offsetOf(name, instant);
    const year = new Date(instant).getUTCFullYear();
    return Math.min(offsetOf(name, Date.UTC(year, 0)), offsetOf(name, Date.UTC(year, 6)));
  };

  return {
    GETDATETIME: {
      run: () => {
        const now = Date.now() + error;
        const parts = new Date(now + offsetAt(now)).toISOString().split(/\D/);
        return PARTS.map(([name], at) => leaf(name, Number(parts[at])));
      },
    },
    SETDATETIME: change((data) => {
      const reading = readTime(data);
      error = reading - offsetAt(reading - offsetAt(reading)) - Date.now();
    }),
    GETTIMEZONE: { run: () => [leaf('Region', zone.region), leaf('Zoneinfo', zone.zoneinfo)] },
    SETTIMEZONE: {
      replyName: 'GETZONEINFO',
      ...change((data) => {
        const wanted = {
          region: requireText(data, 'Region'),
          zoneinfo: requireText(data, 'Zoneinfo'),
          followsSummer: requireFlag(data, 'SummerWinterTimeChangeover'),
        };
        try {
          offsetAt(Date.now(), wanted);
        } catch {
          throw new Refusal('INVALID_PARAMS');
        }
        zone = wanted;
      }),
    },
  };
}
