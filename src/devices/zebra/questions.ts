/** What a Zebra printer can be asked, and how each answer is told from other text. No answer has an id. */
import { ConnectionLost } from '../../errors';
import { MASK } from '../../link/wire';
import { type Conditions, ERRORS, PAUSED_BIT, WARNINGS } from './tables/conditions';

export interface Question<Answer> {
  readonly text: string;
  /** Traces show nothing of its answer. */
  readonly isSecret?: boolean;
  /** Gets all that has come since the question, a character per byte. Gives nothing until the answer is whole. */
  read(heard: string): Answer | undefined;
}

export interface Troubles {
  errors: string[];
  warnings: string[];
}

export interface HostStatus extends Troubles {
  paused: boolean;
  /** The formats in the buffer, whoever has sent them. */
  queued: number;
  /** Of the format that is printing. */
  labelsLeft: number;
  labelWaiting: boolean;
  partialFormat: boolean;
  bufferFull: boolean;
}

export interface Identity {
  model: string;
  firmware: string;
  dpi: number;
  memoryKb: number;
  options: string[];
}

export interface Listing {
  files: { name: string; size: number }[];
  freeBytes: number | null;
}

const DPI_OF_DOTS: Readonly<Record<string, number>> = { 6: 152, 8: 203, 12: 300, 24: 600 };

function framesIn(heard: string): string[] {
  return Array.from(heard.matchAll(/\x02([^\x02\x03]*)\x03/g), ([, content = '']) => content);
}

/** The third line of the host status begins with the password. */
export function withoutPassword(text: string): string {
  return text.replace(/(,\d{8},\d,\d{3}\x03?[\r\n]*\x02?(?<=[\n\x02]))[^,\x03"\r\n]+/g, `$1${MASK}`);
}

/** For traces, which may get a reply in any state: late, cut off, or without its first lines. */
export function masked(heard: string): string {
  return withoutPassword(heard).replace(/(^|\x02)\w{1,16}(?=,\d?(\x03|$)|$)/g, `$1${MASK}`);
}

const named = (flags: Record<string, string | undefined>): string[] =>
  Object.keys(flags).filter((name) => flags[name] === '1');

export const STATUS: Question<HostStatus> = {
  text: '~HS',
  read(heard) {
    const frames = framesIn(heard);
    const at = frames.findIndex((frame) => /^\d+,[01],[01],\d+,\d+(,[01]){3},\d+(,[01]){3}(,|$)/.test(frame));
    const [first = '', second = '', third] = at < 0 ? [] : frames.slice(at);
    if (third === undefined) return undefined;
    if (!/^\d+,\d+(,[01]){3},\w,\w,[01],\d+,/.test(second))
      throw new ConnectionLost('the second line of its status cannot be read', 'garbled');
    const [
      ,
      paperOut,
      paused,
      ,
      queued,
      full,
      diagnosticsMode,
      partial,
      ,
      configurationLost,
      headTooCold,
      headTooHot,
    ] = first.split(',');
    const [, , headOpen, ribbonOut, , , , waiting, left] = second.split(',');
    return {
      errors: named({ paperOut, ribbonOut, headOpen, headTooHot, diagnosticsMode }),
      warnings: named({ headTooCold, configurationLost }),
      paused: paused === '1',
      queued: Number(queued),
      labelsLeft: Number(left),
      labelWaiting: waiting === '1',
      partialFormat: partial === '1',
      bufferFull: full === '1',
    };
  },
};

function namesOfBits(hex: string, known: Conditions, kind: string): string[] {
  const bits = BigInt(`0x${hex}`);
  const values = Array.from({ length: 4 * hex.length }, (_, place) => bits & (1n << BigInt(place)));
  return values
    .filter((value) => value !== 0n && !(kind === 'error' && value === BigInt(PAUSED_BIT)))
    .map(
      (value) =>
        Object.keys(known).find((name) => known[name]?.bit === Number(value)) ??
        `${kind} 0x${value.toString(16)}`,
    );
}

export const TROUBLES: Question<Troubles> = {
  text: '~HQES',
  read(heard) {
    const pattern =
      /ERRORS:\s*\d\s+(\p{AHex}{8})\s+(\p{AHex}{8})\s+WARNINGS:\s*\d\s+(\p{AHex}{8})\s+(\p{AHex}{8})\s*\x03/u;
    const found = pattern.exec(heard);
    if (!found) return undefined;
    return {
      errors: namesOfBits(found.slice(1, 3).join(''), ERRORS, 'error'),
      warnings: namesOfBits(found.slice(3, 5).join(''), WARNINGS, 'warning'),
    };
  },
};

export const IDENTITY: Question<Identity> = {
  text: '~HI',
  read(heard) {
    const frame = framesIn(heard).find((content) => /^[^,\n]+,[^,\n]+,\s*\d+,\s*\d+\s*KB/i.test(content));
    if (frame === undefined) return undefined;
    const [model = '', firmware = '', dots = '', memory = '', ...options] = frame
      .split(',')
      .map((part) => part.trim());
    const dpi = DPI_OF_DOTS[dots] ?? Math.round(25.4 * Number(dots));
    return { model, firmware, dpi, memoryKb: parseInt(memory), options: options.filter(Boolean) };
  },
};

export const SERIAL_NUMBER: Question<string> = {
  text: '~HQSN',
  read: (heard) => /SERIAL NUMBER\s+([^\s\x03]*)\s{0,200}\x03/.exec(heard)?.[1],
};

const getvar = (name: string): string => `! U1 getvar "${name}"`;

/** For a value with no quote in it. Null where the printer has no such variable. */
function plainVariable(name: string, read: (value: string) => number | undefined): Question<number | null> {
  return {
    text: getvar(name),
    read(heard) {
      const value = /"([^"]*)"\s*$/.exec(heard)?.[1];
      if (value === undefined) return undefined;
      return value === '?' || value === '' ? null : read(value);
    },
  };
}

