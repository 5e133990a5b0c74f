/** Reads the elements that replies and events share. */
import { badReply, MarklineError } from '../../errors';
import {
  asFlag,
  asNumber,
  camelCase,
  type PlainObject,
  type PlainValue,
  type Readers,
  toPlain,
  type XmlElement,
} from '../../xml';
import { describeFault, type Fault } from './tables/alerts';

/** The PXML version that added the verifier's settings and statistics. */
export const ODV_SINCE = 2.2;

export interface EngineStatus {
  /** `idle`, `printing`, `pause`, `offline`, `fault` or `present` (a label waits to be taken). */
  state: string;
}

export interface DisplayRow {
  row: number;
  text: string;
}

/** The manuals spell several elements in more than one letter case. */
export function childAnyCase(parent: XmlElement, name: string): XmlElement | undefined {
  return parent.children.find((child) => child.name.toLowerCase() === name.toLowerCase());
}

export function requireChild(parent: XmlElement, name: string): XmlElement {
  const child = childAnyCase(parent, name);
  if (!child) throw badReply(`<${parent.name}> holds no <${name}>`);
  return child;
}

export function requireAttribute(source: XmlElement, name: string): string {
  const value = source.attribute(name);
  if (value === undefined) throw badReply(`<${source.name}> has no ${name}`);
  return value;
}

function requireNumber(source: XmlElement, name: string): number {
  const value = asNumber(requireAttribute(source, name));
  if (typeof value !== 'number') throw badReply(`the ${name} of <${source.name}> is no number`);
  return value;
}

export function readEngine(engine: XmlElement): EngineStatus {
  return { ...toPlain(engine), state: requireAttribute(engine, 'state') };
}

export function readFault(fault: XmlElement): Fault {
  return {
    ...toPlain(fault),
    ...describeFault(requireNumber(fault, 'alert'), requireNumber(fault, 'group')),
  };
}

/** Anything but a clear "no" counts as a failure. A detail without the attribute has passed. */
export function hasFailed(detail: XmlElement): boolean {
  return asFlag(detail.attribute('failure') ?? 'false') !== false;
}

export function readDisplayRow(display: XmlElement): DisplayRow {
  const row = display.attributes.has('row') ? requireNumber(display, 'row') : 1;
  return { ...toPlain(display), row, text: display.attribute('text') ?? '' };
}

/** The manuals' other spellings, and names whose camelCase form cannot be derived. */
const PROPERTY_KEYS = new Map<string, string>([
  ['flashunavailableb', 'flashUnavailableB'],
  ['flashsizemb', 'flashSizeMB'],
  ['totaldatalength', 'totalDataLength'],
  ['ipadrress', 'ipAddress'],
  ['dhcpenable', 'dhcpEnable'],
  ['2of5check', '2of5check'],
  ...['epc', 'usr', 'tid', 'rsv'].map((bank) => [`${bank}datasize`, `${bank}DataSize`] as const),
]);

function propertyKey(name: string): string {
  return PROPERTY_KEYS.get(name.toLowerCase()) ?? (/^[a-z][a-zA-Z\d]*$/.test(name) ? name : camelCase(name));
}

/** Reads `<property name value>` children. Other children are passed on, unless they are `handled`. */
export function readProperties(parent: XmlElement, known: Readers, handled: string[] = []): PlainObject {
  const properties = parent.all('property').map((property): [string, PlainValue] => {
    const key = propertyKey(property.attribute('name') ?? '');
    const text = property.attribute('value') ?? '';
    const read = known.get(key);
    return [key, read ? read(text) : text];
  });
  return { ...toPlain(parent.without('property', ...handled), known), ...Object.fromEntries(properties) };
}

const SECURED = "This action needs the printer's telnet root password: check it in the printer's settings.";

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/password/i, SECURED],
  [/not installed/i, 'The printer lacks the hardware option for this.'],
  [/port error/i, 'PXML is not active: select it under System > Printer Mgmt > Mgmt Protocol.'],
  [/not valid/i, 'This printer model does not have that setting.'],
  [/loading config/i, 'No configuration is saved under that number.'],
  [/invalid data/i, 'Check the names and values in the request.'],
];

/** `secured`: the request needs the password, which is then the first suspect. */
export function refusal(ack: XmlElement, secured = false): MarklineError {
  const details = ack.child('details');
  const message = details?.attribute('message') ?? 'no reason given';
  const remedy =
    REMEDIES.find(([pattern]) => pattern.test(message))?.[1] ??
    `${secured ? `${SECURED} ` : ''}Check that the printer's model and firmware support the request.`;
  const cause = { ...(details && toPlain(details, ACK_READERS)), message };
  return new MarklineError(
    'DEVICE_REFUSED',
    `the printer refused the request (${message}). ${remedy}`,
    cause,
  );
}

const ACK_READERS: Readers = new Map([
  ['row', asNumber],
  ['column', asNumber],
]);
