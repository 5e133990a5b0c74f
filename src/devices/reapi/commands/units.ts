/** The laser's switches and the SC's jet. */
import * as v from 'valibot';
import type { InputOf } from '../../../actions/action';
import { choice, flag, wholeNumber } from '../../../actions/fields';
import { MarklineError } from '../../../errors';
import { element, leaf, type XmlElement } from '../../../xml';
import { JOB } from '../job-events';
import { awaitReload } from '../job-loading';
import { decodeLaserUnits } from '../lasers';
import type { ReapiSession } from '../session';
import { command, type Command, requireOneOf, wireFlag } from './command';

const jetFields = { reloadJob: v.optional(flag, false) };

function jetCommand(
  name: string,
  summary: string,
): Command<InputOf<typeof jetFields>, { accepted: boolean }> {
  return command(
    name,
    { summary, fields: jetFields, returns: '{accepted}' },
    async (context, { reloadJob }) => {
      const { session } = context;
      const send = (): Promise<XmlElement> => context.send([JOB, leaf('ReloadJob', wireFlag(reloadJob))]);
      // Contents that were set before the reload has happened would be wiped by it.
      if (reloadJob) await awaitReload(session, send);
      else await send();
      return { accepted: true };
    },
  );
}

function withStatus(name: string, status: string | undefined): XmlElement | undefined {
  return status === undefined ? undefined : element(name, { status });
}

/** The present state, as an event reports it: once after each subscription, and then at each change. */
async function readReport(session: ReapiSession, event: string): Promise<XmlElement | undefined> {
  const { commander, subscriptions, reports } = session;
  const latest = async (): Promise<XmlElement | undefined> => {
    await commander.channel.until(() => reports.has(event), commander.channel.timeout);
    return reports.get(event)?.data;
  };
  await subscriptions.renew();
  // Even a standing subscription is made again: a reload may have ended it unheard.
  reports.delete(event);
  if (subscriptions.isActive(event) && (await subscriptions.repeat(event))) return latest();
  return subscriptions.briefly(event, latest);
}

export const unitCommands = {
  // The manual has no such command, only the event.
  LASERUNITINFO: command(
    'LASERUNITINFO',
    {
      summary: 'The state of each laser: interlock, shutter, pilot laser and errors',
      fields: {},
      returns: '[{id, type, power, extInterlock, shutter, pilotLaser, warnings, errors, …}]',
    },
    async ({ session }) => {
      const report = await readReport(session, 'LASERUNITINFO');
      if (report) return decodeLaserUnits(report);
      throw new MarklineError(
        'OUTCOME_UNKNOWN',
        'the device has not reported a laser. Check that it has one.',
      );
    },
  ),

  SETDEVICEPROPERTY: command(
    'SETDEVICEPROPERTY',
    {
      summary: "Open or close a laser's shutter, and switch its pilot laser",
      fields: {
        shutter: v.optional(choice(['open', 'closed'])),
        pilotLaser: v.optional(choice(['active', 'inactive'])),
        laserUnitId: v.optional(wholeNumber(0, 255), 0),
      },
      validate: requireOneOf('shutter', 'pilotLaser'),
      example: { shutter: 'closed', pilotLaser: 'active' },
      returns: 'the fields as sent',
    },
    async ({ send }, { laserUnitId, ...switches }) => {
      await send([
        element('Laserunit', { LaserUnitId: laserUnitId }, [
          withStatus('Shutter', switches.shutter),
          withStatus('Pilotlaser', switches.pilotLaser),
        ]),
      ]);
      return { laserUnitId: String(laserUnitId), ...switches };
    },
  ),

  STARTJET: jetCommand('STARTJET', 'Start the ink jet (SC)'),
  STOPJET: jetCommand('STOPJET', 'Stop the ink jet (SC)'),
};