/** A length reads "313247 INCHES, 795649 CENTIMETERS". */
export function counter(name: string): Question<number | null> {
  return plainVariable(`odometer.${name}`, (value) => {
    const digits = /^(?:\d+ INCHES, )?(\d{1,15})(?: CENTIMETERS)?$/.exec(value)?.[1];
    return digits === undefined ? undefined : Number(digits);
  });
}

export const LABEL_COUNT = counter('total_label_count');
export const VALID_TAGS = counter('rfid.valid_resettable');
export const VOID_TAGS = counter('rfid.void_resettable');

/** In seconds. */
export const UPTIME = plainVariable('device.uptime', (value) => {
  const parts = /^(\d+) days? (\d+) hours? (\d+) mins? (\d+) secs?$/.exec(value)?.slice(1);
  return parts?.reduce((sum, part, at) => sum * ([0, 24, 60, 60][at] ?? 0) + Number(part), 0);
});

/** Two variables in one round trip. Their answers come in order. */
export function both<First, Second>(
  first: Question<First>,
  second: Question<Second>,
): Question<[First, Second]> {
  return {
    text: `${first.text}\r\n${second.text}`,
    read(heard) {
      const [, before = '', last = ''] = /("[^"]*")\s*("[^"]*")\s*$/.exec(heard) ?? [];
      const [one, other] = [first.read(before), second.read(last)];
      return one === undefined || other === undefined ? undefined : [one, other];
    },
  };
}

/** The status, and in the same round trip something that has no frame. */
export function statusWith<Answer>(
  other: Question<Answer>,
  take: (answer: Answer) => void,
): Question<HostStatus> {
  return {
    text: `${STATUS.text}\r\n${other.text}`,
    read(heard) {
      const [status, answer] = [STATUS.read(heard), other.read(heard.replace(/\x02[^\x02\x03]*\x03/g, ''))];
      if (!status || answer === undefined) return undefined;
      take(answer);
      return status;
    },
  };
}

export const isSecret = (name: string): boolean =>
  /passw|passph|psk|[._](key\d?|pin)$|secret|community|token/.test(name);

/** A value may hold quotes and line ends, so a question about no variable follows, whose answer marks the end. */
export function variable(name: string): Question<string | null> {
  return {
    text: `${getvar(name)}\r\n${getvar('markline.end')}`,
    // A list of all variables has the secret ones among them.
    isSecret: isSecret(name) || name.startsWith('all'),
    read(heard) {
      const text = heard.trim();
      const both = text.endsWith('"?"') ? text.slice(0, -3).trimEnd() : '';
      const start = both.indexOf('"');
      if (start < 0 || start === both.length - 1 || !both.endsWith('"')) return undefined;
      const value = Buffer.from(both.slice(start + 1, -1), 'latin1').toString();
      return value === '?' ? null : withoutPassword(value);
    },
  };
}

const isListing = (frame: string): boolean => /^[\s-]*DIR\b/.test(frame);

/** It waits its turn behind the formats that came before it. */
export function listing(drive: string): Question<Listing> {
  return {
    text: `^XA^HW${drive}:*.*^XZ`,
    read(heard) {
      const frame = heard.trimEnd().endsWith('\x03') ? framesIn(heard).find(isListing) : undefined;
      if (frame === undefined) return undefined;
      // Old firmware pads the name to eight characters, and leaves the drive out.
      const lines = frame.matchAll(/^ ?\* {0,8}(?:[A-Z]:)?([^\r\n.]{1,99})\.(\S{1,9}) +(\d+)/gm);
      const files = Array.from(lines, ([, name = '', extension = '', size]) => ({
        name: `${drive}:${name.trim()}.${extension}`,
        size: Number(size),
      }));
      const free = /(?<!\d)(\d{1,15}) bytes free/.exec(frame)?.[1];
      return { files, freeBytes: free === undefined ? null : Number(free) };
    },
  };
}

/** Its answer shows that the printer has read all formats before it. */
export const MARKER = listing('R');

/** How a stored format is framed is not known, so the marker follows it. */
export function storedFormat(name: string): Question<string> {
  return {
    text: `^XA^HF${name}^XZ${MARKER.text}`,
    read(heard) {
      const end = heard.trimEnd().endsWith('\x03') ? heard.lastIndexOf('\x02') : -1;
      if (end < 0 || !isListing(heard.slice(end + 1))) return undefined;
      return heard.slice(0, end).replace(/^\s*\x02|\x03[\r\n]{0,4}$/g, '');
    },
  };
}
