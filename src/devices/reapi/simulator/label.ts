import { Refusal } from './codes';
import { Content } from './content';
import type { JobDefinition, ObjectDefinition } from './jobs';

const NUMBER = /^-?\d+(\.\d+)?$/;
const FLAG = /^(true|false)$/i;

const OBJECT_PROPERTIES: ReadonlyMap<string, readonly [initial: string, valid: RegExp]> = new Map([
  ['Position/X@value', ['1.00', NUMBER]],
  ['Position/Y@value', ['1.00', NUMBER]],
  ['Position/Z@transparency', ['true', FLAG]],
  ['Size/Width@value', ['30.00', NUMBER]],
  ['Size/Height@value', ['5.00', NUMBER]],
  ['Rotation@value', ['0', NUMBER]],
  ['Inverted@value', ['false', FLAG]],
  ['HiddenCount@value', ['0', /^(-1|\d+)$/]],
  ['Font/NameEmphasis@value', ['FreeSans/Medium', /^[^/]+\/[^/]+$/]],
  ['Font/File@value', ['/usr/reajet/public/fonts/freesans.ttf', /^\/.+/]],
]);

export class LabelObject {
  readonly group: string;
  readonly name: string;
  readonly type: string;
  readonly contents: Content[];
  private readonly properties = new Map([...OBJECT_PROPERTIES].map(([name, [initial]]) => [name, initial]));

  constructor({ group, name, type, contents }: ObjectDefinition) {
    this.group = group;
    this.name = name;
    this.type = type;
    this.contents = contents.map((content) => new Content(...content));
  }

  get canRender(): boolean {
    return this.type !== 'EAN13' || /^\d{12,13}$/.test(this.contents.map(({ next }) => next).join(''));
  }

  readProperty(property: string): string | undefined {
    return property === 'Type@value' ? this.type : this.properties.get(property);
  }

  planProperty(property: string, [value = '']: string[]): () => void {
    if (property === 'Type@value') throw new Refusal('PERMISSION_DENIED');
    if (!OBJECT_PROPERTIES.get(property)?.[1].test(value)) throw new Refusal('INVALID_PARAMS');
    return () => this.properties.set(property, value);
  }

  /** Uses up one value of each content. Returns the text, or nothing while the object is hidden. */
  print(): string | undefined {
    const text = this.contents.map(({ next }) => next).join('');
    for (const content of this.contents) content.advance();
    const hidden = Number(this.properties.get('HiddenCount@value'));
    if (hidden > 0) this.properties.set('HiddenCount@value', String(hidden - 1));
    return hidden === 0 ? text : undefined;
  }
}

/** A loaded job. What was set on it is lost when another is loaded. */
export class LoadedJob {
  readonly objects: LabelObject[];
  readonly groups: string[];

  constructor(
    readonly filename: string,
    private readonly definition: JobDefinition,
  ) {
    this.objects = definition.objects.map((object) => new LabelObject(object));
    this.groups = [...new Set(this.objects.map(({ group }) => group))];
  }

  /** Whether there is an image to print on the next product. */
  get isReady(): boolean {
    const contents = this.objects.flatMap((object) => object.contents);
    if (this.definition.singlePrint && !contents.some(({ fresh }) => fresh)) return false;
    return (
      contents.every(({ next }) => next !== undefined) && this.objects.every(({ canRender }) => canRender)
    );
  }

  get nextExpiry(): number {
    return Math.min(...this.objects.flatMap(({ contents }) => contents.map(({ nextExpiry }) => nextExpiry)));
  }

  /** Marks one product, and returns the text of each visible object under `group/object`. */
  print(): Record<string, string> {
    const texts: Record<string, string> = {};
    for (const object of this.objects) {
      const text = object.print();
      if (text !== undefined) texts[`${object.group}/${object.name}`] = text;
    }
    return texts;
  }

  /** The fill level of each content buffer. */
  get buffers(): { group: string; level: number }[] {
    return this.objects.flatMap(({ group, contents }) =>
      contents.filter(({ type }) => type === 'ContentBuffer').map(({ level }) => ({ group, level })),
    );
  }
}
