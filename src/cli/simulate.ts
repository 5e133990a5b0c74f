import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import type { Action } from '../actions/action';
import { check } from '../actions/check';
import { wholeNumber } from '../actions/fields';
import { messageOf } from '../errors';
import { formatAddress } from '../link/socket';
import { PXML_PORT } from '../pxml/ports';
import { REAPI_PORT } from '../reapi/versions';
import { type AnySimulator, PxmlSimulator, ReapiSimulator, simulatorActions } from '../simulator';
import { rateField } from '../simulator/reapi/actions';
import { DEFAULT_RATE } from '../simulator/reapi/simulator';
import { LOOPBACK } from '../simulator/simulator';

export const SIMULATE_USAGE = `  markline simulate pxml  [--host ADDRESS] [--port ${PXML_PORT}] [--password TEXT]
  markline simulate reapi [--host ADDRESS] [--port ${REAPI_PORT}] [--rate PER_MINUTE] [--protocol-version 3.9]

A simulator listens on ${LOOPBACK} unless --host says otherwise; port 0 takes a free one.
Operate it by typing an action, such as "fault Paper Jam" or "trigger 3".`;

const OPTIONS = {
  host: { type: 'string', default: LOOPBACK },
  port: { type: 'string' },
  password: { type: 'string' },
  rate: { type: 'string', default: String(DEFAULT_RATE) },
  'protocol-version': { type: 'string' },
} as const;

const ACTIONS = new Map<string, Action<AnySimulator>>(Object.entries(simulatorActions));
const listenPort = wholeNumber(0, 65535);

export async function simulate(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const family = positionals.join(' ');
  if (family !== 'pxml' && family !== 'reapi') throw new Error('name the device to simulate: pxml or reapi.');
  const simulator =
    family === 'pxml'
      ? new PxmlSimulator({ password: values.password })
      : new ReapiSimulator({
          rate: check(rateField, values.rate, '--rate'),
          version: values['protocol-version'],
        });
  const port = check(listenPort, values.port ?? (family === 'pxml' ? PXML_PORT : REAPI_PORT), '--port');
  await simulator.start({ host: values.host, port }).catch((error: unknown) => {
    throw new Error(`cannot listen (${messageOf(error)}). Choose another address or port.`);
  });
  simulator.onPrint = (print: object) => console.log(`printed ${JSON.stringify(print)}`);
  console.log(`Simulated ${family} device listening on ${formatAddress(simulator)}`);
  console.log(`Actions: ${[...ACTIONS.keys()].join(', ')}. Ctrl+C ends it.`);
  createInterface({ input: process.stdin, terminal: false }).on(
    'line',
    (line) => void operate(simulator, line),
  );
}

async function operate(simulator: AnySimulator, line: string): Promise<void> {
  const [, name = '', argument = ''] = /^\s*(\S+)\s*(.*?)\s*$/.exec(line) ?? [];
  if (name === '') return;
  try {
    const action = ACTIONS.get(name);
    if (!action) throw new Error(`unknown action "${name}". Use one of: ${[...ACTIONS.keys()].join(', ')}.`);
    const input = argument !== '' && action.textField ? { [action.textField]: argument } : {};
    console.log(JSON.stringify(await action.invoke(simulator, input, {})));
  } catch (error) {
    console.error(messageOf(error));
  }
}
