/** A list of elements as the children of `epos-print`. */
import * as v from 'valibot';
import { check } from '../../../actions/check';
import { flag, wholeNumber } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { element, type XmlElement } from '../../../xml';
import { MAX_JOB_BYTES } from '../tables/constants';
import { PRINT_LANGUAGES } from '../tables/languages';
import { checkBatches } from './batch';
import { Room } from './code-check';
import { cellsOf, characterWidth, layOutRow, readCells } from './columns';
import { commandField } from './fields';
import { composeBarcode, composeImage, composeSymbol, type Graphic } from './graphics';
import { attributesOf, type Item, readFields, readItems, unknownElement } from './items';
import { type ReadText, textReader } from './text';
import { scaleOf, type Style, TextWriter } from './text-writer';
import {
  ANYWHERE,
  LOGO_FIELDS,
  NOT_IN_BATCH,
  PAGE_ONLY,
  PLAIN_ELEMENTS,
  STYLE_FIELDS,
  TEXT_FIELDS,
} from './vocabulary';

export interface Paper {
  readonly paperWidth: number;
  /** The language of text that names none. */
  readonly lang: string;
}

export const PRINT_ELEMENTS = [...new Set([...ANYWHERE, 'page', 'batch', ...PLAIN_ELEMENTS.keys()])];

const LINE_FIELDS = { ...STYLE_FIELDS, columns: v.optional(wholeNumber(1, 255)) };

export function tooLarge(): Error {
  return invalidInput(
    'the job is larger than 4 MiB, which no printer takes. Use smaller images, or split it.',
  );
}

export async function composeList(list: unknown, path: string, paper: Paper): Promise<XmlElement[]> {
  const composer = new ListComposer(paper, false, { bytes: MAX_JOB_BYTES });
  await composer.addAll(list, path);
  const elements = composer.writer.finish();
  await checkBatches(elements, paper.paperWidth, (begin) => composer.batches.get(begin) ?? path);
  return elements;
}

class ListComposer {
  readonly writer: TextWriter;
  /** Each batch's path, by the mark that begins it. */
  readonly batches = new Map<XmlElement, string>();
  private readonly room: Room;

  constructor(
    private readonly paper: Paper,
    private readonly inPage: boolean,
    private readonly budget: { bytes: number },
  ) {
    this.writer = new TextWriter(paper.lang, inPage);
    this.room = new Room(paper.paperWidth, inPage);
  }

  async addAll(list: unknown, path: string, inBatch = false): Promise<void> {
    for (const item of readItems(list, path, PRINT_ELEMENTS)) {
      if (!PRINT_ELEMENTS.includes(item.kind)) throw unknownElement(item, PRINT_ELEMENTS);
      const isMisplaced = !ANYWHERE.has(item.kind) && PAGE_ONLY.has(item.kind) !== this.inPage;
      if (isMisplaced)
        throw invalidInput(`${item.path}.${item.kind} must be ${this.inPage ? 'outside' : 'inside'} a page.`);
      if (inBatch && NOT_IN_BATCH.has(item.kind))
        throw invalidInput(`${item.path}.${item.kind} must be outside a batch.`);
      const before = this.writer.elements.length;
      await this.add(item);
      if (item.kind === 'batch') continue;
      for (const added of this.writer.elements.slice(before)) {
        this.room.follow(added);
        if ((this.budget.bytes -= added.text.length) < 0) throw tooLarge();
      }
    }
  }

  private async add(item: Item): Promise<void> {
    const { kind, value, rest, path } = item;
    if (kind === 'text') this.addText(item);
    else if (kind === 'row' || kind === 'rule') this.addLines(item);
    else if (kind === 'image') this.addGraphic(await composeImage(item, this.room), path);
    else if (kind === 'barcode') this.addGraphic(await composeBarcode(item, this.room), path);
    else if (kind === 'symbol' || kind === 'qr') this.addGraphic(await composeSymbol(item, this.room), path);
    else if (kind === 'page') await this.addPage(item);
    else if (kind === 'batch') await this.addBatch(item);
    else if (kind === 'logo') {
      const { align, ...keys } = readFields(LOGO_FIELDS, attributesOf(item), path);
      this.addGraphic({ element: element('logo', keys), align }, path);
    } else if (kind === 'command') {
      readFields({}, rest, path);
      this.writer.other(element('command', {}, check(commandField, value, `${path}.command`)));
    } else this.addPlain(item);
  }

