import * as v from 'valibot';
import { isList, isPlainObject } from '../../actions/check';
import { type GroupLayout, layoutOf, legalText, type Part } from './layout';
import { SUBUNITS, type Subunits } from './subunits';

/**
 * Makes what a device said fit the schema, so that one bad value loses nothing else. Text is cleaned and cut to
 * length. A number out of range is left out, and so is whatever is empty.
 */
export function fitToSchema(subunits: Subunits): Subunits {
  return v.parse(SUBUNITS, fit(SUBUNITS, subunits));
}

function fit(part: Part, value: unknown): unknown {
  const layout = layoutOf(part);
  if (layout.kind === 'group') return isPlainObject(value) ? fitGroup(layout, value) : undefined;
  if (layout.kind === 'list') {
    if (!isList(value)) return undefined;
    return value.map((item) => fit(layout.item, item)).filter((item) => item !== undefined);
  }
  if (layout.kind === 'extension') {
    return isPlainObject(value) ? { ...value, value: legalText(String(value.value)) } : undefined;
  }
  const cleaned =
    typeof value === 'string' ? Array.from(legalText(value)).slice(0, layout.maxLength).join('') : value;
  if (v.safeParse(part, cleaned).success) return cleaned;
  return layout.standIn === undefined ? undefined : null;
}

function fitGroup({ parts }: GroupLayout, source: Record<string, unknown>): object | undefined {
  const fitted: Record<string, unknown> = {};
  for (const [key, part] of Object.entries(parts)) {
    const value = fit(part, source[key]);
    const isOptional = part.type === 'optional';
    if (value === undefined && !isOptional) return undefined;
    if (!isOptional || !isEmpty(value)) fitted[key] = value;
  }
  return fitted;
}

function isEmpty(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.keys(value).length === 0;
  return value === undefined || value === '';
}
