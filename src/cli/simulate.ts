import { createInterface } from 'node:readline';
import type { Action } from '../actions/action';
import { check } from '../actions/check';
import { simulatorActions } from '../devices/simulator-actions';
import { messageOf } from '../errors';
import { formatAddress } from '../link/socket';
import { listenPort } from '../family/family';
import { type AnySimulator, LOOPBACK } from '../family/simulator';
import { readArguments, usageOf } from './arguments';

export const SIMULATE_USAGE = `${usageOf('simulate')}

A simulator listens on ${LOOPBACK} unless --host ADDRESS says otherwise; port 0 takes a free one.
Operate it by typing an action, such as "fault Paper Jam" or "trigger 3"; several fields go as JSON.`;

const ACTIONS = new Map<string, Action<AnySimulator>>(Object.entries(simulatorActions));

export async function simulate(args: string[]): Promise<void> {
  const { family, rest, values } = readArguments('simulate', args, { host: 'ADDRESS' });
  if (rest.length > 0) throw new Error(`"${rest.join(' ')}" is no option. An address goes after --host.`);
  const port = check(listenPort, values.port ?? family.simulator.defaultPort(values), '--port');
  const simulator = family.simulator.create(values);
  await simulator.start({ host: values.host, port }).catch((error: unknown) => {
    throw new Error(`cannot listen (${messageOf(error)}). Choose another address or port.`);
  });
  simulator.onPrint = (print: object) => console.log(`printed ${JSON.stringify(print)}`);
  console.log(`Simulated ${family.name} device listening on ${formatAddress(simulator)}`);
  for (const line of family.simulator.describe?.(simulator) ?? []) console.log(line);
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
    const plain = argument !== '' && action.textField ? { [action.textField]: argument } : {};
    const result = await action.invoke(
      simulator,
      argument.startsWith('{"') ? JSON.parse(argument) : plain,
      {},
    );
    console.log(Buffer.isBuffer(result) ? result.toString('base64') : JSON.stringify(result));
  } catch (error) {
    console.error(messageOf(error));
  }
}
