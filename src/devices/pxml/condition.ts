import type { Queueing } from '../../actions/action';
import { type Fault, type PrinterInfo, type PxmlClient, pxmlStatus } from '.';
import { NO_FAULT, WARNING_GROUP } from './tables/alerts';
import type { PxmlSession } from './session';
import type { FaultSource } from '../../wims/condition';
import type { SubunitKind, SubunitOf } from '../../wims/model/subunits';
import type { Alert, Findings } from '../../wims/report';
import { on, statusFrom } from '../../wims/states';

const [RFID, CONTROLLER] = [1, 2];

const KIND_OF_GROUP: Readonly<Record<string, SubunitKind>> = {
  mediaInput: 'inputTrays',
  mediaOutput: 'outputTrays',
  mediaPath: 'mediaPaths',
  label: 'mediaPaths',
  marker: 'markers',
  consumables: 'markers',
  cutter: 'finishers',
  barcode: 'scanners',
  scanner: 'scanners',
};

/** Warnings and "intervention" name no part in their group, so their words decide. */
const KIND_OF_WORDS: readonly (readonly [RegExp, SubunitKind])[] = [
  [/cover|door|head (open|up)|platen open/i, 'covers'],
  [/cutter/i, 'finishers'],
  [/ribbon|head|hammer|shuttle|coil/i, 'markers'],
  [/paper|label|gap/i, 'mediaPaths'],
  [/barcode|validator|scanner/i, 'scanners'],
];

const INTERFACES = { ENET: 6, XNET: 6, NET: 6, WENET: 71, WXNET: 71, CTHI: 1, GPIO: 1 };

/** It is read once per connection. */
const infos = new WeakMap<PxmlSession, PrinterInfo>();

function subunitOf({ groupName, description }: Fault): Alert['subunit'] {
  if (groupName === 'rfid' || /rfid/i.test(description)) return on('vendorSubunits', RFID);
  const byWords = KIND_OF_WORDS.find(([words]) => words.test(description))?.[1];
  const kind = byWords === 'covers' ? byWords : (KIND_OF_GROUP[groupName] ?? byWords);
  return kind ? on(kind) : on('vendorSubunits', CONTROLLER);
}

function alertsOf(engine: string | undefined, fault: Fault): Alert[] {
  const stops = fault.group !== WARNING_GROUP;
  const alerts: Alert[] =
    fault.alert === NO_FAULT
      ? []
      : [
          {
            severity: stops ? 'error' : 'warning',
            text: fault.description,
            code: String(fault.alert),
            subunit: subunitOf(fault),
          },
        ];
  if (alerts.length > 0 && stops) return alerts;
  if (engine === 'fault')
    alerts.push({ severity: 'error', text: 'The printer has a fault; see its panel', code: engine });
  if (engine === 'offline' || engine === 'pause')
    alerts.push({ severity: 'warning', text: 'Paused at its panel', code: engine });
  if (engine === 'present')
    alerts.push({ severity: 'info', text: 'A label waits to be taken', code: engine });
  return alerts;
}

export function examinePxml(client: PxmlClient, signal: AbortSignal): Promise<Findings> {
  return client.enqueue(
    async (session) => {
      const here: Queueing<PxmlSession> = { enqueue: (work) => work(session) };
      const info = infos.get(session) ?? (await pxmlStatus.info.invoke(here, {}, {}));
      infos.set(session, info);
      const { engine, fault, display } = await pxmlStatus.summary.invoke(here, {}, {});
      const alerts = alertsOf(engine?.state, fault);
      const status = statusFrom(alerts, {
        availability:
          engine?.state === 'printing' ? 'AvailableAndActive' : engine ? 'AvailableAndIdle' : 'Unknown',
        isOnline: engine ? !['offline', 'pause', 'fault'].includes(engine.state) : undefined,
      });
      // The printer lists no cover, cutter or stacker, so one appears only while an alert proves it.
      const proven = (kind: SubunitKind, id = 1): boolean =>
        alerts.some(({ subunit }) => subunit?.kind === kind && subunit.id === id);
      const only = <Item>(isThere: boolean | undefined, item: Item): Item[] => (isThere ? [item] : []);
      const [text, amount] = [
        (key: string) => (typeof info[key] === 'string' ? info[key] : undefined),
        (key: string) => (typeof info[key] === 'number' ? info[key] : undefined),
      ];
      const resolution =
        amount('vres') === undefined
          ? {}
          : ({
              addressabilityUnit: 'TenThousandthsOfInches',
              addressabilityBasis: 'Actual',
              feedAddressability: amount('vres'),
              crossFeedAddressability: amount('hres'),
            } as const);
      const interfaces = Object.entries(INTERFACES).flatMap(([name, type], at): SubunitOf<'interfaces'>[] =>
        only(info.options[name], {
          status: { id: at + 1, highSpeed: null, adminState: null, operState: 'Unknown' },
          description: { type, name },
        }),
      );
      return {
        alerts,
        model: text('model'),
        serialNumber: text('serialNumber'),
        subunits: {
          consoles: [
            {
              status: {
                id: 1,
                naturalLanguage: null,
                disable: null,
                displayBuffer: display.lines,
                lights: [],
              },
              description: { numberOfDisplayLines: amount('displayLines') },
            },
          ],
          covers: only(proven('covers'), { status: status('covers', 1) }),
          finishers: only(proven('finishers'), {
            status: { ...status('finishers', 1), presentOnOff: 'On' },
            description: { type: 'SeparationCutter' },
          }),
          inputTrays: [{ status: status('inputTrays', 1) }],
          interfaces,
          markers: [{ status: { ...status('markers', 1), ...resolution } }],
          mediaPaths: [{ status: status('mediaPaths', 1) }],
          outputTrays: only(proven('outputTrays'), { status: status('outputTrays', 1) }),
          scanners: only(info.options.ODV || proven('scanners'), {
            status: status('scanners', 1),
            description: { info: 'Barcode verifier' },
          }),
          vendorSubunits: [
            ...only(info.options.RFID || proven('vendorSubunits', RFID), {
              status: status('vendorSubunits', RFID),
              description: { info: 'RFID encoder' },
            }),
            ...only(proven('vendorSubunits', CONTROLLER), {
              status: status('vendorSubunits', CONTROLLER),
              description: { info: 'Controller' },
            }),
          ],
        },
      };
    },
    { signal },
  );
}

/** How long an engine that says "fault" gets to name it, which takes a message of its own. */
const NAMING_MS = 1000;

/** The printer reports nothing until it is asked to. */
export const pxmlFaults: FaultSource<PxmlClient> = {
  listen(client, log) {
    let hasBothStates = false;
    let naming: NodeJS.Timeout | undefined;
    client.subscribe({ events: ['fault', 'engine'] }, ({ topic }) => {
      // On a new connection they are read in turn, and an idle engine alone would end a warning.
      if (topic === 'connection') hasBothStates = client.state === 'connected';
      const { condition } = client;
      if (!hasBothStates || !condition) return;
      clearTimeout(naming);
      if (condition.text !== 'fault') log.hear(condition);
      else naming = setTimeout(() => client.state !== 'closed' && log.hear(condition), NAMING_MS).unref();
    });
  },
};
