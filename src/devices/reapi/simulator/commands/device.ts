import { isIPv4 } from 'node:net';
import { element, leaf, type XmlChildren, type XmlElement } from '../../../../xml';
import { Refusal } from '../codes';
import type { FileStore } from '../files';
import type { Hardware } from '../hardware';
import type { Model } from '../models';
import type { Announce } from '../reports';
import { change, type Commands, present, requireFlag, requireText } from './command';
import type { Io } from './io';

export interface Identity {
  readonly serialNumber: () => string;
  /** The newest protocol version that the firmware speaks. */
  readonly version: () => string;
}

const ARTICLE_NUMBER = '000.000.00';
const NOZZLES_PER_INTERFACE = 256;

function capacity(name: string, maxNum: number, more: XmlChildren = []): XmlElement {
  return element(name, {}, [leaf('MaxNum', maxNum), ...more]);
}

function capability({ unit, kind, maxNum, heads }: Model, io: Io): XmlElement {
  const interfaces = Array.from({ length: heads }, (_, id) =>
    element('Interface', { id }, [leaf('MaxNum', Math.min(maxNum, NOZZLES_PER_INTERFACE))]),
  );
  return element('Capability', {}, [
    capacity(unit, maxNum, [
      leaf('Kind', kind),
      unit === 'Jet' ? element('Interfaces', {}, interfaces) : undefined,
    ]),
    capacity('Job', 1),
    capacity('Group', heads),
    capacity('ProductSensor', io.sensors.length),
    capacity('DigitalInput', io.inputs.length),
    capacity('DigitalOutput', io.outputs.length),
  ]);
}

export function identityCommands({ serialNumber, version }: Identity, hardware: Hardware, io: Io): Commands {
  const { model, printCounters } = hardware;
  return {
    GETDEVICEINFO: {
      run: (_, speaks) => [
        leaf('Firmware', `${version()}0~simulated`),
        leaf('SerialNumber', serialNumber()),
        leaf('ArticleNumber', speaks('3.4') ? ARTICLE_NUMBER : undefined),
        leaf('FPGAVersion', speaks('3.5') ? 'simulated' : undefined),
        leaf('DeviceType', '00000000'),
        speaks(model.capabilitiesSince) ? capability(model, io) : undefined,
      ],
    },
    GETPRODUCTIONDATA: {
      since: '3.5',
      run: () => [
        leaf('SerialNumber', serialNumber()),
        leaf('ArticleNumber', ARTICLE_NUMBER),
        ...printCounters.map((count, id) =>
          element('Printhead', { id }, [leaf('SystemPrintCounter', count)]),
        ),
      ],
    },
  };
}

/** The network settings are only stored: the simulator stays where it listens. */
export function systemCommands(files: FileStore, announce: Announce): Commands {
  let dhcp = true;
  let addresses = { IpAddress: '192.0.2.10', Subnetmask: '255.255.255.0', Gateway: '192.0.2.1' };
  return {
    GETNETWORKCONFIG: {
      run: () => [leaf('Dhcp', dhcp), ...Object.entries(addresses).map(([name, value]) => leaf(name, value))],
    },
    SETNETWORKCONFIG: change((data) => {
      const wanted = {
        IpAddress: requireText(data, 'IpAddress'),
        Subnetmask: requireText(data, 'Subnetmask'),
        Gateway: requireText(data, 'Gateway'),
      };
      if (!Object.values(wanted).every(isIPv4)) throw new Refusal('INVALID_NETWORKCONFIG');
      dhcp = requireFlag(data, 'Dhcp');
      addresses = wanted;
    }),
    TRIGGERGENERICEVENT: change((data) => {
      const identifier = requireText(data, 'Identifier');
      announce('GENERICEVENT', [leaf('Identifier', identifier), data.child('Raw')], identifier);
    }, '3.6'),
    LISTDIRECTORY: {
      since: '3.2',
      run: (data) => {
        const directory = present(data.child('Directory')?.attribute('value'));
        const type = directory === '' ? 'directory' : 'file';
        const entries = files.list(directory).map((value) => element('Element', { type, value }));
        return [element('Elements', {}, entries)];
      },
    },
  };
}
