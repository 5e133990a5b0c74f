/** Tells the language of print data by its looks. */
import { invalidInput } from '../errors';

/** `other` is a label language that is not read here. `setup` only sets or asks something. */
export type Language = 'zpl' | 'pgl' | 'other' | 'setup' | 'text';

const HEAD_BYTES = 4096;

const FILES: readonly (readonly [RegExp, string])[] = [
  [/^\s*%PDF-/, 'a PDF'],
  [
    /^(?:\x89|\xef\xbf\xbd|\xc2\x89)PNG\r?\n|^\xff\xd8\xff|^.{6,14}JFIF|^GIF8[79]a|^BM.{4}\0{4}|^II\*\0|^MM\0\*/s,
    'a picture',
  ],
  [
    /^PK\x03\x04|^\x1f\x8b|^\xd0\xcf\x11\xe0|^7z\xbc\xaf/,
    "an archive, or a designer's own file rather than its export",
  ],
  [/^\s*data:[\w/+.-]+[;,]/, 'a data: URL'],
  [/^\s*<(?:!doctype html|html|svg)\b/i, 'a web page or an SVG picture'],
  [/^\s*(?:\{\s*"|\[\s*[{"])/, 'JSON'],
  [/^\s*"(?:[~^]|\\u0010)/, 'a label in quotes, as in JSON'],
];
const UTF_16 =
  /^(?:\xff\xfe|\xfe\xff|(?:\xef\xbf\xbd){0,2}(?:(?:[\x10\n\r -~]\0){4}|(?:\0[\x10\n\r -~]){4}))/;

const ZPL_FORMAT = /\^XA/i;
const ZPL_COMMAND = /^[\s\x10]*(?:CT~)?[~^][A-Z][A-Z\d]|\x02\s*\^F[OT]/i;
const PGL_FORM = /(?<![^\s>])[^\w\s](?:CREATE|EXECUTE);/;
const PGL_COMMAND =
  /^[ \t]*[~^](?:NORMAL|CONFIG|DELETE |LOGO;|PAPER;|RESET|STATUS|IDENTITY|DIRECTORY|SETUP|SFCC;|LISTEN|QUIET|FONT;|I?[ABG]F\d+;)/m;
/** A Printronix printer also has emulations of these: TSPL, EPL, CPCL, DPL, IPL, SBPL and PCL, TPCL, MPCL, Code V and XML. */
const OTHER =
  /^[ \t]*(?:PRINT \d|CLS\s*$|P\d+(?:,\d+)?\s*$|! \d+ \d+ \d+|<STX>|\{(?:XS;|C\|\}|[BF],\d)|\^PY|[^\w\s]XA\b|<\?xml)|\x02[L\x1bRnm<]|\x1b[A-Z@&*%([]|!PT[XR]_SETUP/m;

/** Base64 of a label would print as one long word. */
function isBase64(bytes: string): boolean {
  const lines = bytes.slice(0, HEAD_BYTES).trim().split(/\r?\n/);
  const isWrapped = lines.length === 1 || (lines[0] ?? '').length >= 60;
  const text = lines.join('');
  return (
    isWrapped &&
    text.length >= 16 &&
    /^[\w+/-]+={0,2}$/.test(text) &&
    /[a-z]/.test(text) &&
    /[A-Z]/.test(text)
  );
}

export function languageOf(bytes: string): Language {
  const [zpl, pgl] = [bytes.search(ZPL_FORMAT), bytes.search(PGL_FORM)];
  if (pgl >= 0 && (zpl < 0 || pgl < zpl)) return 'pgl';
  if (zpl >= 0) return 'zpl';
  if (PGL_COMMAND.test(bytes)) return 'pgl';
  if (isSetup(bytes)) return 'setup';
  if (ZPL_COMMAND.test(bytes.slice(0, HEAD_BYTES))) return 'zpl';
  return OTHER.test(bytes) ? 'other' : 'text';
}

function isSetup(bytes: string): boolean {
  let inBlock = false;
  for (const [line] of bytes.matchAll(/\S.*/g)) {
    if (/^!PT[XR]_SETUP/i.test(line)) inBlock = true;
    else if (/^PT[XR]_END/i.test(line)) inBlock = false;
    else if (!inBlock && !line.startsWith('! U1')) return false;
  }
  return true;
}

/** What a printer would take for text, or drop: the words after "data is". */
export function whyNoPrintData(bytes: string): string | undefined {
  const head = bytes.slice(0, HEAD_BYTES);
  if (UTF_16.test(head)) return 'UTF-16, which the printer cannot read. Save it as UTF-8';
  const file = FILES.find(([signature]) => signature.test(head))?.[1];
  if (file) return `${file}, not PGL or ZPL`;
  return isBase64(bytes) ? 'base64 text, not PGL or ZPL. Decode it first' : undefined;
}

export function requireLineFeeds(name: string, bytes: string, language: Language): void {
  if (language === 'pgl' && /\r[~^]EXECUTE;/.test(bytes))
    throw invalidInput(`${name} ends its lines with CR alone, but PGL needs LF. Save it with LF or CRLF.`);
}
