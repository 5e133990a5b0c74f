/** A template that a designer has exported. It is read for each label, so that a new export counts at once. */
import { readFile, stat } from 'node:fs/promises';
import { invalidInput, MarklineError, messageOf, notSent } from '../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../link/limits';
import { hasTemplate, type LabelSource } from './job';

export interface FiledSource extends LabelSource {
  readonly templateFile?: string;
}

/** A network drive that has gone does not fail: it keeps silent. */
const PATIENCE_MS = 10_000;

/** A burst of labels shares one reading, and so one descriptor. */
const underWay = new Map<string, Promise<Buffer>>();

async function read(path: string): Promise<Buffer> {
  const fault = (problem: string): Error => invalidInput(`templateFile ${JSON.stringify(path)} ${problem}.`);
  try {
    const found = await stat(path);
    if (!found.isFile()) throw fault('is not a file');
    if (found.size > MAX_FRAME_BYTES) throw fault(`is larger than ${MAX_FRAME_TEXT}`);
    const bytes = await readFile(path);
    if (bytes.length === 0) throw fault('is empty');
    return bytes;
  } catch (error) {
    if (error instanceof MarklineError) throw error;
    const isMissing = error instanceof Error && 'code' in error && error.code === 'ENOENT';
    throw fault(
      isMissing
        ? 'does not exist on the machine where Node-RED runs'
        : `cannot be read (${messageOf(error)})`,
    );
  }
}

function readPatiently(path: string): Promise<Buffer> {
  const reading = underWay.get(path) ?? read(path).finally(() => underWay.delete(path));
  underWay.set(path, reading);
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(notSent(`templateFile ${JSON.stringify(path)} could not be read within ${PATIENCE_MS} ms`));
    const timer = setTimeout(giveUp, PATIENCE_MS).unref();
    void reading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export async function withTemplateRead({ data, template, templateFile }: FiledSource): Promise<LabelSource> {
  if (templateFile === undefined) return { data, template };
  if (hasTemplate(template)) throw invalidInput('there is both a template and a template file. Empty one.');
  return { data, template: await readPatiently(templateFile) };
}
