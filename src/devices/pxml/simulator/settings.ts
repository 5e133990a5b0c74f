import { element, type XmlElement } from '../../../xml';
import { TAG_TYPES } from './info';
import { oneOf, operationOf, properties, type PxmlRequest, Refusal, SUCCESS } from './request';

/** A setting's factory value and, unless it is read-only, the values that it takes. */
type Group = Readonly<Record<string, readonly [factory: string, accepted?: RegExp]>>;
type Values = Record<string, Record<string, string>>;

const FLAG = /^(true|false|0|1)$/;
const COUNT = /^(\d|10)$/;
const INCHES = /^\d\.\d\d$/;
const ANY = /^/;
const MAX_CAPTION = 29;

const CONFIGURATION: Readonly<Record<string, Group>> = {
  pglErrorReport: { pglErrorReport: ['on', /^(on|off|debugMode|fault|host)$/] },
  rfidSetting: {
    readerEnable: ['1', FLAG],
    tagName: ['EPC Gen2 96', new RegExp(`^(${TAG_TYPES.join('|')})$`)],
    EPCdataSize: ['96'],
    USRdataSize: ['512'],
    TIDdataSize: ['64'],
    RSVdataSize: ['64'],
    errorHandling: ['overstrike', /^(none|stop|overstrike)$/],
    printerRetry: ['10', COUNT],
    readerRetry: ['4', COUNT],
    maxRetryError: ['1', FLAG],
  },
  odvSetting: {
    odvEnable: ['true', FLAG],
    telemPath: ['network', /^(disable|network)$/],
    telemData: ['rptFull', /^rpt(Short|Full|Validation)$/],
    numCodes: ['auto', /^(auto|[1-9]\d?)$/],
    errorHandling: [
      'overstrike',
      /^(stop([+&]retry)?|overstrike|retry|grade[+&]report|rescan([+&](retry|stop))?)$/,
    ],
    quietZone: ['false', FLAG],
    minCodeHeight: ['0.30', INCHES],
    minCodeGap: ['0.40', INCHES],
    labelSkip: ['minimum', /^(minimum|maximum)$/],
    strikePattern: ['grid', /^(grid|grey|checkerboard|errorMessage)$/],
    '2of5check': ['false', FLAG],
    numRetry: ['3', COUNT],
    numRescan: ['1', COUNT],
    afterRetry: ['dumpForm', /^(dump|keep)Form$/],
    labelSave: ['false', FLAG],
    gradeOverall: ['1.5', /^([0-3]\.\d|4\.0)$/],
  },
};

/** Kept by the network card, whichever configuration is loaded. The simulator stays at its address. */
const NETWORK: Readonly<Record<string, Group>> = {
  ENET: {
    macAddress: ['020000000001'],
    DHCPenable: ['1', FLAG],
    ipAddress: ['192.0.2.20', ANY],
    subnetMask: ['255.255.255.0', ANY],
    gatewayAddress: ['192.0.2.1', ANY],
  },
  EMBEDDED: {
    dnsAddress: ['192.0.2.1', ANY],
    printerName: ['simulated', ANY],
    description: ['', ANY],
    location: ['', ANY],
  },
  pxml: { port: ['3007', /^\d{4,5}$/] },
};

function factoryValues(groups: Readonly<Record<string, Group>>): Values {
  const valuesOf = (group: Group): Record<string, string> =>
    Object.fromEntries(Object.entries(group).map(([name, [value]]) => [name, value]));
  return Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, valuesOf(group)]));
}

/** The current settings, the clock, and the eight saved configurations. */
export class Settings {
  private current = factoryValues(CONFIGURATION);
  private readonly network = factoryValues(NETWORK);
  private readonly saved = new Map<string, Values>();
  private loaded = 'factory';
  private powerUp = 'factory';
  private clockOffset = 0;

  constructor(private readonly report: (type: string, setting: XmlElement) => void) {}

  value(group: string, name: string): string {
    return this.current[group]?.[name] ?? '';
  }

