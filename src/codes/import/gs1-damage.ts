/** Finds GS1 codes whose separator was lost or replaced. */
import { type Element, faultOf, GS, SPELT_OUT_GS, splitElements } from '../../gs1';

const KEY = /^(?:\][dQJCe]\d)?[\x1d\xe8]?01\d{14}/;
const USUAL_START = new RegExp(`${KEY.source}(21|1[0-7])`);
const CRYPTO_CODE = new RegExp(
  String.raw`${KEY.source}21[^\x1d]{1,20}(\x1d8005\d{6})?\x1d(93.{4}|91.{4}\x1d92(.{44}|.{88}))(\x1d310\d{7})?$`,
);
const SHORT_TAIL_JOINED = new RegExp(
  String.raw`${KEY.source}(1[1-7]\d{6})?21[^\x1d]{4,}93([^\x1d]{4})\x1d?$`,
);
const LONG_TAIL_JOINED = /([^\x1d]91.{4}\x1d?|91.{4})92([^\x1d]{44}|[^\x1d]{88})$/;
/** These also occur in serials, so they count only where a field follows. */
const OTHER_STAND_INS =
  /<0?x?1d>|\[0?x?1d\]|\\+(?:x\{1d\}|u\{1d\}|u001d|x1d|0?35|0?29|F)|&#x?0*(?:1d|29);|0x1d|%1d|_1d|\^\]|\^0?29|\^FNC1|~d?029|~1|<F1>|\((?:GS|FNC1)\)|FNC1|[^!-z\x1d]|[#$@]/gi;
/** A field of more than 20 characters, other than a crypto tail. Only such a code is worth loading GS1's rules for. */
const LONG_FIELD = /(01\d{14}|\x1d(?!9))[^\x1d\r\n]{23}/;

const LOST = 'has lost a GS character';
const SPELT_OUT = 'has a stand-in for the GS character, which would be printed as it is';

/** A whole GS1 code with its crypto tail, whose commas and quotes are therefore its own. */
export function isCryptoCode(text: string): boolean {
  return CRYPTO_CODE.test(text);
}

export function beginsWithGtin(text: string): boolean {
  return KEY.test(text);
}

export function mayNeedGs1Rules(text: string): boolean {
  return LONG_FIELD.test(text);
}

export class Gs1Damage {
  private readonly isGs1List: boolean;
  private hasShortTails: boolean;
  /** Of codes that have no crypto tail: among those, a serial may seem to end in one by chance. */
  private readonly plainLengths = new Set<number>();
  private readonly fittingFields = new Set<string>();

  /** In a list with `anySign`, a serial may hold what looks like a stand-in. */
  constructor(
    sample: readonly string[],
    private readonly anySign: boolean,
  ) {
    const keyed = sample.filter(beginsWithGtin);
    this.isGs1List = 2 * keyed.filter((code) => USUAL_START.test(code)).length > sample.length;
    this.hasShortTails = keyed.some((code) => code.includes(`${GS}93`));
    for (const code of keyed)
      if (!code.includes(GS, 4) && !SHORT_TAIL_JOINED.test(code)) this.plainLengths.add(code.length);
  }

  of(code: string, hasNewShape: boolean): string | undefined {
    if (!this.anySign && code.search(SPELT_OUT_GS) >= 0) return SPELT_OUT;
    if (isCryptoCode(code)) {
      this.hasShortTails ||= code.includes(`${GS}93`);
      return undefined;
    }
    if (hasNewShape && hasStandIn(code)) return SPELT_OUT;
    // Among millions of decimal or hexadecimal numbers, some begin like a GS1 code.
    if (!beginsWithGtin(code) || !(this.isGs1List || (USUAL_START.test(code) && /[^\da-f]/i.test(code))))
      return undefined;
    if (LONG_TAIL_JOINED.test(code) || this.hasJoinedShortTail(code)) return `${LOST} before its crypto tail`;
    const fault = mayNeedGs1Rules(code) && splitElements(code)?.elements.map(this.whyTooLong).find(Boolean);
    return fault ? `probably ${LOST} (${fault})` : undefined;
  }

  private hasJoinedShortTail(code: string): boolean {
    const tail = SHORT_TAIL_JOINED.exec(code)?.[2];
    if (tail === undefined || this.plainLengths.has(code.length)) return false;
    // Counted serials run through 93xxxx too.
    return this.hasShortTails || /\D/.test(tail);
  }

  private readonly whyTooLong = (element: Element): string | undefined => {
    const field = `${element.ai} ${element.value.length}`;
    if (this.fittingFields.has(field)) return undefined;
    const fault = faultOf([element]);
    if (fault?.rule === 'GS1valueTooLong') return fault.message;
    this.fittingFields.add(field);
    return undefined;
  };
}

function hasStandIn(code: string): boolean {
  const fieldsIn = (text: string): number => splitElements(text)?.elements.length ?? 0;
  const patterns = beginsWithGtin(code.replace(OTHER_STAND_INS, ''))
    ? [SPELT_OUT_GS, OTHER_STAND_INS]
    : [SPELT_OUT_GS];
  return patterns.some((pattern) => fieldsIn(code.replace(pattern, GS)) > Math.max(fieldsIn(code), 1));
}
