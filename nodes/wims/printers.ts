import { invalidInput } from '../../src/errors';
import { type AnyPrinter, isPrinter } from '../../src/wims/condition';
import type { Device } from '../common/device';

export function printerOf({ client, problem }: Device): AnyPrinter {
  if (isPrinter(client)) return client;
  throw invalidInput(`its settings are wrong: ${problem ?? 'it is no printer.'}`);
}
