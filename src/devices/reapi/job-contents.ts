import type { Wish } from './content-input';
import type { Assignment } from './entries';
import { isText } from './read-back';
import { matches, pathOf } from './resolve';

type Field = Omit<Assignment, 'values'>;

export interface SetValue {
  readonly assignment: Assignment;
  /** `doubtful`: the job may have been loaded again since. `lost`: it has been. */
  standing: 'set' | 'doubtful' | 'lost';
}

interface Order {
  readonly filename: string;
  readonly wishes: readonly Wish[];
  /** The wishes that have not been set yet. */
  open: readonly Wish[];
  hasArrived: boolean;
}

function meets(field: Field, wish: Wish): boolean {
  const isSameProperty = wish.property === field.property || (isText(wish) && isText(field));
  return isSameProperty && matches(wish, field);
}

function keyOf(field: Field): string {
  return `${pathOf(field)} ${isText(field) ? '' : (field.property ?? '')}`;
}

/**
 * What this client has given the loaded job, for a start to check. The contents of a load belong to the job, so
 * they outlive reloads and connections. Other values may be one product's, and end with the next `JOBSET`.
 */
export class JobContents {
  /** Whether anything has been written since the latest load was sent. */
  hasWrites = false;
  private order?: Order;
  private readonly values = new Map<string, SetValue>();

  get inDoubt(): SetValue[] {
    return [...this.values.values()].filter(({ standing }) => standing !== 'set');
  }

  openFor(filename: string | null | undefined): readonly Wish[] {
    return this.order && this.order.filename === filename ? this.order.open : [];
  }

  /** A load is on its way. */
  expect(filename: string, wishes: readonly Wish[]): void {
    this.values.clear();
    this.hasWrites = false;
    this.order = { filename, wishes, open: wishes, hasArrived: false };
  }

  note(assignments: readonly Assignment[]): void {
    this.hasWrites = true;
    for (const assignment of assignments) {
      this.release(assignment);
      if (assignment.values.length === 1 && (isText(assignment) || this.isOrdered(assignment)))
        this.values.set(keyOf(assignment), { assignment, standing: 'set' });
    }
  }

  /** For a field that is filled in another way from now on. */
  release(field: Field): void {
    const { order } = this;
    if (order?.hasArrived) order.open = order.open.filter((wish) => !meets(field, wish));
    this.values.delete(keyOf(field));
  }

  forget(): void {
    this.order = undefined;
    this.values.clear();
  }

  doubt(): void {
    for (const value of this.values.values()) if (value.standing === 'set') value.standing = 'doubtful';
  }

  lose(): void {
    for (const value of this.values.values()) value.standing = 'lost';
  }

  /** A connection's first `JOBSET` only names the job, and does not say that it was loaded again. */
  followJobSet(filename: string | null | undefined, isFirst: boolean): void {
    const { order } = this;
    if (order && order.filename === filename) order.hasArrived = true;
    else if (filename && order?.hasArrived) this.forget();
    for (const [key, { assignment }] of this.values) if (!this.isOrdered(assignment)) this.values.delete(key);
    if (isFirst) this.doubt();
    else this.lose();
  }

  private isOrdered(assignment: Assignment): boolean {
    return this.order?.hasArrived === true && this.order.wishes.some((wish) => meets(assignment, wish));
  }
}
