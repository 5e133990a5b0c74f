import type { RunOptions } from '../../actions/action';
import { invalidInput } from '../../errors';
import type { EposClient } from './client';
import { isHttp } from './tables/constants';
import { DeviceSession } from './session/device-session';
import { NEEDS_DEVICE_XML } from './session/http-session';

/** Queues work that needs ePOS-Device, and refuses it over HTTP. */
export function inSession<Result>(
  client: EposClient,
  options: RunOptions,
  work: (session: DeviceSession) => Promise<Result>,
): Promise<Result> {
  const unfit = (): Promise<never> => Promise.reject(invalidInput(`${NEEDS_DEVICE_XML}.`));
  if (isHttp(client.transport)) return unfit();
  return client.enqueue((session) => (session instanceof DeviceSession ? work(session) : unfit()), options);
}
