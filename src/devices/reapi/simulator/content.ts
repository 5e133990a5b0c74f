import { Refusal } from './codes';
import type { ContentType } from './jobs';

export const MAX_BUFFER_VALUES = 100_000;

const WHOLE_NUMBER = /^-?\d{1,15}$/;

/** One content of a label object: a text, a counter or a buffer. */
export class Content {
  value: string;
  /** Whether the value was set after the last print. */
  fresh = false;
  private queue: { value: string; expiresAt: number }[] = [];
  private printed = 0;
  private expired = 0;
  private readonly counter = { StartValue: 1, EndValue: 999_999, RestartValue: 1 };

  constructor(
    readonly name: string,
    readonly type: ContentType,
    initial = '',
  ) {
    this.value = initial;
  }

  get isVariable(): boolean {
    return this.type !== 'Static' && this.type !== 'Counter';
  }

  get values(): string[] {
    return this.type === 'ContentBuffer' ? this.waiting.map(({ value }) => value) : [this.value];
  }

  /** The number of values in the buffer. */
  get level(): number {
    return this.waiting.length;
  }

  get next(): string | undefined {
    return this.type === 'ContentBuffer' ? this.waiting[0]?.value : this.value;
  }

  /** When the first value in the buffer expires, by `performance.now()`. */
  get nextExpiry(): number {
    return this.waiting[0]?.expiresAt ?? Infinity;
  }

  private get waiting(): { value: string; expiresAt: number }[] {
    const now = performance.now();
    while (this.queue[0] && this.queue[0].expiresAt <= now) {
      this.queue.shift();
      this.expired++;
    }
    return this.queue;
  }

  /** Moves on after `next` has been printed. */
  advance(): void {
    this.fresh = false;
    if (this.type === 'ContentBuffer') {
      this.queue.shift();
      this.printed++;
    } else if (this.type === 'Counter') {
      const following = Number(this.value) + 1;
      this.value = String(following > this.counter.EndValue ? this.counter.RestartValue : following);
    }
  }

  /** Checks a change and returns what carries it out, so that a command's entries apply all or none. */
  planValues(values: string[], append: boolean, lifetimeMs: number): () => void {
    if (this.type !== 'ContentBuffer') {
      if (append || !this.isVariable) throw new Refusal('PERMISSION_DENIED');
      return this.planText(values);
    }
    if (values.length + (append ? this.level : 0) > MAX_BUFFER_VALUES) throw new Refusal('MEMORY');
    return () => {
      if (!append) this.queue = [];
      const expiresAt = performance.now() + lifetimeMs;
      for (const value of values) this.queue.push({ value, expiresAt });
    };
  }

  planProperty(property: string, values: string[]): () => void {
    if (property === 'Content@value' && this.type !== 'Counter' && this.type !== 'ContentBuffer') {
      return this.planText(values);
    }
    const [, limit, verb] =
      /^Counter(?:\/(StartValue|EndValue|RestartValue))?@(value|reset|restart)$/.exec(property) ?? [];
    if (this.type !== 'Counter' || verb === undefined) {
      throw new Refusal(this.readProperty(property) === undefined ? 'INVALID_PARAMS' : 'PERMISSION_DENIED');
    }
    const [value = ''] = values;
    if ((limit !== undefined || verb === 'value') && !WHOLE_NUMBER.test(value))
      throw new Refusal('INVALID_PARAMS');
    return () => {
      if (limit !== undefined) Object.assign(this.counter, { [limit]: Number(value) });
      else if (verb === 'value') this.value = value;
      if (verb !== 'value')
        this.value = String(this.counter[verb === 'reset' ? 'StartValue' : 'RestartValue']);
    };
  }

  readProperty(property: string): string | undefined {
    const known = new Map<string, string | number>([['Type@value', this.type]]);
    if (this.type === 'Counter') {
      known.set('Counter@value', this.value);
      for (const [limit, value] of Object.entries(this.counter)) known.set(`Counter/${limit}@value`, value);
    } else if (this.type === 'ContentBuffer') {
      known.set('BufferSize@value', this.level);
      known.set('BufferPrinted@value', this.printed).set('BufferExpired@value', this.expired);
    } else {
      known.set('Content@value', this.value);
    }
    return known.get(property)?.toString();
  }

  private planText([value, ...others]: string[]): () => void {
    if (value === undefined || others.length > 0) throw new Refusal('INVALID_PARAMS');
    return () => {
      this.value = value;
      this.fresh = true;
    };
  }
}
