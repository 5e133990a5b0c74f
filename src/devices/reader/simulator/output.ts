/** The bytes of a simulated reader. */
import { GS, identityOf } from '../../../gs1';
import type { Format } from '../tables/format';
import { asTyped } from '../tables/notation';

/** What it has made of one product. */
export interface ReaderSight {
  /** Null for a no-read. */
  readonly code: string | null;
  readonly grade?: string;
}

export function frame({ start, end }: Format, bytes: string, isEnded = true): Buffer {
  return Buffer.from(start + bytes + (isEnded ? end || '\r\n' : ''), 'latin1');
}

export function writeResult(
  format: Format,
  { code, grade = '' }: ReaderSight,
  hasIdentifier: boolean,
): string {
  if (code === null) return format.noRead;
  const identifier = !hasIdentifier ? '' : identityOf(code)?.isCertain ? ']d2' : ']d1';
  const values = new Map([
    ['code', identifier + asTyped(code).replaceAll(GS, () => format.gs || GS)],
    ['grade', grade],
  ]);
  const { names, texts } = format.layout;
  return texts
    .map((text, at) => text + (at < names.length ? (values.get(names[at] ?? '') ?? '0') : ''))
    .join('');
}

/** What the make answers to a command, if anything. */
export function acknowledgement(
  format: Format,
  command: 'on' | 'off',
  acknowledges: boolean,
): Buffer | undefined {
  const { preset } = format;
  if (preset === 'sick') return Buffer.from(`\x02sAN mTCgate${command} 1\x03`);
  if (!acknowledges) return undefined;
  if (preset === 'cognex') return frame(format, '||[0]');
  return preset === 'keyence' ? frame(format, `OK,L${command.toUpperCase()}`) : undefined;
}
