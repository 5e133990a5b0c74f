import { parseArgs } from 'node:util';
import FAMILIES from '../devices';
import type { Family, Options, Values } from '../family/family';

const PARTS = { simulate: 'simulator', probe: 'probe' } as const;
type CommandName = keyof typeof PARTS;

export interface Arguments {
  readonly family: Family;
  /** The words after the family's name. */
  readonly rest: string[];
  readonly values: Values;
}

export function showOptions(options: Options): string {
  return Object.entries(options)
    .map(([name, value]) => ` [--${name} ${value}]`)
    .join('');
}

/** One line of usage for each family. */
export function usageOf(command: CommandName, words = ''): string {
  const lines = FAMILIES.map(
    (family) =>
      `  markline ${command} ${family.name}${words}${showOptions({ port: 'PORT', ...family[PARTS[command]].options })}`,
  );
  return lines.join('\n');
}

export function readArguments(command: CommandName, args: string[], common: Options): Arguments {
  // Options may stand before the family's name, so those of all families are read.
  const names = [common, ...FAMILIES.map((family) => family[PARTS[command]].options)].flatMap(Object.keys);
  const options = Object.fromEntries(['port', ...names].map((name) => [name, { type: 'string' } as const]));
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [name = '', ...rest] = positionals;
  const family = FAMILIES.find((one) => one.name === name);
  if (!family) {
    const known = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
      FAMILIES.map((one) => one.name),
    );
    throw new Error(`name the device to ${command}: ${known}.`);
  }
  for (const option of Object.keys(values)) {
    const applies = option === 'port' || option in common || option in family[PARTS[command]].options;
    if (!applies) console.error(`markline: --${option} does not apply to ${name}, and is ignored.`);
  }
  return { family, rest, values };
}
