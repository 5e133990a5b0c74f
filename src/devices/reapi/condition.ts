import { hasCode } from '../../errors';
import { type Cartridge, type DeviceInfo, type LaserUnit, type ReapiClient, reapiCommand } from '.';
import type { ReapiSession } from './session';
import { isWarning } from './status';
import type { MarkerSupply, SubunitOf } from '../../wims/model/subunits';
import {
  type Alert,
  type Findings,
  inWords,
  sentence,
  summariseSupply,
  type Supply,
} from '../../wims/report';
import { on, statusFrom } from '../../wims/states';

/** How long an error counts that the job has run on through. */
const PASSING_MS = 60_000;
/** The cartridges or the laser tell whether these still hold. */
const SEEN_DIRECTLY = /INK_EMPTY|SECURITY_LOCK_OPEN|OVERTEMPERATURE_FAULT|SAFETY_CIRCUIT_FAILURE/;

/** It is read once per connection. */
const infos = new WeakMap<ReapiSession, DeviceInfo>();

/** Nothing for what this family or version lacks. */
function ifThere<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) => {
    if (hasCode(error, 'DEVICE_REFUSED') || hasCode(error, 'INVALID_INPUT')) return undefined;
    throw error;
  });
}

/** The device counts from 0, and WIMS from 1. */
const idOf = (index: string | null | undefined): number => (Number(index) || 0) + 1;

function conditions(part: string, id: number, { warnings, errors }: Cartridge | LaserUnit): Alert[] {
  const alert = (severity: Alert['severity'], code: string): Alert => {
    const words =
      code === 'Ink'
        ? `ink ${severity === 'error' ? 'empty' : 'low'}`
        : code === 'Overtemp'
          ? 'too hot'
          : `${inWords(code)} ${severity}`;
    return { severity, text: `${part} ${id}: ${words}`, code, subunit: on('markers', id) };
  };
  return [
    ...errors.map((code) => alert('error', code)),
    ...warnings.filter((code) => !errors.includes(code)).map((code) => alert('warning', code)),
  ];
}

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
  const { name, message, domain, code } = trouble.status;
  const text = sentence(message || inWords(name.replace('CODE_', '')));
  return [
    {
      severity: running || isWarning(trouble.status) ? 'warning' : 'error',
      text,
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

export function examineReapi(client: ReapiClient, signal: AbortSignal): Promise<Findings> {
  return client.enqueue(
    async (session) => {
      const info = infos.get(session) ?? (await session.run(reapiCommand.GETDEVICEINFO));
      infos.set(session, info);
      await session.watch.ask();
      const { family } = info;
      const heads = (await ifThere(session.run(reapiCommand.GETPRODUCTIONDATA)))?.printheads ?? [];
      const cartridges =
        (family === 'HR' || family === null ? await ifThere(session.run(reapiCommand.GETCARTRIDGES)) : []) ??
        [];
      const lasers = (family === 'Laser' ? await ifThere(session.run(reapiCommand.LASERUNITINFO)) : []) ?? [];
      const alerts = [
        ...cartridges.flatMap((cartridge) => conditions('Head', idOf(cartridge.printheadId), cartridge)),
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
