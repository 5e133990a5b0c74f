import { isUtf8 } from 'node:buffer';
import { invalidInput } from '../errors';

const NOT_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^(PK\x03\x04|\xd0\xcf\x11\xe0)/, 'a workbook or an archive'],
  [/^\x1f\x8b/, 'compressed'],
  [/^%PDF/, 'a PDF'],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32'],
];

/** Western text has few accented letters in a row. Another script has whole words of them, and UTF-8 has pairs. */
function westernOrRefuse(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  for (const { 0: run, index } of text.matchAll(/[\x80-\xff]{2,40}/g)) {
    const rare = new Set(run.replace(/[äöüßéèêëàâçñåøæ\x80]/gi, ''));
    if (rare.size < 4 && !/\xc3[\xa0-\xbf]/.test(run)) continue;
    const line = text.slice(0, index).split(/\r\n?|\n/).length;
    throw invalidInput(
      `line ${line} of the file is in another encoding than the rest, or than Windows-1252. Save it as UTF-8.`,
    );
  }
  return 'windows-1252';
}

function encodingOf(bytes: Buffer): string {
  const head = bytes.toString('latin1', 0, 200);
  const kind = NOT_TEXT.find(([signature]) => signature.test(head))?.[1];
  if (kind) throw invalidInput(`the file is ${kind}. Save it as text, in UTF-8.`);
  if (/^(\xff\xfe|[^\0]\0)/.test(head)) return 'utf-16le';
  if (/^(\xfe\xff|\0[^\0])/.test(head)) return 'utf-16be';
  if (isUtf8(bytes) || head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  return /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(head)?.[1] ?? westernOrRefuse(bytes);
}

/** A user's file as text: by its byte order mark, as UTF-8, by an XML declaration, or else as Windows-1252. */
export function decodeFile(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  try {
    const decoder = new TextDecoder(encoding);
    // Without `stream`, some Node.js releases read Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: decoder.encoding === 'windows-1252' });
  } catch {
    throw invalidInput(`the file's encoding ${encoding} is not known. Save it as UTF-8.`);
  }
}
