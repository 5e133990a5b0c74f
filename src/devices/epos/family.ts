import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { check } from '../../actions/check';
import { flag } from '../../actions/fields';
import { messageOf } from '../../errors';
import { type Family, trustedIn, type Values } from '../../family/family';
import { sampleLookup } from '../../labels/samples';
import { eposPrint, eposProbe, EposSimulator } from '.';
import { EposClient, paperWidthField, transportField } from './client';
import { eposFaults, examineEpos } from './condition';
import { composePrint, DOCUMENT_FIELDS } from './document/print-document';
import { readSource, readTemplate } from './document/source';
import { eposActions } from './simulator/actions';
import type { InputDevice } from './simulator/drivers';
import { drawReceipt } from './simulator/paper/receipt';
import { loadScript } from './simulator/script';
import { eposSpooling } from './spooling';
import { EPOS_PORTS, type EposTransport, TRANSPORTS } from './tables/constants';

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

async function preview(form: Record<string, unknown>): Promise<Buffer> {
  const fields = { ...DOCUMENT_FIELDS, paperWidth: paperWidthField, sample: v.optional(v.unknown()) };
  const { content, template, sample, ...settings } = check(v.object(fields), form);
  const source =
    template !== undefined && content === undefined
      ? readTemplate(template, sampleLookup(sample))
      : readSource({ content, template });
  const { document } = await composePrint(source, settings);
  const { paper } = await drawReceipt(document, settings.paperWidth);
  return paper.toPng();
}

export const epos = {
  name: 'epos',
  make: 'Epson',
  Client: EposClient,
  condition: { examine: examineEpos, events: ['status'], faults: eposFaults },
  printing: { action: eposPrint.print, confirmedIn: () => 1, preview },
  spooling: {
    ...eposSpooling,
    async draw({ paperWidth }, { data, template }) {
      const values = template === undefined ? { content: data } : { template, sample: data };
      return { png: await preview({ ...values, paperWidth }) };
    },
  },
  simulator: {
    Simulator: EposSimulator,
    actions: eposActions,
    buttons: ['scan'],
    defaultPort: (values) => EPOS_PORTS[transportOf(values)],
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
      const devices = [...simulator.inputs].map(([id, { type }]) => `${id} (${type})`);
      return [
        `Input devices: ${devices.join(', ')}`,
        ...(simulator.tls ? [`Its certificate:\n${simulator.tls.ca}`] : []),
      ];
    },
  },
  probe: {
    steps: eposProbe,
    options: { transport: TRANSPORTS.join('|'), ca: 'CERTIFICATE_FILE' },
    create: (common, values) =>
      new EposClient({
        ...common,
        transport: transportOf(values),
        tls: trustedIn(values),
      }),
  },
} satisfies Family<EposClient, EposSimulator>;
