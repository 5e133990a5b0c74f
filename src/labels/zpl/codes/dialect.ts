import type { BarcodeMark, Encoded } from '../../model';
import type { Own, Part } from '../../parts';
import type { Command } from '../commands';

/** A barcode command. */
export interface Code extends Pick<
  BarcodeMark,
  'symbology' | 'module' | 'ratio' | 'height' | 'rowHeight' | 'captionAt' | 'captionFont'
> {
  readonly command: Command;
  readonly parameters: readonly string[];
  readonly dialect: Dialect;
  /** The template asks the printer for a check character. */
  readonly addsCheck: boolean;
}

/** The template's own text as it stands, or bytes that are yet to be escaped. */
export type Chunk = Own | string;

export interface Written {
  readonly chunks: readonly Chunk[];
  /** A parameter that the barcode command must have for it. */
  readonly parameter?: readonly [index: number, value: string];
}

/** How one kind of barcode takes its field data. */
export interface Dialect {
  /** What the printer makes of it, right or wrong. */
  read(data: string, code: Code): Encoded;
  /** Data that scans as the values. `room` is the modules up to the label's edge. Throws `INVALID_INPUT`. */
  write(parts: readonly Part[], code: Code, room: number): Written;
  /** The least width of its symbol, in modules. */
  widthOf?(encoded: Encoded, code: Code): number;
  /** Writing may need bwip-js. */
  readonly isSlow?: boolean;
}

export function chunksOf(parts: readonly Part[], bytesOf: (value: string) => string): Chunk[] {
  return parts.map((part) => ('place' in part ? bytesOf(part.value) : part));
}

export function bytesIn(chunks: readonly Chunk[]): string {
  let bytes = '';
  for (const chunk of chunks) bytes += typeof chunk === 'string' ? chunk : chunk.bytes;
  return bytes;
}

export function withParameter(code: Code, parameter: Written['parameter']): Code {
  if (!parameter) return code;
  const [index, value] = parameter;
  const length = Math.max(index + 1, code.parameters.length);
  return {
    ...code,
    parameters: Array.from({ length }, (_, at) => (at === index ? value : (code.parameters[at] ?? ''))),
  };
}
