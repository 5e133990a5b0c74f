import * as v from 'valibot';
import { defineAction, type RunOptions } from '../../actions/action';
import { isPlainObject } from '../../actions/check';
import { choice, name, structure, wholeNumber, withControl } from '../../actions/fields';
import { invalidInput } from '../../errors';
import type { XmlChildren } from '../../xml';
import { boxActions } from './boxes';
import type { EposClient } from './client';
import { DEVICE_TYPES, DISPLAY_NAMESPACE, LOCAL_DISPLAY, LOCAL_PRINTER } from './tables/constants';
import { bytesField } from './document/fields';
import { emptyDocument } from './document/written';
import { inSession } from './in-session';
import { toReadiness } from './session/response';
import { query } from './session/session';
import type { Peripheral } from './session/standing';
import type { PrinterCondition } from './status';
import { writeValues } from './values';

export const peripheralFields = {
  deviceType: v.optional(choice([...DEVICE_TYPES.keys()])),
  deviceId: v.optional(name),
};

/** Either of the two can be left out where the other implies it. */
export function peripheralOf(
  given: { deviceId?: string; deviceType?: string },
  usualType: string,
): Peripheral {
  const implied = [...DEVICE_TYPES].find(([, id]) => id !== undefined && id === given.deviceId)?.[0];
  const type = given.deviceType ?? implied ?? usualType;
  const id = given.deviceId ?? DEVICE_TYPES.get(type);
  if (id === undefined)
    throw invalidInput(`deviceId is missing. Enter the id that the ${type} is registered under.`);
  return { id, type };
}

function operate(
  client: EposClient,
  device: Peripheral,
  data: XmlChildren,
  options: RunOptions,
  reply?: string,
): Promise<object | undefined> {
  return inSession(client, options, async (session) => {
    await session.use(device);
    client.standing.devices.hold(device.id, device.type, options.signal);
    return session.call(device, data, reply);
  });
}

const keycodesField = withControl(
  v.pipe(
    v.unknown(),
    v.transform((given) =>
      typeof given === 'string'
        ? (given.match(/[^\s,[\]]+/g) ?? [])
        : typeof given === 'number'
          ? [given]
          : given,
    ),
    v.array(wholeNumber(0, 255), 'must be a list of key codes'),
    v.maxLength(256, 'must have at most 256 key codes'),
  ),
  { kind: 'text' },
);

/** The actions of `epos-device`. */
export const eposDevice = {
  status: defineAction(
    {
      summary: "A printer's condition: cover, paper, cutter and drawer. Also over HTTP",
      fields: { deviceId: v.optional(name, LOCAL_PRINTER) },
      returns: '{ready, code, description, status: {coverOpen, paperNearEnd, paperEnd, …}}',
    },
    (client: EposClient, { deviceId }, options): Promise<PrinterCondition> =>
      client.enqueue(async (session) => {
        const condition = await session.condition(deviceId);
        client.standing.devices.hold(deviceId, 'type_printer', options.signal);
        return condition;
      }, options),
  ),

  displayStatus: defineAction(
    {
      summary: 'Whether a customer display answers; what it shows stays. Also over HTTP',
      fields: {},
      returns: '{ready, code, description}',
    },
    (client: EposClient, _input, options): Promise<Omit<PrinterCondition, 'status'>> =>
      client.enqueue(async (session) => {
        const document = emptyDocument('epos-display', DISPLAY_NAMESPACE);
        const job = { ...query(LOCAL_DISPLAY, client.timeout), kind: 'display' as const, document };
        try {
          return toReadiness(await session.submit(job));
        } catch (error) {
          const cause = error instanceof Error && isPlainObject(error.cause) ? error.cause : {};
          if (typeof cause.code !== 'string') throw error;
          return { ready: false, code: cause.code, description: String(cause.description) };
        } finally {
          // The display is exclusive, so asking must not keep it from other programs.
          client.standing.onReleased?.();
        }
      }, options),
  ),

  send: defineAction(
    {
      summary:
        'Send bytes to a serial device: a Buffer, or text as UTF-8. Its answer comes as oncommandreply',
      fields: { data: withControl(bytesField, { kind: 'text' }), ...peripheralFields },
      payloadField: 'data',
      example: { data: 'W\r\n' },
      returns: '{deviceId, bytes}',
    },
    async (client: EposClient, input, options) => {
      const device = peripheralOf(input, 'type_simple_serial');
      await operate(
        client,
        device,
        writeValues({ type: 'sendcommand', command: input.data }, 'data'),
        options,
      );
      return { deviceId: device.id, bytes: input.data.length };
    },
  ),

  setPrefix: defineAction(
    {
      summary:
        'Set the keys after which a keyboard collects text up to Enter, as onstring; an empty list ends that',
      fields: { keycodes: keycodesField, ...peripheralFields },
      textField: 'keycodes',
      example: { keycodes: [112, 113], deviceId: 'local_keyboard' },
      returns: '{deviceId, keycodes}',
    },
    async (client: EposClient, { keycodes, ...input }, options) => {
      const device = peripheralOf(input, 'type_keyboard');
      await operate(client, device, writeValues({ type: 'setprefix', keycodes }, 'keycodes'), options);
      if (keycodes.length > 0) client.standing.prefixes.set(device.id, [...keycodes]);
      else client.standing.prefixes.delete(device.id);
      return { deviceId: device.id, keycodes };
    },
  ),

  call: defineAction(
    {
      summary: "Call any operation of a device's control script, and with replyEvent wait for that event",
      fields: {
        request: structure(v.looseObject({ type: name }, 'must be an object with a type')),
        replyEvent: v.optional(name),
        ...peripheralFields,
      },
      payloadField: 'request',
      messageFields: ['replyEvent'],
      example: { request: { type: 'sendcommand', command: '570D0A' }, deviceId: 'local_serial' },
      returns: "{deviceId, type}, or the reply event's payload",
    },
    async (
      client: EposClient,
      { request: { type, ...values }, replyEvent, ...input },
      options,
    ): Promise<object> => {
      const device = peripheralOf(input, 'type_simple_serial');
      const reply = await operate(
        client,
        device,
        writeValues({ type, ...values }, 'request'),
        options,
        replyEvent,
      );
      return reply ?? { deviceId: device.id, type };
    },
  ),

  adminInfo: defineAction(
    {
      summary: "The administrator and location in the printer's settings",
      fields: {},
      returns: '{adminName, location}',
    },
    async (client: EposClient, _input, options) => {
      const data = (await inSession(client, options, (session) => session.adminInfo())).child('data');
      return { adminName: data?.textOf('admin_name') ?? '', location: data?.textOf('location') ?? '' };
    },
  ),

  ...boxActions,
};
