/** Finds the data that each field which shows it reads or scans as the values. */
import { NOT_ASCII, utf8Bytes } from '../bytes';
import { type CodePage, UTF_8 } from '../code-pages';
import { forbid, forbidGs1, isGiven, joined, type Part, refuseAll } from '../parts';
import { asParameter } from '../source';
import { SYMBOLOGIES } from '../symbologies';
import { withoutZeros } from './automatic';
import { bytesIn, chunksOf, type Code, withParameter, type Written } from './codes/dialect';
import type { Field, FieldData } from './format';
import { roomFor, widthOf } from './room';
import { writeTag } from './tags';
import { readText, writeText } from './text';

export interface Destination {
  readonly field: Field;
  readonly data: FieldData;
  /** The fields that show the data. None, if they are in a format that only the printer has. */
  readonly targets: readonly Field[];
  /** Nothing if the job has chosen none. */
  readonly codePage: CodePage | undefined;
  readonly width: number | undefined;
}

function writeCode(parts: readonly Part[], target: Field, code: Code, width: number | undefined): Written {
  const room = roomFor(target, code, width);
  const { dialect, module, symbology } = code;
  const written = dialect.write(parts, code, room / module);
  if (room === Infinity || !dialect.widthOf) return written;
  const sent = withParameter(code, written.parameter);
  const needed = widthOf(dialect.read(bytesIn(written.chunks), sent), sent);
  if (needed <= room) return written;
  throw refuseAll(
    parts,
    `makes the ${SYMBOLOGIES[symbology].name} end at dot ${Math.round(target.at.x + needed)}, beyond the label's width of ${width ?? 0} (^PW)`,
  );
}

function writeFor(parts: readonly Part[], target: Field, { codePage = UTF_8, width }: Destination): Written {
  const { code, tag } = target;
  if (tag) return { chunks: writeTag(parts, tag) };
  return code ? writeCode(parts, target, code, width) : { chunks: writeText(parts, target, codePage) };
}

function shownBy(target: Field, { chunks, parameter }: Written, { codePage = UTF_8 }: Destination): string {
  const { code, tag } = target;
  if (code) return code.dialect.read(bytesIn(chunks), withParameter(code, parameter)).content;
  return tag ? bytesIn(chunks) : readText(bytesIn(chunks), target, codePage);
}

function checkSerial(parts: readonly Part[], data: FieldData): void {
  for (const { place, value } of parts.filter(isGiven))
    asParameter(place, value, Object.values(data.command.syntax).join(''));
  const whole = joined(parts);
  const shown = withoutZeros(whole, data);
  if (parts.some((part) => isGiven(part) && !shown.includes(part.value)))
    throw refuseAll(parts, "would lose its leading zeros. Give Y as ^SN's third parameter");
}

/** The command by which the printer changes the data, so that `written` would not do in its place. */
function whyNotRewritten(
  parts: readonly Part[],
  written: readonly Written[],
  to: Destination,
): string | undefined {
  const { field, data, targets } = to;
  if (data.command.name === '^SN') return '^SN';
  if (field.isCounted && targets.some(({ code }) => code)) return '^SF';
  const timed = parts.filter((part) => !isGiven(part) && part.hasTime);
  return written.some(({ chunks }) => timed.some((part) => !isGiven(part) && !chunks.includes(part)))
    ? '^FC'
    : undefined;
}

/** All fields of a number get the same bytes, which must be right for each. Throws `INVALID_INPUT`. */
export function writeData(parts: readonly Part[], to: Destination): Written {
  const { field, data, targets, codePage = UTF_8 } = to;
  const asItIs = { chunks: chunksOf(parts, utf8Bytes) };
  for (const indicator of data.clocks + data.joiner)
    forbid(parts, indicator, 'by which ^FC or ^FE puts in other data');
  if (data.command.name === '^SN') checkSerial(parts, data);
  if (targets.length === 0) {
    forbidGs1(
      parts,
      'a field of a format that only the printer has',
      'Put that format, with its ^DF, into the template',
    );
    const isEncoded = parts.some((part) => isGiven(part) && NOT_ASCII.test(part.value));
    return isEncoded ? { chunks: writeText(parts, field, codePage) } : asItIs;
  }
  if (data.joiner !== '' && targets.some(({ code }) => code)) {
    forbidGs1(parts, 'a barcode that ^FE joins');
    forbid(parts, /[^-\dA-Za-z ./]/u, 'since a barcode that ^FE joins cannot be checked');
    return asItIs;
  }
  const own = targets.map((target) => writeFor(parts, target, to));
  const fixedBy = whyNotRewritten(parts, own, to);
  const changed = own.find(({ parameter }) => parameter);
  const [only] = own;
  if (only && !fixedBy && (own.length === 1 || changed)) return changed ?? only;
  const suitsAll = (written: Written): boolean =>
    targets.every((target, at) => shownBy(target, written, to) === shownBy(target, own[at] ?? written, to));
  const common = (fixedBy ? [asItIs] : own).find(suitsAll);
  if (common) return common;
  if (fixedBy)
    throw refuseAll(
      parts,
      `does not suit its field as it stands, and ${fixedBy} lets it be written in no other way`,
    );
  throw refuseAll(
    parts,
    `must be written differently for the fields that share ^FN${field.number ?? 0}. Give each its own number`,
  );
}
