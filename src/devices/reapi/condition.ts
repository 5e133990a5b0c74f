import { hasCode, messageOf } from '../../errors';
import { type Cartridge, type DeviceInfo, type LaserUnit, type ReapiClient, reapiCommand } from '.';
import { cartridgeAlerts, conditions, describeTrouble, idOf } from './alerts';
import { isDeclined, unlessDeclined } from './commander';
import type { ReapiSession } from './session';
import { isWarning, refusedWith } from './status';
import type { MarkerSupply, SubunitOf } from '../../wims/model/subunits';
import { type Alert, type Findings, summariseSupply, type Supply, unreadable } from '../../wims/report';
import { on, statusFrom } from '../../wims/states';

/** How long an error counts that the job has run on through. */
const PASSING_MS = 60_000;
/** The cartridges or the laser tell whether these still hold. */
const SEEN_DIRECTLY = /INK_EMPTY|SECURITY_LOCK_OPEN|OVERTEMPERATURE_FAULT|SAFETY_CIRCUIT_FAILURE/;

/** It is read once per connection. */
const infos = new WeakMap<ReapiSession, DeviceInfo>();

function laserAlerts(laser: LaserUnit): Alert[] {
  const id = idOf(laser.id);
  const alerts = conditions('Laser', id, laser);
  if (laser.extInterlock?.status === 'open')
    alerts.push({ severity: 'error', text: `Laser ${id}: interlock open`, subunit: on('covers', id) });
  if (laser.shutter?.status === 'closed')
    alerts.push({ severity: 'info', text: `Laser ${id}: shutter closed`, subunit: on('vendorSubunits', id) });
  return alerts;
}

/** No command asks for a fault, so only one that was reported on this connection is known. */
function reportedAlerts({ job }: ReapiSession, isSeenDirectly: boolean): Alert[] {
  const { trouble, running } = job;
  if (!trouble || (isSeenDirectly && SEEN_DIRECTLY.test(trouble.status.name))) return [];
  if (running && performance.now() - trouble.at > PASSING_MS) return [];
  const { domain, code } = trouble.status;
  return [
    {
      severity: running || isWarning(trouble.status) ? 'warning' : 'error',
      text: describeTrouble(trouble.status),
      code: `${domain}/${code}`,
      subunit: on('markers'),
    },
  ];
}

function toSupply({ name, gaugeMl, maxLevel, bulk }: Cartridge): MarkerSupply {
  const tenths = (ml: number | null): number | undefined => (ml === null ? undefined : Math.round(10 * ml));
  return {
    status: {
      id: 1,
      currentLevelBasis: gaugeMl === null ? 'Unknown' : 'Actual',
      currentLevel: tenths(gaugeMl),
    },
    description: {
      class: 'SupplyThatIsConsumed',
      type: bulk ? 'Ink' : 'InkCartridge',
      info: name ?? undefined,
      capacityUnit: 'TenthsOfMilliliters',
      maxCapacityBasis: maxLevel === null ? 'Unknown' : 'Actual',
      maxCapacity: tenths(maxLevel),
    },
  };
}

interface Markers {
  readonly cartridges?: Cartridge[];
  readonly lasers?: LaserUnit[];
  /** Why what the device has, or may have, was not read. */
  readonly problem?: string;
}

/** Older firmware names no family, so it is asked for both parts. Only its word that it lacks one excuses that. */
async function readMarkers(session: ReapiSession, family: DeviceInfo['family']): Promise<Markers> {
  const problems: string[] = [];
  const read = async <Part>(request: Promise<Part[]>, part: string): Promise<Part[]> => {
    try {
      const parts = await request;
      if (parts.length === 0) problems.push(`the device reports no ${part}`);
      return parts;
    } catch (error) {
      if (!isDeclined(error) && !hasCode(error, 'INVALID_INPUT')) throw error;
      if (family !== null || !refusedWith(error, 'CODE_NO_SUCH_HARDWARE')) problems.push(messageOf(error));
      return [];
    }
  };
  if (family === 'HR' || family === null) {
    const cartridges = await read(session.run(reapiCommand.GETCARTRIDGES), 'cartridge');
    if (cartridges.length > 0) return { cartridges };
  }
  if (family === 'Laser' || family === null) {
    const lasers = await read(session.run(reapiCommand.LASERUNITINFO), 'laser');
    if (lasers.length > 0) return { lasers };
  }
  return { problem: problems[0] };
}

