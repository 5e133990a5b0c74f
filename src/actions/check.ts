import * as v from 'valibot';
import { invalidInput, quote } from '../errors';

/** Returns the value as the schema reads it, or throws `INVALID_INPUT` naming the field. */
export function check<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  name = '',
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  throw invalidInput(describeIssue(result.issues[0], name));
}

function describeIssue(issue: v.GenericIssue, name: string): string {
  const steps = (issue.path ?? []).map(({ key }) =>
    typeof key === 'number' ? `[${key}]` : `.${String(key)}`,
  );
  const field = (name + steps.join('')).replace(/^\./, '') || 'the input';
  if (issue.expected === 'never') return `${field} is not a known field.`;
  if (issue.input === undefined) return `${field} is missing.`;
  const rule = issue.message.startsWith('Invalid type')
    ? `must be of type ${String(issue.expected)}`
    : issue.message;
  return `${field} ${rule}; it is ${show(issue.input)}.`;
}

export function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Buffer.isBuffer(value)) return `a Buffer of ${value.length} bytes`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  return typeof value === 'object' ? 'an object' : typeof value;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  // Not by prototype: objects from a Function node belong to another realm.
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}
