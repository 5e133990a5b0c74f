import * as v from 'valibot';
import { defineAction, queuedAction, type Queueing } from '../../actions/action';
import { isPlainObject } from '../../actions/check';
import { choice, flag, structure } from '../../actions/fields';
import { badReply, hasCode, MarklineError } from '../../errors';
import { element, type PlainObject, type XmlElement } from '../../xml';
import { ODV_SINCE, requireAttribute, requireChild } from './replies';
import { ACK, getRequest } from './requester';
import type { PxmlSession } from './session';
import {
  matchKeys,
  NETWORK,
  ODV,
  PGL_ERROR_REPORT,
  readSetting,
  REAL_TIME,
  RFID,
  toSetElements,
} from './setting-values';

const TYPES = ['realTime', 'pglErrorReport', 'network', 'rfidSetting', 'odvSetting'] as const;
type SettingType = (typeof TYPES)[number];
const SLOTS = ['1', '2', '3', '4', '5', '6', '7', '8'] as const;

export async function getSetting({ requester }: PxmlSession, type: SettingType): Promise<PlainObject> {
  if (type === 'network') {
    const parts = await requester.collect(getRequest('setting', type), () => false);
    return Object.fromEntries(
      parts
        .flatMap((part) => part.all(type))
        .map((network) => {
          const { type: connection, ...values } = readSetting(network);
          return [requireAttribute(network, 'type'), values];
        }),
    );
  }
  if (type === 'odvSetting') requester.require(type, ODV_SINCE);
  const isGroup = type === 'rfidSetting' || type === 'odvSetting';
  const reply = await requester.ask(getRequest('setting', type, isGroup ? type : undefined));
  if (isGroup) return readSetting(requireChild(reply, type));
  // The schema has <realTime> where the example has <property>.
  const values = readSetting(
    reply.withChildren(
      reply.children.map((child) => (child.name === type ? child.renamed('property') : child)),
    ),
  );
  if (values[type] === undefined) throw badReply(`<setting> holds no ${type}`);
  return values;
}

/** The content of each request. The printer takes one network connection at a time. */
function encodeSetting(type: SettingType, values: unknown): XmlElement[][] {
  if (type === 'network') {
    return matchKeys(values, NETWORK, 'values').map(([connection, settable, own]) => [
      element(type, { type: connection }, toSetElements(own, settable, `values.${connection}`)),
    ]);
  }
  if (type === 'rfidSetting' || type === 'odvSetting') {
    return [[element(type, {}, toSetElements(values, type === 'rfidSetting' ? RFID : ODV, 'values'))]];
  }
  const named = isPlainObject(values) ? values : { [type]: values };
  return [toSetElements(named, type === 'realTime' ? REAL_TIME : PGL_ERROR_REPORT, 'values')];
}

async function setSetting(
  { requester }: PxmlSession,
  type: SettingType,
  requests: XmlElement[][],
): Promise<void> {
  if (type === 'odvSetting') requester.require(type, ODV_SINCE);
  const done: string[] = [];
  for (const content of requests) {
    await requester
      .ask({ body: element('setting', {}, content), expects: ACK, secured: true })
      .catch((error: unknown) => {
        const isPartial = done.length > 0 && hasCode(error, 'DEVICE_REFUSED');
        throw isPartial
          ? error.reworded(`after ${done.join(' and ')} had been set, ${error.message}`)
          : error;
      });
    done.push(content[0]?.attribute('type') ?? '');
  }
}

/** The actions of `pxml-settings`. */
export const pxmlSettings = {
  get: queuedAction(
    {
      summary: 'Read one group of settings',
      fields: { type: choice(TYPES) },
      textField: 'type',
      example: { type: 'rfidSetting' },
      returns: 'the values, by name',
    },
    (session: PxmlSession, { type }) => getSetting(session, type),
  ),

  set: defineAction(
    {
      summary: 'Change some values of one group; needs the password',
      fields: { type: choice(TYPES), values: structure(v.unknown()) },
      example: { type: 'odvSetting', values: { gradeOverall: 2.5, errorHandling: 'retry' } },
      returns: '{type, rebootNeeded}',
    },
    async (client: Queueing<PxmlSession>, { type, values }, options) => {
      const requests = encodeSetting(type, values);
      await client.enqueue((session) => setSetting(session, type, requests), options);
      return { type, rebootNeeded: type === 'network' };
    },
  ),

  loadConfig: queuedAction(
    {
      summary: 'Load a saved configuration; needs the password',
      fields: { name: choice([...SLOTS, 'factory', 'powerUp']) },
      textField: 'name',
      example: { name: 'factory' },
      returns: '{name}',
    },
    async ({ requester }: PxmlSession, { name }) => {
      await requester.ask({
        body: element('configSetting', {}, [element('load', { name })]),
        expects: ACK,
        secured: true,
      });
      return { name };
    },
  ),

  saveConfig: queuedAction(
    {
      summary: 'Save the current settings, so that they can outlast a reboot; needs the password',
      fields: { name: choice([...SLOTS, 'auto']), powerUp: v.optional(flag, false) },
      textField: 'name',
      example: { name: '1', powerUp: true },
      returns: '{name, powerUp}',
    },
    async ({ requester }: PxmlSession, { name, powerUp }) => {
      const body = element('configSetting', {}, [element('save', { name, powerUp: Number(powerUp) })]);
      const { savedConfig } = readSetting(
        await requester.ask({ body, expects: ['configSetting'], secured: true }),
      );
      if (typeof savedConfig !== 'string') throw badReply('it names no savedConfig');
      if (savedConfig.toLowerCase() === 'failed') {
        const text =
          'the printer could not save the configuration. With auto, all eight may be in use: give a number.';
        throw new MarklineError('DEVICE_REFUSED', text, { savedConfig });
      }
      return { name: savedConfig, powerUp };
    },
  ),
};
