import { queuedAction } from '../../actions/action';
import { choice } from '../../actions/fields';
import { asNumber, element, type PlainObject, readers, toPlain } from '../../xml';
import type { Fault } from './tables/alerts';
import {
  type EngineStatus,
  ODV_SINCE,
  readDisplayRow,
  readEngine,
  readFault,
  readProperties,
  requireAttribute,
  requireChild,
} from './replies';
import { ACK, getRequest, unlessLacking } from './requester';
import type { PxmlSession } from './session';

export interface PrinterInfo extends PlainObject {
  /** Whether each hardware option, such as `RFID`, is installed. */
  options: Record<string, boolean>;
}

export interface Display {
  lines: string[];
}

const QUANTITIES = readers([
  asNumber,
  [
    ...['hres', 'vres', 'ramSizeMB', 'displayLines'],
    ...['flashSizeMB', 'flashAvailable', 'flashAvailableB', 'flashUnavailableB'],
    ...['emcSizeMB', 'emcAvailableB', 'emcUnavailableB'],
    ...['tagWriteCount', 'tagFailedCount', 'tagVoidedCount', 'tagReadCount'],
    ...['formsGood', 'formsBad', 'codesReported', 'codesAveBWD', 'codesLastBWD'],
  ],
]);

const MAX_DISPLAY_ROWS = 64;

async function getEngine(session: PxmlSession, optional = false): Promise<EngineStatus> {
  return readEngine(requireChild(await session.askState('engine', { optional }), 'engine'));
}

async function getFault(session: PxmlSession): Promise<Fault> {
  return readFault(requireChild(await session.askState('fault'), 'fault'));
}

async function getInfo({ requester }: PxmlSession): Promise<PrinterInfo> {
  const printer = requireChild(await requester.ask(getRequest('info', 'printer')), 'printer');
  const options = printer
    .all('option')
    .map((option): [string, boolean] => [
      requireAttribute(option, 'name'),
      option.attribute('state') === 'present',
    ]);
  return { ...readProperties(printer, QUANTITIES, ['option']), options: Object.fromEntries(options) };
}

async function getDisplay(session: PxmlSession): Promise<Display> {
  const parts = await session.requester.collect(
    getRequest('status', 'display', 'display'),
    (received) => received.length >= (session.displayLines ?? Infinity),
  );
  const rows = parts.flatMap((status) => status.all('display')).map(readDisplayRow);
  const texts = new Map(rows.map(({ row, text }) => [row, text]));
  const length = Math.min(Math.max(...texts.keys()), MAX_DISPLAY_ROWS);
  session.displayLines = Math.max(session.displayLines ?? 0, parts.length);
  return { lines: Array.from({ length }, (_, index) => texts.get(index + 1) ?? '') };
}

const statisticsType = choice(['rfid', 'odv']);

/** The actions of `pxml-status`. */
export const pxmlStatus = {
  summary: queuedAction(
    {
      summary: 'Engine state, fault and panel text in one result',
      fields: {},
      returns: '{engine: {state}, fault: {alert, description, …}, display: {lines}}',
    },
    async (session: PxmlSession) => ({
      // Line-matrix printers have no engine status.
      engine: (await unlessLacking(getEngine(session, true))) ?? null,
      fault: await getFault(session),
      display: await getDisplay(session),
    }),
  ),

  engine: queuedAction(
    {
      summary: 'The engine state: idle, printing, pause, offline, fault or present',
      fields: {},
      returns: '{state}',
    },
    (session: PxmlSession) => getEngine(session),
  ),

  fault: queuedAction(
    {
      summary: 'The current fault; alert 0 means none',
      fields: {},
      returns: '{alert, group, description, groupName}',
    },
    getFault,
  ),

  display: queuedAction(
    { summary: 'The text on the operator panel', fields: {}, returns: '{lines}' },
    getDisplay,
  ),

  info: queuedAction(
    {
      summary: 'Model, firmware, resolution, memory and installed options',
      fields: {},
      returns: '{model, serialNumber, version, hres, vres, …, options: {RFID, ODV, …}}',
    },
    getInfo,
  ),

  server: queuedAction(
    { summary: 'The PXML version that the printer speaks', fields: {}, returns: '{pxmlVersion}' },
    async ({ requester }: PxmlSession) =>
      toPlain(requireChild(await requester.ask(getRequest('info', 'server')), 'server')),
  ),

  tagOptions: queuedAction(
    { summary: 'The RFID tag types that the printer knows', fields: {}, returns: '[{name, class}]' },
    async ({ requester }: PxmlSession) => {
      const parts = await requester.collect(
        getRequest('info', 'rfidTagOption', 'rfidTagOption'),
        () => false,
      );
      return parts
        .flatMap((info) => requireChild(info, 'rfidTagOption').all('option'))
        .map((option) => toPlain(option));
    },
  ),

  statistics: queuedAction(
    {
      summary: 'The RFID or barcode verifier (ODV) counters',
      fields: { type: statisticsType },
      textField: 'type',
      example: { type: 'rfid' },
      returns: '{tagWriteCount, tagFailedCount, …} or {formsGood, formsBad, …}',
    },
    async ({ requester }: PxmlSession, { type }) => {
      if (type === 'odv') requester.require('Verifier statistics', ODV_SINCE);
      return readProperties(
        requireChild(await requester.ask(getRequest('statistics', type)), type),
        QUANTITIES,
      );
    },
  ),

  clearStatistics: queuedAction(
    {
      summary: 'Set the RFID or ODV counters to zero; needs the password',
      fields: { type: statisticsType },
      textField: 'type',
      example: { type: 'rfid' },
      returns: '{type}',
    },
    async ({ requester }: PxmlSession, { type }) => {
      if (type === 'odv') requester.require('Verifier statistics', ODV_SINCE);
      const body = element('statistics', {}, [element('clear', { type })]);
      await requester.ask({ body, expects: ACK, secured: true });
      return { type };
    },
  ),
};
