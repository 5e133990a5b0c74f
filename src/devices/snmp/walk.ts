import { RequestFailure } from './requests';
import type { Binding, SnmpValues } from './tables/values';

export const MAX_WALK_OBJECTS = 20_000;
export const MAX_COLUMN_ROWS = 1000;
export const MAX_WALK_MS = 60_000;
const MAX_SKIPS = 20;
const LAST_ARC = 2 ** 31 - 1;

export type Step = (oid: string) => Promise<Binding[]>;

/** The tables that are read have their column at the tenth arc in IF-MIB's first, else at the eleventh. */
function columnOf(oid: string): string {
  return oid.split('.', oid.startsWith('1.3.6.1.2.1.2.') ? 10 : 11).join('.');
}

function successor(oid: string): string {
  return oid.replace(/\d+$/, (arc) => String(Math.min(Number(arc) + 1, LAST_ARC)));
}

function precedes(first: string, second: string): boolean {
  const [ones, others] = [first.split('.').map(Number), second.split('.').map(Number)];
  const at = ones.findIndex((arc, index) => arc !== others[index]);
  return at < 0 ? ones.length < others.length : (ones[at] ?? 0) < (others[at] ?? -1);
}

/** Where to go on when the object after `oid` cannot be had: past one row, its column, or the next column. */
function detours(oid: string): string[] {
  const column = columnOf(oid);
  return [
    successor(oid),
    `${column}.${LAST_ARC}`,
    `${successor(column)}.1.1`,
    `${successor(column)}.${LAST_ARC}`,
  ];
}

/** Reads subtrees, and gets past what an agent does wrong. Its limits hold for all of them together. */
export class Walk {
  readonly values: SnmpValues = new Map();
  /** What had to be left out. */
  readonly problems = new Set<string>();
  /** The stretches that were passed over, each from its last good object on. */
  private readonly gaps: { after: string; upTo: string; problem: string }[] = [];
  private readonly deadline = performance.now() + MAX_WALK_MS;
  private objects = 0;
  private skips = 0;

  constructor(private readonly step: Step) {}

  /** Why objects of this column may be missing, if they may. */
  missed(column: string): string | undefined {
    const end = `${column}.${LAST_ARC}`;
    return this.gaps.find(({ after, upTo }) => precedes(after, end) && precedes(column, upTo))?.problem;
  }

  async read(root: string): Promise<void> {
    const seen = new Set<string>();
    const rows = new Map<string, number>();
    let last = root;
    let ahead: string[] | undefined;
    const passOver = (problem: string, upTo = `${root}.${LAST_ARC}`): void => {
      this.problems.add(problem);
      this.gaps.push({ after: last, upTo, problem });
    };
    for (let from: string | undefined = root; from !== undefined;) {
      if (this.objects > MAX_WALK_OBJECTS || this.skips > MAX_SKIPS || performance.now() > this.deadline) {
        passOver('the walk did not end, and was cut off');
        return;
      }
      const bindings = await this.tryStep(from);
      if (bindings?.length === 0) return;
      let problem = bindings ? undefined : 'an object could not be read';
      for (const { oid, value } of bindings ?? []) {
        const isRepeat = seen.has(oid) || precedes(oid, root);
        if (!isRepeat && !oid.startsWith(`${root}.`)) return;
        const count = (rows.get(columnOf(oid)) ?? 0) + 1;
        if (isRepeat || count > MAX_COLUMN_ROWS) {
          problem = isRepeat ? 'the walk went round in a loop' : 'a table did not end, and was cut off';
          if (last !== root) ahead ??= detours(last).slice(1);
          break;
        }
        this.objects++;
        seen.add((last = oid));
        rows.set(columnOf(oid), count);
        ahead = undefined;
        if (value !== undefined) this.values.set(oid, value);
      }
      if (problem) this.skips++;
      from = problem ? (ahead ??= last === root ? [`${root}.1.1`] : detours(last)).shift() : last;
      if (problem) passOver(problem, from);
    }
  }

  private async tryStep(from: string): Promise<Binding[] | undefined> {
    try {
      return await this.step(from);
    } catch (error) {
      if (error instanceof RequestFailure) return undefined;
      throw error;
    }
  }
}
