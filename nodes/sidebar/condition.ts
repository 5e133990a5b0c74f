/** What a device's card says of its condition. Only a report that still holds makes it look healthy. */
import { adviceFor } from '../../src/wims/advice';
import { supplyName } from '../../src/wims/report';
import type { Device } from '../common/device';
import { isUnread } from '../common/status';
import type { DeviceView } from '../common/views';
import { readingOf } from './readings';

type ConditionView = Pick<DeviceView, 'state' | 'alerts' | 'supplies' | 'job' | 'rate' | 'advice'>;

export function conditionOf(device: Device): ConditionView {
  const { client, problem = '' } = device;
  if (!client) return { state: 'error', alerts: [`Its settings are wrong: ${problem}`], supplies: [] };
  if (client.state === 'idle') return { state: 'unused', alerts: [], supplies: [] };
  if (client.state === 'disconnected')
    return { state: 'offline', alerts: [client.reason ?? ''], supplies: [] };
  if (client.state !== 'connected') return { state: 'connecting', alerts: [], supplies: [] };
  const { report, job, rate, isOvertaken } = readingOf(device);
  const supplies = (report?.supplies ?? []).flatMap((supply) =>
    supply.percent === null ? [] : { description: supplyName(supply), percent: supply.percent },
  );
  const figures = { supplies, job, rate };
  // The device tells of a fault at once, but a reading waits its turn behind the flows' requests.
  const told = isOvertaken || !report ? client.condition : undefined;
  if (told && told.level !== 'ok') return { state: told.level, alerts: [told.text], ...figures };
  if (!report || report.state === 'offline') return { state: 'unknown', alerts: [], supplies: [] };
  const state = isUnread(report) ? 'unknown' : report.state;
  return { state, alerts: report.alerts, advice: adviceFor(report) ?? undefined, ...figures };
}
