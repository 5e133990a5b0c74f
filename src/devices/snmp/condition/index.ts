import type { SnmpClient } from '../client';
import { MIB_2, type SnmpValues } from '../tables/values';
import type { Walk } from '../walk';
import * as names from '../../../wims/model/enumerations';
import { type Alert, type Findings, isUnreadable, unreadable } from '../../../wims/report';
import { alerts } from './alerts';
import { decoderFor } from './charsets';
import { consoles, defaultMarker, GENERAL, inputChannels, interfaces, interpreters, markers } from './engine';
import { covers, finishers, inputTrays, mediaPaths, outputTrays } from './paper';
import { isPrinterType, statesCondition } from './evidence';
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
/** The columns that decide the state. A gap in any other leaves it standing. */
const DECISIVE = {
  'its status': ['25.3.2.1.5', '25.3.5.1.2', '43.10.2.1.15'],
  'its alerts': ['43.18.1.1.2', '43.18.1.1.7'],
  'its covers': ['43.6.1.1.3'],
  'its supplies': ['43.11.1.1.8', '43.11.1.1.9'],
};
/** What resellers' firmware gives in place of a model. */
const NO_MODEL = /^(generic\b|((network|laser) )?printer$|unknown$)/i;
const CACHE_MS = 10 * 60_000;
const UPTIME = `${MIB_2}.1.3.0`;

const caches = new WeakMap<SnmpClient, { readonly values: SnmpValues; readonly until: number }>();

function within(values: SnmpValues, roots: readonly string[], isWanted = true): SnmpValues {
  const prefixes = roots.map((root) => `${MIB_2}.${root}.`);
  return new Map(
    [...values].filter(([oid]) => prefixes.some((prefix) => oid.startsWith(prefix)) === isWanted),
  );
}

/** Descriptions are read again after a restart, a gap, a change of configuration, or ten minutes. */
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
  // What answers after a gap may be another printer.
  if (!cache) client.once('state', () => caches.delete(client));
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
  const typed = indexes('25.3.2.1.2', 11).filter((index) =>
    isPrinterType(values.get(`${MIB_2}.25.3.2.1.2.${index}`)),
  );
  const listed = indexes('43', 11);
  return (
    typed.find((index) => listed.includes(index)) ?? listed[0] ?? typed[0] ?? indexes('25.3.5.1', 11)[0] ?? 1
  );
}

function modelOf(mib: Mib): string | undefined {
  const given = [mib.row('25.3.2.1').text(3), mib.row('1', 0).text(1)].filter(Boolean);
  return given.find((text = '') => !NO_MODEL.test(text)) ?? given[0];
}

function gapsOf(walk: Walk): Alert[] {
  const missed = Object.entries(DECISIVE).flatMap(([part, columns]) => {
    const problem = columns.map((column) => walk.missed(`${MIB_2}.${column}`)).find(Boolean);
    return problem ? { part, problem } : [];
  });
  const parts = missed.map(({ part }) => part).join(', ');
  return [
    ...missed.slice(0, 1).map(({ problem }) => unreadable(`${problem} (${parts})`)),
    ...Array.from(walk.problems, (text): Alert => ({
      severity: 'info',
      text: `Incomplete reading: ${text}`,
    })),
  ];
}

async function interpret(values: SnmpValues, gaps: readonly Alert[]): Promise<Findings> {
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
  const found = alerts(mib, subunits);
  const isMute =
    !statesCondition(mib, subunits) &&
    !found.some(({ severity }) => severity === 'error') &&
    !gaps.some(isUnreadable);
  return {
    subunits,
    alerts: [
      ...found,
      ...gaps,
      ...(isMute ? [unreadable('the device answers, but reports no printer condition')] : []),
    ],
    model: modelOf(plain),
    serialNumber: general.text(17),
    life: { count: marker?.amount(4), unit: marker?.name(3, names.COUNTER_UNIT) },
  };
}

function examine(client: SnmpClient, signal: AbortSignal): Promise<Findings> {
  return client.walk(async (walk) => interpret(await readValues(client, walk), gapsOf(walk)), signal);
}

export const snmpCondition: ConditionAdapter<SnmpClient> = { examine, events: ['connection'], every: 10_000 };
