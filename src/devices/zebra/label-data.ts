/** What a message gives `zebra-print`, as checked bytes. */
import { invalidInput } from '../../errors';
import { countOf, hasTemplate, jobOf, type LabelSource, requireLabels, unfinished } from '../../labels/job';
import { type Command, CommandSplitter } from '../../labels/zpl/commands';
import type { LabelData, LabelSettings } from '../../printing/preparer';

export interface ZebraLabel extends LabelData {
  /** Where the data may be cut, between two formats. */
  readonly cuts: number[];
  /** Where each `^JZ` has its Y or N. */
  readonly reprintFlags: number[];
  readonly formats: number;
  readonly mayWriteTags: boolean;
  readonly hasUntaggedLabels: boolean;
}

/** A job goes out in pieces of about this size, so that its status can be asked and `cancel` can stop it. */
export const PIECE_BYTES = 32 * 1024;

const CONFUSING = /^(?:~HS|\^HW)$/;
const GETVAR = /! U1? getvar|\{\}\{/;
const WRITES_TAG = /^\^(?:RF|RQ|WT)$/;
const PRINTS = /^\^(?:F[DV]|SN|X[FG]|G[BCDEF]|I[LM])$/;

const asks = (what: string): Error =>
  invalidInput(
    `data asks the printer something (${what}), and its answer would be taken for the job's. Use zebra-command for that.`,
  );

/** A download that ends early leaves the printer's port mute until its power is cut. */
export function requireWhole({ name, text, syntax, end, binaryStart }: Command): void {
  const announced = Number(text.split(syntax.comma, 4)[name === '~DY' ? 3 : 1]);
  if (binaryStart !== undefined && end - binaryStart < announced)
    throw invalidInput(
      `data is cut short: ${name} announces ${announced} bytes, and ${end - binaryStart} follow.`,
    );
}

function outline(bytes: string, isWatched: boolean): Omit<ZebraLabel, keyof LabelData> {
  const [cuts, reprintFlags]: [number[], number[]] = [[], []];
  let format: { prints: boolean; writesTag: boolean } | undefined;
  let [mayWriteTags, hasUntaggedLabels] = [false, false];
  let formats = 0;
  const splitter = new CommandSplitter();
  for (const command of splitter.split(bytes)) {
    const { name, text, start, binaryStart } = command;
    requireWhole(command);
    if (isWatched && CONFUSING.test(name)) throw asks(name);
    const endsOutside = !format || name === '^XZ';
    if (isWatched && endsOutside && binaryStart === undefined && GETVAR.test(text))
      throw asks('getvar or JSON');
    if (name === '^XA' && !format) {
      if (start - (cuts.at(-1) ?? 0) >= PIECE_BYTES) cuts.push(start);
      formats++;
      format = { prints: false, writesTag: false };
    } else if (name === '^XZ' && format) {
      hasUntaggedLabels ||= format.prints && !format.writesTag;
      format = undefined;
    } else if (format) {
      format.prints ||= PRINTS.test(name);
      format.writesTag ||= WRITES_TAG.test(name);
      mayWriteTags ||= format.writesTag || name === '^XF';
      if (name === '^JZ' && /^[YN]/i.test(text)) reprintFlags.push(start + name.length);
    }
  }
  if (isWatched && format && !bytes.includes('\x03')) throw unfinished('^XZ');
  const [next] = splitter.split('^XZ');
  if (isWatched && (next?.syntax.caret !== '^' || next.syntax.tilde !== '~'))
    throw invalidInput(
      'data leaves the command prefixes changed, so the printer could not be asked. Set them back with ~CC and ~CT.',
    );
  return { cuts, reprintFlags, formats, mayWriteTags, hasUntaggedLabels };
}

/** Throws `INVALID_INPUT`. */
export function readLabelData(source: LabelSource, { sendOnly }: LabelSettings): ZebraLabel {
  const job = jobOf(source);
  if (job.language === 'pgl')
    throw invalidInput('data is PGL, which only Printronix printers read. Export the label as ZPL.');
  if (!sendOnly) requireLabels(job, ' To send it as it is, choose sendOnly.');
  if (!sendOnly && GETVAR.test(job.bytes.split(/[~^]/, 1)[0] ?? '')) throw asks('getvar or JSON');
  // Counting also finds a template that is cut short, as a file is while it is written.
  const expectedLabels = sendOnly && !hasTemplate(source.template) ? null : countOf(job);
  const shape = outline(job.language === 'zpl' ? job.bytes : '', !sendOnly);
  return { ...shape, bytes: Buffer.from(job.bytes, 'latin1'), expectedLabels };
}
