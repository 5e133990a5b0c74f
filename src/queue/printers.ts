import { isPlainObject } from '../actions/check';
import FAMILIES from '../devices';
import { invalidInput, notSent } from '../errors';
import type { Family } from '../family/family';
import type { Findings, PrintSource, Spooling } from '../family/spooling';
import type { QueuePrinter } from './options';

const families: readonly Family[] = FAMILIES;

export function spoolingOf({ client }: QueuePrinter): Spooling | undefined {
  return families.find(({ Client }) => client instanceof Client)?.spooling;
}

/** Why these cannot be one queue's printers. */
export function whyNoTeam(printers: readonly QueuePrinter[]): string | undefined {
  const unfit = printers.find((printer) => !spoolingOf(printer));
  if (unfit) return `${unfit.client.name} takes no labels or receipts from a queue`;
  const languages = printers.map((printer) => spoolingOf(printer)?.languages ?? []);
  if (languages[0]?.some((language) => languages.every((own) => own.includes(language))) ?? true)
    return undefined;
  const each = printers.map(({ client }, at) => `${client.name}: ${String(languages[at]?.join(' or '))}`);
  return `its printers have no language in common (${each.join('; ')})`;
}

/** Any of the printers may get the job, so each kind must accept it. Throws `INVALID_INPUT`. */
export async function checkForAll(
  printers: readonly QueuePrinter[],
  source: PrintSource,
  signal: AbortSignal,
): Promise<Findings> {
  const problem = whyNoTeam(printers);
  if (problem !== undefined) throw invalidInput(`${problem}.`);
  let all: Findings | undefined;
  for (const [spooling, { client }] of new Map(printers.map((printer) => [spoolingOf(printer), printer]))) {
    const found = await spooling?.check(client, source, signal);
    if (all && found?.language !== all.language)
      throw invalidInput("data is in no language that all of the queue's printers read.");
    all = found && { ...found, goesAlone: found.goesAlone || all?.goesAlone === true };
  }
  if (!all)
    throw notSent('the queue has no printer. Choose one in its settings, and check that it is enabled');
  return all;
}

export interface Picture {
  /** As a data URL, which a web page can show. */
  image: string;
}

/** Draws a label or a receipt as the first printer that reads its language would. */
export async function drawFor(
  printers: readonly QueuePrinter[],
  language: string,
  source: PrintSource,
  dpi: number,
  signal: AbortSignal,
): Promise<Picture> {
  const printer = printers.find((one) => spoolingOf(one)?.languages.includes(language));
  const drawn = printer && (await spoolingOf(printer)?.draw(printer.client, source, dpi, signal));
  if (!isPlainObject(drawn))
    throw invalidInput(`the job is in ${language}, and none of the queue's printers reads that.`);
  const { svg, png } = drawn;
  const [type, bytes] = Buffer.isBuffer(png) ? ['png', png] : ['svg+xml', Buffer.from(String(svg))];
  return { ...drawn, image: `data:image/${type};base64,${bytes.toString('base64')}` };
}
