/** Completes references against the loaded job, and explains the ones that name nothing. */
import { likelyMeant, listNames } from '../../actions/suggest';
import { invalidInput, quote, unlessRefused } from '../../errors';
import type { Wish } from './content-input';
import type { Assignment, Reference } from './entries';
import type { LabelField, LabelIndex } from './label-index';

export type Target = Omit<Wish, 'values'>;

export function pathOf({ group, object, content }: Partial<Reference>): string {
  return [group, object, content].filter((part) => part !== undefined).join('/');
}

/** The assignment, if it can be sent without looking at the label. */
export function asComplete({ path, group, ...rest }: Wish): Assignment | undefined {
  const isComplete = path === undefined && (rest.content !== undefined || rest.property !== undefined);
  return isComplete && group !== undefined ? { group, ...rest } : undefined;
}

export function matches(target: Target, field: Reference): boolean {
  const { group, object, content } = field;
  if (target.group !== undefined && target.group !== group) return false;
  if (target.path !== undefined) {
    return [{ object }, { object, content }, { group, object }, field].some(
      (form) => pathOf(form) === target.path,
    );
  }
  if (target.object !== undefined && target.object !== object) return false;
  // The list of objects says nothing of their contents.
  return target.content === undefined || content === undefined || target.content === content;
}

export function explainMiss(target: Target, fields: readonly Reference[]): string {
  const given = target.path ?? target.object ?? '';
  const meant = likelyMeant(
    given,
    fields.flatMap(({ object }) => object ?? []),
  );
  const hint = meant !== undefined && meant !== given ? ` Did you mean ${quote(meant)}?` : '';
  const wanted = pathOf({ ...target, object: target.path ?? target.object });
  return `the loaded label has no ${quote(wanted)}.${hint} It has: ${listNames(fields.map(pathOf))}.`;
}

async function candidates(labels: LabelIndex, { property }: Target): Promise<LabelField[]> {
  return property === undefined ? labels.contents() : labels.objects();
}

/** Every field that the target names. Throws, with the names that exist, if there is none. */
export async function findFields(labels: LabelIndex, target: Target): Promise<LabelField[]> {
  const found = (await candidates(labels, target)).filter((field) => matches(target, field));
  if (found.length > 0) return found;
  // A job that was loaded again under its old name may have changed without an event.
  labels.invalidate();
  const fresh = await candidates(labels, target);
  const foundNow = fresh.filter((field) => matches(target, field));
  if (foundNow.length === 0) throw invalidInput(explainMiss(target, fresh));
  return foundNow;
}

export async function complete(labels: LabelIndex, wish: Wish): Promise<Assignment> {
  const found = await findFields(labels, wish);
  const [field] = found;
  const label = quote(wish.path ?? pathOf(wish));
  if (!field || new Set(found.map(pathOf)).size > 1) {
    throw invalidInput(`${label} is ambiguous. Name one of: ${listNames(found.map(pathOf))}.`);
  }
  const { property, values } = wish;
  const content = property === undefined ? field.content : wish.content;
  return { group: field.group, object: field.object, content, property, values };
}

export async function resolve(labels: LabelIndex, wishes: readonly Wish[]): Promise<Assignment[]> {
  const assignments: Assignment[] = [];
  for (const wish of wishes) assignments.push(asComplete(wish) ?? (await complete(labels, wish)));
  refuseDuplicates(assignments);
  return assignments;
}

/** The manual does not say which of two values would win. */
export function refuseDuplicates(assignments: readonly Assignment[]): void {
  const seen = new Set<string>();
  for (const { group, object, content, property } of assignments) {
    const key = JSON.stringify([group, object, content, property]);
    if (seen.has(key)) {
      throw invalidInput(
        `${quote(pathOf({ group, object, content }))} is given twice. Give each content once.`,
      );
    }
    seen.add(key);
  }
}

/** For a refusal that blames a name: which one, and what there is instead. */
export async function explainRefusal(
  labels: LabelIndex,
  assignments: readonly Assignment[],
): Promise<string> {
  labels.invalidate();
  for (const assignment of assignments) {
    const fields = await unlessRefused(candidates(labels, assignment));
    if (fields && !fields.some((field) => matches(assignment, field))) {
      return ` Here ${explainMiss(assignment, fields)}`;
    }
  }
  return '';
}
