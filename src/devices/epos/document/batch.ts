/** A batch is put together in the printer's memory, which has limits. */
import { invalidInput } from '../../../errors';
import { asFlag, type XmlElement } from '../../../xml';
import { BATCH_LIMITS } from '../tables/constants';
import { heightOfCode } from './code-check';
import { cellsOf, characterWidth } from './columns';
import { NOT_IN_BATCH } from './vocabulary';

const GRAY_WEIGHT = BATCH_LIMITS.dots / BATCH_LIMITS.grayDots;
const TAB_CELLS = 8;

/** The settings that decide how much room text takes. They outlast their element. */
class Type {
  font = 'font_a';
  width = 1;
  height = 1;
  linespc = 30;

  adopt(source: XmlElement): void {
    if (source.name === 'reset') Object.assign(this, new Type());
    this.linespc = Number(source.attribute('linespc') ?? this.linespc);
    if (source.name !== 'text') return;
    const scale = (name: string, double: string, before: number): number => {
      const flag = source.attribute(double);
      return Number(source.attribute(name) ?? (flag === undefined ? before : asFlag(flag) === true ? 2 : 1));
    };
    this.font = source.attribute('font') ?? this.font;
    this.width = scale('width', 'dw', this.width);
    this.height = scale('height', 'dh', this.height);
  }
}

class Batch {
  private lines = 0;
  private dots = 0;
  private grayDots = 0;
  private x = 0;
  private tallest = 0;

  constructor(
    readonly mark: string,
    readonly name: string,
    private readonly type: Type,
    private readonly paperWidth: number,
  ) {}

  async add(source: XmlElement): Promise<void> {
    const { name } = source;
    if (NOT_IN_BATCH.has(name) || /^(batch|rotate)-/.test(name))
      throw invalidInput(`${this.name} cannot hold <${name}>.`);
    if (name === 'text') this.write(source);
    else if (name === 'feed') {
      const unit = source.attribute('unit');
      const lines = unit === undefined ? Number(source.attribute('line') ?? 1) : 0;
      this.feed(lines, Number(unit ?? lines * this.type.linespc));
    } else if (name === 'barcode' || name === 'symbol')
      this.dots += await heightOfCode(source, this.paperWidth);
    else if (name === 'image') {
      const isGray = source.attribute('mode') === 'gray16';
      this[isGray ? 'grayDots' : 'dots'] += Number(source.attribute('height'));
    }
  }

  end(): void {
    if (this.x > 0) this.feed(1, this.type.linespc);
    const { lines, dots, grayDots, name } = this;
    if (lines > BATCH_LIMITS.lines)
      throw invalidInput(
        `${name} has ${lines} lines, and a batch holds at most ${BATCH_LIMITS.lines}. Split it.`,
      );
    if (dots + GRAY_WEIGHT * grayDots <= BATCH_LIMITS.dots) return;
    const gray = grayDots > 0 ? `, ${grayDots} of them in gray16` : '';
    throw invalidInput(
      `${name} would be ${dots + grayDots} dots long${gray}, and a batch holds at most ${BATCH_LIMITS.dots}, or ${BATCH_LIMITS.grayDots} in gray16. Split it.`,
    );
  }

  private write(source: XmlElement): void {
    const { font, width, height, linespc } = this.type;
    if (height > BATCH_LIMITS.textHeight && /[^\n]/.test(source.text)) {
      throw invalidInput(
        `${this.name} has text of height ${height}, and a batch allows at most ${BATCH_LIMITS.textHeight}.`,
      );
    }
    const cell = characterWidth(font) * width;
    this.x = Number(source.attribute('x') ?? this.x);
    for (const character of source.text) {
      if (character === '\n') {
        this.feed(1, linespc);
        continue;
      }
      const dots =
        character === '\t' ? TAB_CELLS * cell - (this.x % (TAB_CELLS * cell)) : cellsOf(character) * cell;
      if (this.x + dots > this.paperWidth) this.feed(1, linespc);
      this.x += dots;
      this.tallest = Math.max(this.tallest, (font === 'font_a' ? 24 : 17) * height);
    }
  }

  private feed(lines: number, dots: number): void {
    this.lines += Math.max(lines, this.x > 0 ? 1 : 0);
    this.dots += Math.max(dots, this.tallest);
    this.x = this.tallest = 0;
  }
}

/** Throws `INVALID_INPUT` for the first batch that would not print. `nameOf` is given the mark that begins it. */
export async function checkBatches(
  elements: readonly XmlElement[],
  paperWidth: number,
  nameOf: (begin: XmlElement) => string,
): Promise<void> {
  const type = new Type();
  let batch: Batch | undefined;
  for (const source of elements) {
    const [, mark, side] = /^(batch|rotate)-(begin|end)$/.exec(source.name) ?? [];
    type.adopt(source);
    if (batch && mark === batch.mark && side === 'end') {
      batch.end();
      batch = undefined;
    } else if (batch) await batch.add(source);
    else if (mark && side === 'begin') batch = new Batch(mark, nameOf(source), type, paperWidth);
  }
  if (batch) throw invalidInput(`${batch.name} has no <${batch.mark}-end>.`);
}