export function examineReapi(client: ReapiClient, signal: AbortSignal): Promise<Findings> {
  return client.enqueue(
    async (session) => {
      const info = infos.get(session) ?? (await session.run(reapiCommand.GETDEVICEINFO));
      infos.set(session, info);
      await session.watch.ask();
      const { family } = info;
      const production = session.commander.has('GETPRODUCTIONDATA')
        ? await unlessDeclined(session.run(reapiCommand.GETPRODUCTIONDATA))
        : undefined;
      const heads = production?.printheads ?? [];
      const { cartridges = [], lasers = [], problem } = await readMarkers(session, family);
      const alerts = [
        ...(problem === undefined ? [] : [unreadable(problem)]),
        ...(session.job.state ? [] : [unreadable('the device has not reported the state of its job')]),
        ...cartridgeAlerts(cartridges),
        ...lasers.flatMap(laserAlerts),
        ...reportedAlerts(session, cartridges.length + lasers.length > 0),
      ];
      const status = statusFrom(alerts, {
        availability: session.job.running ? 'AvailableAndActive' : 'AvailableAndIdle',
        isOnline: true,
      });
      const ids = new Set(
        [...heads, ...lasers]
          .map(({ id }) => idOf(id))
          .concat(cartridges.map(({ printheadId }) => idOf(printheadId))),
      );
      const markers = [...(ids.size > 0 ? ids : [1])]
        .sort((a, b) => a - b)
        .map((id): SubunitOf<'markers'> => {
          const lifeCount = heads.find((head) => idOf(head.id) === id)?.systemPrintCounter ?? undefined;
          const supplies = cartridges.filter(({ printheadId }) => idOf(printheadId) === id).map(toSupply);
          return {
            status: {
              ...status('markers', id),
              counterUnit: lifeCount === undefined ? undefined : 'Impressions',
              lifeCount,
              supplies,
            },
            description: {
              technology: family === null ? 'Unknown' : family === 'Laser' ? 'Other' : 'InkjetOther',
              info: info.kind ?? undefined,
            },
          };
        });
      const counts = heads.flatMap(({ systemPrintCounter }) => systemPrintCounter ?? []);
      return {
        alerts,
        model: family && `REA JET ${family}`,
        serialNumber: info.serialNumber,
        // Several heads may mark one product, so their sum would mean nothing.
        life: { count: counts.length > 0 ? Math.max(...counts) : undefined, unit: 'Impressions' },
        supplies: cartridges.map((cartridge): Supply => ({
          ...summariseSupply(toSupply(cartridge)),
          percent: cartridge.gaugePercent,
          printhead: idOf(cartridge.printheadId),
        })),
        subunits: {
          markers,
          covers: lasers.flatMap(({ id, extInterlock }) =>
            extInterlock
              ? {
                  status: status('covers', idOf(id), { interlock: extInterlock.status }),
                  description: { info: 'Laser interlock' },
                }
              : [],
          ),
          vendorSubunits: lasers.flatMap(({ id, shutter, pilotLaser }) =>
            shutter
              ? {
                  status: status('vendorSubunits', idOf(id), {
                    shutter: shutter.status,
                    pilotLaser: pilotLaser?.status,
                  }),
                  description: { info: 'Laser shutter' },
                }
              : [],
          ),
        },
      };
    },
    { signal },
  );
}
