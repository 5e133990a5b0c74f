/** The condition of a client of any family. */
import { invalidInput } from '../errors';
import type { Client } from '../link/client';
import type { Family } from '../family/family';
import { type ConditionAdapter, readConditionWith } from '../wims/condition';
import type { ConditionReport } from '../wims/report';
import { watchConditionWith, type WatchOptions } from '../wims/watch';
import FAMILIES from '.';

export type AnyPrinter = InstanceType<(typeof FAMILIES)[number]['Client']>;

function adapterOf(client: AnyPrinter): ConditionAdapter<Client> {
  const family: Family | undefined = FAMILIES.find((one) => client instanceof one.Client);
  if (family) return family.condition;
  throw invalidInput("client is none of Markline's clients.");
}

/** A device that cannot be reached gives the state `offline`. */
export async function readCondition(
  client: AnyPrinter,
  options?: { signal?: AbortSignal },
): Promise<ConditionReport> {
  return readConditionWith(adapterOf(client), client, options);
}

/** Reports the condition now and at each change, until the returned function is called. */
export function watchCondition(client: AnyPrinter, options: WatchOptions): () => void {
  return watchConditionWith(adapterOf(client), client, options);
}
