import { invalidInput } from '../../errors';

export const MAX_IMPORT_CODES = 10_000_000;
export const CHUNK_CODES = 2500;

export function refuseTooMany(count: number): void {
  if (count > MAX_IMPORT_CODES)
    throw invalidInput(`there are more than ${MAX_IMPORT_CODES} codes. Add them in parts.`);
}

export function refuseNone(count: number): void {
  if (count === 0) throw invalidInput('there is no code in it.');
}

export function* inChunks(codes: Iterable<string>): Generator<string[], void> {
  let chunk: string[] = [];
  let count = 0;
  for (const code of codes) {
    refuseTooMany(++count);
    if (chunk.push(code) < CHUNK_CODES) continue;
    yield chunk;
    chunk = [];
  }
  refuseNone(count);
  if (chunk.length > 0) yield chunk;
}
