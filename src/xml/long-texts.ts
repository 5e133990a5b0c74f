/** Keeps a large document from costing the parser gigabytes: it builds text at about 40 bytes of heap a character. */

/** Tags and attributes together. Each costs the parser about 250 bytes. */
export const MAX_XML_PARTS = 250_000;
/** No document contains it. */
export const MARK = '\0';

const LONG_TEXT = 256;
const ENDS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['</', '>'],
] as const;

export class XmlError extends Error {
  override readonly name = 'XmlError';
}

/** Replaces each long run of text by a mark and its index in `lifted`. */
export function liftLongTexts(source: string, lifted: string[]): string {
  const quoteOrEnd = /["'>]/g;
  let parts = 0;
  const after = (end: string, from: number): number => {
    if (++parts > MAX_XML_PARTS) throw new XmlError(`it has more than ${MAX_XML_PARTS} tags and attributes`);
    const at = source.indexOf(end, from);
    if (at < 0) throw new XmlError('it is not well-formed XML');
    return at + end.length;
  };
  const endOfMarkup = (start: number): number => {
    const known = ENDS.find(([opening]) => source.startsWith(opening, start));
    if (known) return after(known[1], start + 1);
    for (let at = start; ;) {
      quoteOrEnd.lastIndex = at;
      const { 0: found, index } = quoteOrEnd.exec(source) ?? { 0: '>', index: source.length };
      if (found === '>') return after(found, index);
      at = after(found, index + 1);
    }
  };
  let shortened = '';
  let copied = 0;
  for (let at = 0; at < source.length;) {
    const tag = source.indexOf('<', at);
    const end = tag < 0 ? source.length : tag;
    if (end - at > LONG_TEXT) {
      shortened += `${source.slice(copied, at)}${MARK}${lifted.length}${MARK}`;
      lifted.push(source.slice(at, end).replace(/\r\n?/g, '\n'));
      copied = end;
    }
    at = tag < 0 ? end : endOfMarkup(tag);
  }
  return shortened + source.slice(copied);
}
