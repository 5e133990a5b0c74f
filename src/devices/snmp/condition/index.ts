import type { SnmpClient } from '../client';
import { MIB_2, type SnmpValues } from '../tables/values';
import type { Walk } from '../walk';
import * as names from '../../../wims/model/enumerations';
import type { Alert, Findings } from '../../../wims/report';
import { alerts } from './alerts';
import { decoderFor } from './charsets';
import { consoles, defaultMarker, GENERAL, inputChannels, interfaces, interpreters, markers } from './engine';
import { covers, finishers, inputTrays, mediaPaths, outputTrays } from './paper';
import { Mib, type Row } from './table';
import type { ConditionAdapter } from '../../../wims/condition';

/** Subtrees of mib-2, the most telling first in case a walk is cut off. */
const EVERYTHING = [
  '1',
  '25.3.2.1',
  '25.3.5.1',
  '43.5',
  '43.11',
  '43.10',
  '43.18',
  '43.6',
  '43.7',
  '43.8',
  '43.9',
  '43.12',
  '43.13',
  '43.14',
  '43.15',
  '43.16',
  '43.17',
  '43.30',
  '43.31',
  '43.32',
  '2.2.1',
  '31.1.1.1',
];
/** What changes without a change of configuration. A new cartridge may bring another name and capacity. */
const CHANGING = [
  '1.3',
  '25.3.2.1.5',
  '25.3.5.1',
  '43.5',
  '43.11',
  '43.10',
  '43.18',
  '43.6.1.1.3',
  '43.8.2.1.10',
  '43.8.2.1.11',
  '43.9.2.1.5',
  '43.9.2.1.6',
  '43.13.4.1.11',
  '43.14.1.1.6',
  '43.14.1.1.8',
  '43.16',
  '43.17',
  '43.30',
  '43.31',
  '43.32',
  '2.2.1',
];
const CACHE_MS = 10 * 60_000;
const PRINTER_TYPE = `${MIB_2}.25.3.1.5`;
const UPTIME = `${MIB_2}.1.3.0`;

const caches = new WeakMap<SnmpClient, { readonly values: SnmpValues; readonly until: number }>();

function within(values: SnmpValues, roots: readonly string[], isWanted = true): SnmpValues {
  const prefixes = roots.map((root) => `${MIB_2}.${root}.`);
  return new Map(
    [...values].filter(([oid]) => prefixes.some((prefix) => oid.startsWith(prefix)) === isWanted),
  );
}

/** Descriptions are read again after a restart, a change of configuration, or ten minutes. */
async function readValues(client: SnmpClient, walk: Walk): Promise<SnmpValues> {
  const readAll = async (roots: readonly string[]): Promise<void> => {
    for (const root of roots) await walk.read(`${MIB_2}.${root}`);
  };
  const cache = caches.get(client);
  if (cache && performance.now() < cache.until) {
    await readAll(CHANGING);
    const [old, now] = [cache.values, walk.values].map((values) =>
      [...within(values, [`${GENERAL}.1`])].join(),
    );
    const hasRestarted = Number(walk.values.get(UPTIME)) < Number(cache.values.get(UPTIME));
    if (old === now && !hasRestarted)
      return new Map([...within(cache.values, CHANGING, false), ...walk.values]);
  }
  await readAll(EVERYTHING);
  caches.set(client, {
    values: walk.values,
    until: walk.problems.size > 0 ? 0 : performance.now() + CACHE_MS,
  });
  return walk.values;
}

/** The first device that has Printer MIB rows, else the first that says it is a printer or has a printer's status. */
function printerIndex(values: SnmpValues): number {
  const oids = [...values.keys()];
  const indexes = (prefix: string, at: number): number[] =>
    oids.filter((oid) => oid.startsWith(`${MIB_2}.${prefix}.`)).map((oid) => Number(oid.split('.')[at]));
  const typed = indexes('25.3.2.1.2', 11).filter(
    (index) => String(values.get(`${MIB_2}.25.3.2.1.2.${index}`)).replace(/^\./, '') === PRINTER_TYPE,
  );
  const listed = indexes('43', 11);
  return (
    typed.find((index) => listed.includes(index)) ?? listed[0] ?? typed[0] ?? indexes('25.3.5.1', 11)[0] ?? 1
  );
}

export async function interpret(values: SnmpValues, problems: Iterable<string> = []): Promise<Findings> {
  const { default: iconv } = await import('iconv-lite');
  const plain = new Mib(values, printerIndex(values), decoderFor(iconv, undefined));
  const general = plain.row(GENERAL);
  const localization = (column: number): Row | undefined =>
    plain.table('43.7.1.1').find(({ id }) => id === general.number(column));
  const [mib = plain, ofConsole = plain] = [2, 10].map((column) =>
    plain.withDecoder(decoderFor(iconv, localization(column)?.number(4))),
  );
  const subunits = {
    consoles: consoles(ofConsole, localization(10)),
    covers: covers(mib),
    finishers: finishers(mib),
    inputChannels: inputChannels(plain),
    inputTrays: inputTrays(mib),
    interfaces: interfaces(plain),
    interpreters: interpreters(mib),
    markers: markers(mib),
    mediaPaths: mediaPaths(mib),
    outputTrays: outputTrays(mib),
  };
  const marker = defaultMarker(mib);
  return {
    subunits,
    alerts: [
      ...alerts(mib, subunits),
      ...Array.from(problems, (text): Alert => ({ severity: 'info', text: `Incomplete reading: ${text}` })),
    ],
    model: plain.row('25.3.2.1').text(3) || plain.row('1', 0).text(1),
    serialNumber: general.text(17),
    life: { count: marker?.amount(4), unit: marker?.name(3, names.COUNTER_UNIT) },
  };
}

function examine(client: SnmpClient, signal: AbortSignal): Promise<Findings> {
  return client.walk(async (walk) => interpret(await readValues(client, walk), walk.problems), signal);
}

export const snmpCondition: ConditionAdapter<SnmpClient> = { examine, events: ['connection'], every: 10_000 };
