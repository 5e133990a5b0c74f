/** Fills a template, so that each value reads or scans as it is given, and never becomes a command. */
import { invalidInput } from '../errors';
import { decodeFile } from '../text/decode';
import { utf8Bytes } from './bytes';
import { type Language, languageOf, requireLineFeeds, whyNoPrintData } from './language';
import { PGL } from './pgl/grammar';
import { type Place, valueOf, type Values } from './places';
import {
  type Grammar,
  markPlaces,
  misplaced,
  piecesIn,
  placesIn,
  type Slot,
  type Source,
  sourceOf,
} from './source';
import { ZPL } from './zpl/grammar';

/** Gives a slot its values. */
export type Supply = (slot: Slot) => string;

export interface Filled {
  /** One character for each byte. */
  readonly bytes: string;
  readonly language: Language;
  /** The same for all jobs that differ only in their fields' data, and so have as many labels. */
  readonly shape?: object;
}

const MAX_KEPT_TEMPLATES = 64;
const MAX_KEPT_LENGTH = 256 * 1024;
const SETUP_BLOCK = /!PT[XR]_SETUP/gi;

/** Remembers the latest results, since a node fills the same template again and again. */
class Kept<Result> {
  private readonly results = new Map<string, Result>();

  get(key: string, make: () => Result): Result {
    if (key.length > MAX_KEPT_LENGTH) return make();
    const known = this.results.get(key);
    if (known !== undefined) return known;
    const made = make();
    const [oldest = ''] = this.results.keys();
    if (this.results.size >= MAX_KEPT_TEMPLATES) this.results.delete(oldest);
    this.results.set(key, made);
    return made;
  }
}

/** The slots, and the unchanging bytes between them. */
function segmentsOf(source: Source, slots: readonly Slot[]): (string | Slot)[] {
  const between = (start: number, end: number): string => {
    for (const [, place] of placesIn(source, [start, end])) throw misplaced(place);
    // As bytes, a slice of the source takes half the room and is written faster.
    return Buffer.from(source.bytes.slice(start, end), 'latin1').toString('latin1');
  };
  const segments = slots.flatMap((slot, at) => [between(slots[at - 1]?.span[1] ?? 0, slot.span[0]), slot]);
  return [...segments, between(slots.at(-1)?.span[1] ?? 0, source.bytes.length)];
}

export class Template {
  /** Filling may need bwip-js, and is then not for the main thread. */
  readonly isSlow: boolean;
  private readonly parameters: readonly Slot[];
  private readonly segments: readonly (string | Slot)[];
  private readonly shape?: object;
  private readonly variants = new Kept<Template>();
  /** How many set-up blocks it has, if a value could complete another. */
  private readonly setupBlocks?: number;

  constructor(
    readonly language: Language,
    private readonly grammar: Grammar,
    private readonly source: Source,
  ) {
    this.parameters = source.places.size > 0 ? grammar.parameterSlots(source) : [];
    const slots = this.parameters.length > 0 ? [] : grammar.dataSlots(source);
    this.segments = this.parameters.length > 0 ? [] : segmentsOf(source, slots);
    this.isSlow = this.parameters.length > 0 ? this.mayBeSlow() : slots.some(({ isSlow }) => isSlow);
    if (!slots.some(({ isLoose }) => isLoose)) this.shape = {};
    if (grammar === PGL || source.bytes.includes('!'))
      this.setupBlocks = source.bytes.match(SETUP_BLOCK)?.length ?? 0;
  }

  get placeCount(): number {
    return this.source.places.size;
  }

  get places(): Place[] {
    return [...this.source.places.values()];
  }

  /** Throws `INVALID_INPUT`. */
  fill(values: Values): Filled {
    const lookUp = (place: Place): string => valueOf(values, place);
    return this.fillWith((slot) => slot.write(lookUp));
  }

  fillWith(supply: Supply): Filled {
    const filled =
      this.parameters.length > 0 ? this.withParameters(supply).fillWith(supply) : this.join(supply);
    if (this.setupBlocks !== undefined && (filled.bytes.match(SETUP_BLOCK)?.length ?? 0) > this.setupBlocks)
      throw invalidInput(
        'the values together with the template spell !PTX_SETUP, which begins a printer command.',
      );
    return filled;
  }

  private join(supply: Supply): Filled {
    let bytes = '';
    for (const segment of this.segments) bytes += typeof segment === 'string' ? segment : supply(segment);
    return { bytes, language: this.language, shape: this.shape };
  }

  private mayBeSlow(): boolean {
    return (
      this.places.some(({ isGs1 }) => isGs1) || /B[07DFOX]|DATAMATRIX|PDF417|AZTEC/i.test(this.source.bytes)
    );
  }

  /** Parameters decide what becomes of the data, so the template is read again with them in their places. */
  private withParameters(supply: Supply): Template {
    const { source, parameters } = this;
    const given = parameters.map(supply);
    const read = (): Template => {
      const pieces = parameters.flatMap(({ span }, at) => [
        ...piecesIn(source, [parameters[at - 1]?.span[1] ?? 0, span[0]]),
        given[at] ?? '',
      ]);
      const rest = piecesIn(source, [parameters.at(-1)?.span[1] ?? 0, source.bytes.length]);
      return new Template(this.language, this.grammar, sourceOf([...pieces, ...rest], source.isUtf8));
    };
    return source.bytes.length > (MAX_KEPT_LENGTH / MAX_KEPT_TEMPLATES) * 4
      ? read()
      : this.variants.get(given.join(' '), read);
  }
}

/** A text or a file as bytes, without a byte order mark, which would be printed or hide the first command. */
export function bytesOfData(data: string | Buffer): string {
  return (typeof data === 'string' ? utf8Bytes(data) : data.toString('latin1')).replace(/^\xef\xbb\xbf/, '');
}

function readTemplate(template: string | Buffer): Template {
  const isUtf16 =
    typeof template !== 'string' &&
    /^(?:\xff\xfe|\xfe\xff|[^\0]\0[^\0]\0|\0[^\0]\0)/.test(template.toString('latin1', 0, 4));
  const bytes = bytesOfData(isUtf16 ? decodeFile(template) : template);
  const problem = whyNoPrintData(bytes);
  if (problem) throw invalidInput(`template is ${problem}.`);
  if (!/\S/.test(bytes)) throw invalidInput('template is empty.');
  const language = languageOf(bytes);
  requireLineFeeds('template', bytes, language);
  // What is in no known language gets PGL's rules, which allow the least.
  const grammar = language === 'zpl' ? ZPL : PGL;
  // PGL ignores a last command whose line is not ended.
  const ended = bytes.endsWith('\n') ? bytes : `${bytes}\n`;
  return new Template(language, grammar, markPlaces(ended, grammar.binarySpans(ended)));
}

const [keptTexts, keptFiles] = [new Kept<Template>(), new Kept<Template>()];

/** Throws `INVALID_INPUT` for a fault of the template's own. */
export function templateOf(template: string | Buffer): Template {
  const read = (): Template => readTemplate(template);
  return typeof template === 'string'
    ? keptTexts.get(template, read)
    : keptFiles.get(template.toString('latin1'), read);
}

/** Ready label data that is text, in the code page that it selects, or else in UTF-8 that is selected for it. */
export function encodeReady(bytes: string, language: Language): string {
  const grammar = language === 'zpl' ? ZPL : PGL;
  return new Template(language, grammar, sourceOf([bytes], true)).fill({}).bytes;
}
