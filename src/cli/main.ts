#!/usr/bin/env node
import { messageOf } from '../errors';
import { probe, PROBE_USAGE } from './probe';
import { simulate, SIMULATE_USAGE } from './simulate';

const USAGE = `Usage:\n${PROBE_USAGE}\n\n${SIMULATE_USAGE}`;

const COMMANDS = new Map([
  ['probe', probe],
  ['simulate', simulate],
]);

async function main([name = '', ...rest]: string[]): Promise<void> {
  if (name === 'help' || [name, ...rest].some((argument) => argument === '--help' || argument === '-h')) {
    console.log(USAGE);
    return;
  }
  const command = COMMANDS.get(name);
  if (!command)
    throw new Error(`${name === '' ? 'a command is missing' : `unknown command "${name}"`}.\n${USAGE}`);
  await command(rest);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`markline: ${messageOf(error)}`);
  process.exitCode = 2;
});