  isOn(group: string, name: string): boolean {
    return /^(true|1)$/.test(this.value(group, name));
  }

  boot(withFactory: boolean): void {
    if (withFactory) this.powerUp = 'factory';
    this.load('powerUp');
  }

  handleSetting(request: PxmlRequest): XmlElement[] {
    const operation = operationOf(request, 'get', 'set', 'network', 'rfidSetting', 'odvSetting');
    if (operation.name === 'get') {
      return [
        this.read(oneOf(operation.attribute('type'), ['realTime', 'network', ...Object.keys(CONFIGURATION)])),
      ];
    }
    request.authorise();
    if (request.section.children.length > 1) throw new Refusal('Invalid Element');
    if (operation.name === 'network') {
      const type = oneOf(operation.attribute('type'), Object.keys(NETWORK));
      apply(operation.children, NETWORK[type], this.network[type]);
    } else if (operation.name !== 'set') {
      apply(operation.children, CONFIGURATION[operation.name], this.current[operation.name]);
      this.report(operation.name, this.read(operation.name));
    } else if (operation.attribute('name') === 'realTime') {
      const time = Date.parse(`${operation.attribute('value') ?? ''}Z`);
      if (Number.isNaN(time)) throw new Refusal('Invalid Data');
      this.clockOffset = time - Date.now();
    } else {
      apply([operation], CONFIGURATION.pglErrorReport, this.current.pglErrorReport);
    }
    return SUCCESS;
  }

  handleConfig(request: PxmlRequest): XmlElement[] {
    const operation = operationOf(request, 'load', 'save');
    const slots = ['1', '2', '3', '4', '5', '6', '7', '8'];
    request.authorise();
    if (operation.name === 'load') {
      this.load(oneOf(operation.attribute('name'), [...slots, 'factory', 'powerUp']));
      for (const type of ['rfidSetting', 'odvSetting']) this.report(type, this.read(type));
      return SUCCESS;
    }
    const name = oneOf(operation.attribute('name'), [...slots, 'auto']);
    const isPowerUp = /true|1/.test(oneOf(operation.attribute('powerUp'), ['true', '1', 'false', '0']));
    const automatic = this.loaded === 'factory' ? slots.find((slot) => !this.saved.has(slot)) : this.loaded;
    const slot = name === 'auto' ? automatic : name;
    if (slot !== undefined) this.saved.set(slot, structuredClone(this.current));
    if (slot !== undefined && isPowerUp) this.powerUp = slot;
    return [element('configSetting', {}, properties({ savedConfig: slot ?? 'failed' }))];
  }

  private load(given: string): void {
    const name = given === 'powerUp' ? this.powerUp : given;
    const values = name === 'factory' ? factoryValues(CONFIGURATION) : this.saved.get(name);
    if (!values) throw new Refusal('Loading Configuration Failed');
    this.current = structuredClone(values);
    this.loaded = name;
  }

  private read(type: string): XmlElement {
    const own = properties(this.current[type] ?? {});
    const contents: Record<string, XmlElement[]> = {
      realTime: properties({ realTime: new Date(Date.now() + this.clockOffset).toISOString().slice(0, 19) }),
      pglErrorReport: own,
      network: Object.entries(this.network).map(([name, values]) =>
        element(type, { type: name }, properties(values)),
      ),
    };
    return element('setting', {}, contents[type] ?? [element(type, {}, own)]);
  }
}

function apply(sets: readonly XmlElement[], group: Group = {}, values: Record<string, string> = {}): void {
  const changes = sets.map((set): [string, string] => {
    const name = oneOf(set.attribute('name'), Object.keys(group));
    const value = set.attribute('value') ?? '';
    if (set.name !== 'set' || !group[name]?.[1]?.test(value)) throw new Refusal('Invalid Data');
    return [name, value.slice(0, MAX_CAPTION)];
  });
  Object.assign(values, Object.fromEntries(changes));
}
