import { prefixIn } from './tags';
import { damaged } from './zip';

/** A workbook's table of texts, which stays outside the heap. */
export class SharedStrings {
  /** Where the content of each entry begins and ends. */
  private readonly bounds: Uint32Array;
  private count = 0;

  constructor(private readonly xml: Buffer = Buffer.alloc(0)) {
    const prefix = prefixIn(xml);
    const endTag = Buffer.from(`</${prefix}si>`);
    const startTag = Buffer.from(`<${prefix}si`);
    this.bounds = new Uint32Array(2 * Math.ceil(xml.length / startTag.length));
    for (let at = xml.indexOf(startTag); at >= 0; at = xml.indexOf(startTag, at)) {
      const start = xml.indexOf('>', at) + 1;
      at = xml.toString('latin1', start - 2, start) === '/>' ? start : xml.indexOf(endTag, start);
      if (start === 0 || at < 0) throw damaged('its texts are cut off');
      this.bounds.set([start, at], 2 * this.count++);
    }
  }

  /** The entry's XML. */
  at(index: number): Buffer {
    if (!Number.isInteger(index) || index < 0 || index >= this.count) throw damaged('a text is missing');
    return this.xml.subarray(this.bounds[2 * index], this.bounds[2 * index + 1]);
  }
}
