/**
 * A user's value on its way to a thread. `postMessage` would copy it in one go, turn Buffers into plain arrays, and
 * throw on functions and deep nesting.
 */
import { isList, isPlainObject } from '../../actions/check';
import { SLICE_BYTES } from '../slices';

type Scalar = string | number | boolean | bigint | null | undefined;

/** Lists and objects are numbered as they are first met; 0 holds the value itself. */
type Content =
  | { readonly kind: 'scalar'; readonly value: Scalar }
  | { readonly kind: 'list' | 'object' | 'function' | 'other' }
  | { readonly kind: 'known'; readonly id: number }
  | { readonly kind: 'numbers'; readonly values: readonly number[] }
  | { readonly kind: 'moreText'; readonly text: string }
  | {
      readonly kind: 'bytes';
      readonly bytes: Uint8Array<ArrayBuffer>;
      readonly at: number;
      readonly total: number;
    };

export type Piece = Content & { readonly parent: number; readonly key: string | number };

type Container = unknown[] | Record<string, unknown>;

const PIECE_COST = 1024;
const RUN_LENGTH = 16_384;

/** What handing it over costs, as so many bytes would. */
function costOf(piece: Piece): number {
  if (piece.kind === 'bytes') return PIECE_COST + piece.bytes.length;
  if (piece.kind === 'moreText') return PIECE_COST + piece.text.length;
  if (piece.kind === 'numbers') return PIECE_COST + 16 * piece.values.length;
  return PIECE_COST + (piece.kind === 'scalar' && typeof piece.value === 'string' ? piece.value.length : 0);
}

function isScalar(value: unknown): value is Scalar {
  return value === null || !['object', 'function', 'symbol'].includes(typeof value);
}

function* contentsOf(value: unknown, ids: Map<Container, number>): Generator<Content> {
  if (typeof value === 'string') {
    yield { kind: 'scalar', value: value.slice(0, SLICE_BYTES) };
    for (let at = SLICE_BYTES; at < value.length; at += SLICE_BYTES)
      yield { kind: 'moreText', text: value.slice(at, at + SLICE_BYTES) };
  } else if (value instanceof Uint8Array) {
    for (let at = 0; at === 0 || at < value.length; at += SLICE_BYTES) {
      const bytes = new Uint8Array(value.subarray(at, at + SLICE_BYTES));
      yield { kind: 'bytes', bytes, at, total: value.length };
    }
  } else if (isList(value) || isPlainObject(value)) {
    const id = ids.get(value);
    if (id === undefined) ids.set(value, ids.size);
    yield id === undefined ? { kind: isList(value) ? 'list' : 'object' } : { kind: 'known', id };
  } else if (isScalar(value)) yield { kind: 'scalar', value };
  else yield { kind: typeof value === 'function' ? 'function' : 'other' };
}

function* piecesOf(root: unknown): Generator<Piece> {
  const ids = new Map<Container, number>([[[root], 0]]);
  // A Map's iterator also reaches what is added meanwhile, so no depth needs recursion.
  for (const [container, parent] of ids) {
    if (!isList(container)) {
      for (const key of Object.keys(container))
        for (const content of contentsOf(container[key], ids)) yield { parent, key, ...content };
      continue;
    }
    for (let start = 0; start < container.length; start += RUN_LENGTH) {
      const run = Array.from(container.slice(start, start + RUN_LENGTH));
      if (run.every((item) => typeof item === 'number')) {
        yield { parent, key: start, kind: 'numbers', values: run };
        continue;
      }
      for (const [at, item] of run.entries())
        for (const content of contentsOf(item, ids)) yield { parent, key: start + at, ...content };
    }
  }
}

/** Each batch is quick to make and to post. */
export function* batchesOf(value: unknown): Generator<Piece[]> {
  let batch: Piece[] = [];
  let cost = 0;
  for (const piece of piecesOf(value)) {
    batch.push(piece);
    if ((cost += costOf(piece)) < SLICE_BYTES) continue;
    yield batch;
    batch = [];
    cost = 0;
  }
  yield batch;
}

/** Puts a value together again. What is not data arrives as a stand-in that the same checks refuse. */
export class Assembly {
  private readonly root: unknown[] = [];
  private readonly containers: Container[] = [this.root];

  get value(): unknown {
    return this.root[0];
  }

  add(piece: Piece): void {
    const parent = this.containers[piece.parent] ?? {};
    if (piece.kind === 'numbers') {
      if (isList(parent)) parent.push(...piece.values);
      return;
    }
    const value = this.valueOf(piece, Reflect.get(parent, piece.key));
    if (isList(parent)) parent[Number(piece.key)] = value;
    // Not by assignment: the key may be __proto__.
    else Object.defineProperty(parent, piece.key, { value, enumerable: true, writable: true });
  }

  private valueOf(piece: Exclude<Content, { kind: 'numbers' }>, soFar: unknown): unknown {
    switch (piece.kind) {
      case 'scalar':
        return piece.value;
      case 'moreText':
        return String(soFar) + piece.text;
      case 'bytes': {
        const whole = piece.at > 0 && Buffer.isBuffer(soFar) ? soFar : Buffer.alloc(piece.total);
        whole.set(piece.bytes, piece.at);
        return whole;
      }
      case 'known':
        return this.containers[piece.id];
      case 'function':
        return () => undefined;
      case 'other':
        return new Map();
      default:
        this.containers.push(piece.kind === 'list' ? [] : {});
        return this.containers.at(-1);
    }
  }
}
