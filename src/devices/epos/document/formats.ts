/** Files that are not text, by their first bytes. */
import { decodeBase64 } from '../../../xml';

const HEAD_LENGTH = 4096;

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^GIF8[79]a/, 'a GIF image'],
  [/^BM[^]{4}\0{4}/, 'a BMP image'],
  [/^RIFF[^]{4}WEBP/, 'a WebP image'],
  [/^(II\*\0|MM\0\*)/, 'a TIFF image'],
  [/^\0[^]{3}ftypavi[fs]/, 'an AVIF image'],
  [/^\0[^]{3}ftyp(hei|hev|mif|msf)/, 'a HEIC image'],
  [/^\0\0\x01\0[^\0]\0/, 'an ICO image'],
  [/^8BPS\0/, 'a Photoshop image'],
  [/^%PDF-\d/, 'a PDF'],
  [/^%!PS/, 'PostScript'],
  [/^\{\\rtf\d/, 'an RTF document'],
  [/^(PK\x03\x04|\xd0\xcf\x11\xe0)/, 'an office document or an archive'],
  [/^\x1f\x8b/, 'a gzip file'],
  [/^(\ufffdPNG|\x89PNG|\ufffd{3,4}\0|\xff\xd8\xff)/, 'an image that was read as text, not as a Buffer'],
];
const PROLOG = /^(?:\xef\xbb\xbf|\s|<\?[^>]*>|<!--[^]*?-->)*/;
const DATA_URL = /^\s*data:([\w.+-]+\/[\w.+-]+|(?=;base64,))(;[^,]{0,200})?,/i;
/** The signatures of PNG, JPEG, GIF, WebP and PDF. */
const BASE64_FILE = /^\s*(iVBORw0KGg|\/9j\/|R0lGOD|UklGR|JVBERi0)[A-Za-z\d+/]{20}/;

/** What the file is, if it is of a kind that cannot be printed. PNG and JPEG Buffers are to be ruled out first. */
export function formatOf(file: Buffer | string): string | undefined {
  const head =
    typeof file === 'string' ? file.slice(0, HEAD_LENGTH) : file.toString('latin1', 0, HEAD_LENGTH);
  const markup = head.replace(PROLOG, '');
  if (/^<(!DOCTYPE\s+)?(\w+:)?svg[\s>]/i.test(markup)) return 'an SVG image';
  if (/^<(!DOCTYPE\s+)?html[\s>]/i.test(markup)) return 'an HTML page';
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}

/** The file that a data URL or base64 holds, or the name of its format if it holds none. */
export function embeddedFile(text: string): Buffer | string | undefined {
  const [start, type, parameters = ''] = DATA_URL.exec(text) ?? [];
  if (start === undefined) return BASE64_FILE.test(text) ? decodeBase64(text) : undefined;
  const file = /;base64$/i.test(parameters) ? decodeBase64(text.slice(start.length)) : undefined;
  return file ?? `a data URL of ${type ?? ''} without valid base64`;
}
