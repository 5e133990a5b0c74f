/** A coder's faults, from the events that it sends unasked. Its client's `condition` tells only of the job. */
import * as v from 'valibot';
import type { DeviceEvent } from '../../link/event-hub';
import type { FaultSource, FaultTaker } from '../../wims/condition';
import { sightingIn } from '../../wims/logging';
import type { ReapiClient } from './client';
import { reapiCommand } from './commands';
import { cartridgeAlerts, describeTrouble, isReported } from './alerts';
import { isWarning, type Status } from './status';

/** No command asks for the print system's fault, so a sound cartridge says nothing of it. */
const PRINT_SYSTEM = 'print system';

const names = v.array(v.string());
const cartridges = v.array(v.object({ printheadId: v.nullish(v.string()), warnings: names, errors: names }));
const withStatus = v.object({
  status: v.object({
    domain: v.number(),
    code: v.number(),
    name: v.string(),
    domainName: v.string(),
    message: v.string(),
  }),
});

function listen(client: ReapiClient, log: FaultTaker): void {
  /** Returns whether a cartridge has an error. */
  const hearCartridges = (given: unknown): boolean => {
    if (!v.is(cartridges, given) || given.length === 0) return false;
    log.hear(sightingIn(cartridgeAlerts(given)));
    return given.some(({ errors }) => errors.length > 0);
  };
  const askCartridges = (): Promise<boolean> =>
    client.run(reapiCommand.GETCARTRIDGES).then(hearCartridges, () => false);
  const hearTrouble = async (status: Status): Promise<void> => {
    // The cartridge names the head, and tells when it is replaced.
    if (status.name.includes('INK_EMPTY') && (await askCartridges())) return;
    log.hear({ part: PRINT_SYSTEM, [isWarning(status) ? 'warning' : 'error']: [describeTrouble(status)] });
  };
  const hear = ({ topic, payload }: DeviceEvent): void => {
    const status = v.is(withStatus, payload) ? payload.status : undefined;
    if (topic === 'GETCARTRIDGES') hearCartridges(payload);
    else if (status && status.code !== 0) void hearTrouble(status);
    else if (topic === 'JOBSTARTED' || (topic === 'GETPRINTSTATUS' && status))
      log.hear({ part: PRINT_SYSTEM, error: [], warning: [] });
    // A cartridge may have been replaced unheard.
    const isFreshStart = topic === 'JOBSTARTED' || (topic === 'connection' && client.state === 'connected');
    if (isFreshStart && log.hasFault()) void askCartridges();
  };
  client.subscribe({ events: ['GETCARTRIDGES', 'GETPRINTSTATUS', 'JOBSTARTED', 'JOBSTOPPED'] }, hear);
}

export const reapiFaults: FaultSource<ReapiClient> = { isTelling: () => false, isHeard: isReported, listen };
