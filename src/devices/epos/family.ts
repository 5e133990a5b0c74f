import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../actions/check';
import { flag } from '../../actions/fields';
import { EposClient, paperWidthField, transportField } from './client';
import { EPOS_PORTS, type EposTransport, TRANSPORTS } from './tables/constants';
import { messageOf } from '../../errors';
import { eposProbe } from '../../probe';
import { EposSimulator } from '../../simulator';
import type { InputDevice } from './simulator/drivers';
import { loadScript } from './simulator/script';
import { type Family, prober, type Values } from '../../family/family';

const transportOf = (values: Values): EposTransport => check(transportField, values.transport, '--transport');

/** `[ID=]FILE`, with commas between several. The id is the constructor's name by default. */
function loadScripts(list: string | undefined): Map<string, InputDevice> {
  return new Map(
    (list?.split(',') ?? []).map((given) => {
      const [, id, file = ''] = /^(?:([\w.-]+)=)?(.*)$/s.exec(given) ?? [];
      const { name, device } = loadScript(file);
      return [id ?? name, device];
    }),
  );
}

function saveReceipts(simulator: EposSimulator, folder: string): void {
  mkdirSync(folder, { recursive: true });
  simulator.onPaper = (paper) => {
    const file = join(folder, `${Date.now()}-${simulator.printCount}.png`);
    paper
      .toPng()
      .then((png) => writeFileSync(file, png))
      .catch((error: unknown) => console.error(messageOf(error)));
  };
}

export const epos: Family = {
  port: EPOS_PORTS.tcp,
  simulate: {
    portFor: (values) => EPOS_PORTS[transportOf(values)],
    options: {
      transport: TRANSPORTS.join('|'),
      'paper-width': '512',
      spooler: 'true',
      script: '[ID=]FILE,…',
      receipts: 'FOLDER',
    },
    create: (values) => {
      const simulator = new EposSimulator({
        transport: transportOf(values),
        paperWidth: check(paperWidthField, values['paper-width'], '--paper-width'),
        spooler: check(flag, values.spooler ?? false, '--spooler'),
        devices: loadScripts(values.script),
      });
      simulator.onNote = console.log;
      if (values.receipts !== undefined) saveReceipts(simulator, values.receipts);
      return simulator;
    },
    describe: (simulator) => {
      if (!(simulator instanceof EposSimulator)) return [];
      const devices = [...simulator.inputs].map(([id, { type }]) => `${id} (${type})`);
      return [
        `Input devices: ${devices.join(', ')}`,
        ...(simulator.tls ? [`Its certificate:\n${simulator.tls.ca}`] : []),
      ];
    },
  },
  probe: prober(
    { transport: TRANSPORTS.join('|'), ca: 'CERTIFICATE_FILE' },
    (common, values) =>
      new EposClient({
        ...common,
        transport: transportOf(values),
        tls: values.ca === undefined ? undefined : { ca: readFileSync(values.ca) },
      }),
    eposProbe,
  ),
};
