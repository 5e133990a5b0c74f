/** `^BQ`, whose field data begins with switches: the level of error correction, and how the data is given. */
import { invalidInput, quote } from '../../../errors';
import { utf8Bytes } from '../../bytes';
import type { Encoded } from '../../model';
import {
  checkLength,
  checkQrFits,
  forbid,
  forbidGs1,
  isGiven,
  joined,
  joinedBytes,
  type Part,
  refuseAll,
} from '../../parts';
import { leastQrWidth, QR_ALPHANUMERIC } from '../../symbologies';
import { letterOf } from '../commands';
import { bytesIn, chunksOf, type Code, type Dialect, type Written } from './dialect';

/** One of several symbols that share their data. */
const MIXED = /^D\d{4}[\dA-F]{2},/;
const SWITCHES = /^[HQML][AM],/i;
/** The printer skips three characters, whatever they are, and some templates count on that. */
const PADDING = /^(?:..,|(\W)\1\1|[HQML][AM]\W)/;
const FILLER = /^([^w])\1\1/;
const NOT_AUTOMATIC = /[\x80-\x9f\xe0-\xff]/;

function levelOf(data: string, { parameters }: Code): string {
  return [letterOf(data), letterOf(parameters[3])].find((letter) => /[HQML]/.test(letter)) ?? 'Q';
}

function readManual(data: string, isMixed: boolean): string {
  let content = '';
  for (let at = 0; at < data.length;) {
    const mode = data.charAt(at);
    const start = at + (mode === 'B' ? 5 : 1);
    const comma = isMixed ? data.indexOf(',', start) : -1;
    const end =
      mode === 'B' ? start + (parseInt(data.slice(at + 1, start), 10) || 0) : comma < 0 ? data.length : comma;
    const text = data.slice(start, Math.max(start, end));
    content +=
      mode === 'N' ? text.replace(/\D/g, '') : mode === 'A' ? text.replace(/[^-\dA-Z $%*+./:]/g, '') : text;
    at = isMixed ? Math.max(start, end) + 1 : data.length;
  }
  return content;
}

function read(whole: string, code: Code): Encoded {
  const data = whole.replace(MIXED, '');
  const isManual = letterOf(data.slice(1)) === 'M' && data[2] === ',';
  const content = isManual ? readManual(data.slice(3), data !== whole) : data.slice(3);
  let fault: string | undefined;
  if (!PADDING.test(data) && !FILLER.test(data))
    fault = `the printer takes ${quote(data.slice(0, 3))} as switches. Begin the data with QA,`;
  else if (isManual && data === whole && content !== data.slice(3).replace(/^(?:B\d{4}|[NAK])/, ''))
    fault = 'the data does not suit its character mode, and some is dropped';
  return { content, fault, options: { eclevel: levelOf(data, code), fixedeclevel: true, mask: 8 } };
}

/** A level or a byte count that a place supplies belongs to the switches. */
function splitSwitches(parts: readonly Part[]): [own: string, rest: Part[]] {
  let own = '';
  let count = 0;
  for (const part of parts) {
    const next = parts[count + 1];
    const isLevel =
      own === '' &&
      next !== undefined &&
      !isGiven(next) &&
      /^[HQML][AM],/.test(joined([part, next])) &&
      joined([part]).length === 1;
    const isCount =
      /^.M,B\d{0,3}$/.test(own) && next !== undefined && /^.M,B\d{4}$/.test(own + joined([part]));
    if (isGiven(part) && !isLevel && !isCount) break;
    own += joined([part]);
    count++;
  }
  return [own, parts.slice(count)];
}

function writeMixed(parts: readonly Part[], code: Code): Written {
  forbid(parts, /[^ -+\--~]/, 'which a QR code in mixed mode cannot take');
  const chunks = chunksOf(parts, utf8Bytes);
  const { content } = read(bytesIn(chunks), code);
  if (parts.some((part) => isGiven(part) && !content.includes(part.value)))
    throw refuseAll(parts, "does not suit the QR code's character mode");
  return { chunks };
}

/** Those that the template's own text begins with, if any. */
function switchesIn(own: string): string {
  const isOnlyFiller = own.length === 3 && FILLER.test(own);
  const switches = isOnlyFiller
    ? own
    : ((/^.M,(?:B\d{0,4}|[NAK])?/i.exec(own) ?? PADDING.exec(own))?.[0] ?? '');
  const isDoubtful = switches === '' ? own.length === 3 || FILLER.test(own) : /,B\d{0,3}$/.test(switches);
  if (!isDoubtful) return switches;
  throw invalidInput(
    `template begins a QR code's data with ${quote(own.slice(0, 8))}, which may be switches or content. Begin it with QA, and then its content.`,
  );
}

function write(parts: readonly Part[], code: Code): Written {
  forbidGs1(parts, 'a QR code');
  const [own, rest] = splitSwitches(parts);
  if (MIXED.test(own)) return writeMixed(parts, code);
  const switches = switchesIn(own);
  const content = own.slice(switches.length) + joinedBytes(rest);
  if (switches === '' && SWITCHES.test(content))
    throw refuseAll(
      parts,
      "begins like a QR code's switches, which belong in the template. Begin the field's data there with QA,",
    );
  const level = levelOf(SWITCHES.test(switches) ? switches : '', code);
  checkLength('qr', parts, content);
  checkQrFits(parts, content, level);
  const asBytes = `${level}M,B${String(content.length).padStart(4, '0')}`;
  const suits = /M,N$/.test(switches)
    ? /^\d+$/.test(content)
    : /M,A$/.test(switches)
      ? QR_ALPHANUMERIC.test(content)
      : /^.M,/i.test(switches)
        ? switches === asBytes
        : switches !== '' && !NOT_AUTOMATIC.test(content);
  if (suits) return { chunks: chunksOf(parts, utf8Bytes) };
  return {
    chunks: [NOT_AUTOMATIC.test(content) || /^.M,B/.test(switches) ? asBytes : `${level}A,`, content],
  };
}

export const qr: Dialect = {
  read,
  write,
  widthOf: ({ content, options }) => leastQrWidth(content, String(options?.eclevel)),
};
