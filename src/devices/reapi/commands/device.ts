/** What every family has: identity, counters, network, generic events and directories. */
import { isIPv4 } from 'node:net';
import * as v from 'valibot';
import { type Field, flag, matching, name, textOrNumber, withControl } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { leaf, type PlainObject, toPlain, type XmlElement } from '../../../xml';
import { decodeDeviceInfo, decodeProductionData } from '../device-info';
import { listDirectory } from '../directory';
import { flagIn, required, textIn } from '../reading';
import { command, wireFlag } from './command';

export interface NetworkConfig extends PlainObject {
  dhcp: boolean;
  ipAddress: string;
  subnetmask: string;
  gateway: string;
}

const NETWORK_RESULT = '{dhcp, ipAddress, subnetmask, gateway}';
const ADDRESS_RULE = 'must be an IPv4 address such as 192.168.1.10';

const address: Field<string> = withControl(v.pipe(v.string(ADDRESS_RULE), v.check(isIPv4, ADDRESS_RULE)), {
  kind: 'text',
  pattern: /^\d{1,3}(\.\d{1,3}){3}$/.source,
  rule: ADDRESS_RULE,
});

function bitsOf(ipAddress: string): string {
  return ipAddress
    .split('.')
    .map((part) => Number(part).toString(2).padStart(8, '0'))
    .join('');
}

/** A wrong fixed address takes the device off the network, and only its panel can bring it back. */
function checkFixedAddress({ ipAddress, subnetmask, gateway }: NetworkConfig): void {
  const length = /^(1{1,30})0+$/.exec(bitsOf(subnetmask))?.[1]?.length;
  if (length === undefined) throw invalidInput(`subnetmask ${subnetmask} is no mask such as 255.255.255.0.`);
  const bits = bitsOf(ipAddress);
  // Also "this network", loopback and multicast.
  if (/^(0+|1+)$/.test(bits.slice(length)) || /^(0{8}|01{7}|111)/.test(bits)) {
    throw invalidInput(`ipAddress ${ipAddress} cannot be a device's address with the mask ${subnetmask}.`);
  }
  if (gateway !== '' && gateway !== '0.0.0.0' && !bitsOf(gateway).startsWith(bits.slice(0, length))) {
    throw invalidInput(`gateway ${gateway} is not in the network of ${ipAddress}. Give another, or 0.0.0.0.`);
  }
}

function decodeNetwork(data: XmlElement): NetworkConfig {
  return {
    ...toPlain(data),
    dhcp: required(flagIn, data, 'Dhcp'),
    ipAddress: textIn(data, 'IpAddress') ?? '',
    subnetmask: textIn(data, 'Subnetmask') ?? '',
    gateway: textIn(data, 'Gateway') ?? '',
  };
}

export const deviceCommands = {
  GETDEVICEINFO: command(
    'GETDEVICEINFO',
    {
      summary: 'Family, firmware, serial number and capabilities',
      fields: {},
      returns: '{family, kind, firmware, serialNumber, capability, addOns, protocolVersion, …}',
    },
    async ({ send, session }) => decodeDeviceInfo(await send(), session.commander.version),
  ),

  GETPRODUCTIONDATA: command(
    'GETPRODUCTIONDATA',
    {
      summary: "Each head's count of prints",
      fields: {},
      returns: '{serialNumber, articleNumber, printheads: [{id, systemPrintCounter}]}',
    },
    async ({ send }) => decodeProductionData(await send()),
  ),

  GETNETWORKCONFIG: command(
    'GETNETWORKCONFIG',
    { summary: 'The network settings', fields: {}, returns: NETWORK_RESULT },
    async ({ send }) => decodeNetwork(await send()),
  ),

  SETNETWORKCONFIG: command(
    'SETNETWORKCONFIG',
    {
      summary: 'Change the network settings; a new address ends the connection',
      fields: {
        dhcp: flag,
        ipAddress: v.optional(address),
        subnetmask: v.optional(address),
        gateway: v.optional(address),
      },
      example: {
        dhcp: false,
        ipAddress: '192.168.1.10',
        subnetmask: '255.255.255.0',
        gateway: '192.168.1.1',
      },
      returns: NETWORK_RESULT,
    },
    async ({ send, session }, input): Promise<NetworkConfig> => {
      const old = decodeNetwork(await session.commander.prepare('GETNETWORKCONFIG'));
      const { dhcp, ipAddress = old.ipAddress, subnetmask = old.subnetmask, gateway = old.gateway } = input;
      const config = { dhcp, ipAddress, subnetmask, gateway };
      if (!dhcp) checkFixedAddress(config);
      await send([
        leaf('Dhcp', wireFlag(dhcp)),
        leaf('IpAddress', ipAddress),
        leaf('Subnetmask', subnetmask),
        leaf('Gateway', gateway),
      ]);
      return config;
    },
  ),

  TRIGGERGENERICEVENT: command(
    'TRIGGERGENERICEVENT',
    {
      summary: 'Send text to every client that listens for the identifier',
      fields: { identifier: name, raw: v.optional(withControl(textOrNumber, { kind: 'text' }), '') },
      textField: 'raw',
      example: { identifier: 'shift', raw: 'night' },
      returns: '{identifier, raw}',
    },
    async ({ send }, input) => {
      await send([leaf('Identifier', input.identifier), leaf('Raw', input.raw)]);
      return input;
    },
  ),

  LISTDIRECTORY: command(
    'LISTDIRECTORY',
    {
      summary: 'The files in a directory, without FTP',
      fields: {
        directory: v.optional(
          matching(/^[\w-]+(\/[\w-]+)*$/, 'must be a directory such as jobs or fonts/singleline'),
          'jobs',
        ),
      },
      textField: 'directory',
      example: { directory: 'labels' },
      returns: '[{name, type}]',
    },
    ({ session }, { directory }) => listDirectory(session.commander, directory),
  ),
};