  private addText({ value, rest, path }: Item): void {
    const style = readFields(TEXT_FIELDS, rest, path);
    this.checkPlacing(style, path);
    this.writer.text(this.readerFor(style)(value, `${path}.text`), style);
  }

  private addLines({ kind, value, rest, path }: Item): void {
    const { columns: given, ...fields } = readFields(LINE_FIELDS, rest, path);
    this.checkPlacing(fields, path);
    const dots = characterWidth(fields.font) * scaleOf(fields);
    const columns = given ?? Math.floor(this.room.width / dots);
    this.writer.endLine();
    if (kind === 'rule') {
      const stroke = value === true ? '-' : this.readerFor(fields)(value, `${path}.rule`);
      if (cellsOf(stroke) === 0 || /[\n\t]/.test(stroke))
        throw invalidInput(`${path}.rule must be true, or the characters to repeat.`);
      this.writer.text(`${stroke.repeat(Math.floor(columns / cellsOf(stroke)))}\n`, fields);
      return;
    }
    const cells = readCells(value, `${path}.row`, this.readerFor(fields));
    for (const line of layOutRow(cells, columns, `${path}.row`)) {
      let plain = '';
      for (const { text, cell } of line) {
        const { em = fields.em, ul = fields.ul, reverse = fields.reverse } = cell ?? {};
        if (em === fields.em && ul === fields.ul && reverse === fields.reverse) plain += text;
        else {
          this.writer.text(plain, fields);
          this.writer.text(text, { ...fields, em, ul, reverse });
          plain = '';
        }
      }
      this.writer.text(`${plain}\n`, fields);
    }
  }

  private addGraphic({ element: added, align, rotate }: Graphic, path: string): void {
    this.checkPlacing({ align, rotate }, path);
    this.writer.graphic(added, align, rotate);
  }

  private addPlain(item: Item): void {
    const { kind, path } = item;
    const { fields = {}, main } = PLAIN_ELEMENTS.get(kind) ?? {};
    const attributes = readFields(fields, attributesOf(item, main), path);
    const { x1, y1, x2, y2, line, unit, pos } = attributes;
    if (kind === 'line' && x1 !== x2 && y1 !== y2)
      throw invalidInput(`${path}.line must be horizontal or vertical.`);
    if (kind !== 'feed') {
      this.writer.other(element(kind, attributes));
      return;
    }
    if ([line, unit, pos].filter((amount) => amount !== undefined).length > 1) {
      throw invalidInput(`${path}.feed takes only one of line, unit and pos.`);
    }
    if (pos !== undefined && this.inPage) throw invalidInput(`${path}.pos has no effect inside a page.`);
    this.writer.feed(attributes);
  }

  private async addPage({ value, rest, path }: Item): Promise<void> {
    readFields({}, rest, path);
    const page = new ListComposer(this.paper, true, this.budget);
    await page.addAll(value, `${path}.page`);
    this.writer.other(element('page', {}, page.writer.finish()));
  }

  private async addBatch({ value, rest, path }: Item): Promise<void> {
    const name = readFields({ rotate: v.optional(flag) }, rest, path).rotate ? 'rotate' : 'batch';
    const begin = element(`${name}-begin`);
    this.batches.set(begin, `${path}.batch`);
    this.writer.other(begin);
    await this.addAll(value, `${path}.batch`, true);
    this.writer.other(element(`${name}-end`));
  }

  private readerFor({ lang = this.paper.lang }: Style): ReadText {
    return textReader(lang, PRINT_LANGUAGES);
  }

  private checkPlacing({ align = 'left', rotate, y }: Style, path: string): void {
    if (!this.inPage && y !== undefined) throw invalidInput(`${path}.y has an effect only inside a page.`);
    if (this.inPage && (align !== 'left' || rotate)) {
      throw invalidInput(
        `${path}: align and rotate have no effect inside a page. Use position and direction.`,
      );
    }
  }
}
