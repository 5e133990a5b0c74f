/** The label's fields, each filled from the message, the context, the environment or an expression. */
import type { Node, NodeAPI, NodeMessage } from 'node-red';
import * as v from 'valibot';
import { check, isList, isPlainObject } from '../../src/actions/check';
import { choice, name } from '../../src/actions/fields';
import { invalidInput, messageOf, quote } from '../../src/errors';
import type { Preparation } from '../common/command-node';
import type { SavedNode } from '../common/node-module';

const mappingSchema = v.object({
  field: name,
  type: choice(['msg', 'flow', 'global', 'env', 'jsonata', 'str']),
  value: v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String)),
});
type Mapping = v.InferOutput<typeof mappingSchema>;

function describeSource({ type, value }: Mapping): string {
  if (type === 'env') return `the environment variable ${value}`;
  return type === 'jsonata' ? `the expression ${quote(value)}` : `${type}.${value}`;
}

async function evaluate(RED: NodeAPI, node: Node, mapping: Mapping, msg: NodeMessage): Promise<unknown> {
  const { field, type, value } = mapping;
  const source = `${quote(field)} comes from ${describeSource(mapping)}`;
  const result = await new Promise((resolve, reject: (error: unknown) => void) => {
    // Node-RED gives "" for a variable that is not set, which would blank the field.
    const variables = value.includes('${')
      ? Array.from(value.matchAll(/\$\{([^}]+)\}/g), ([, found = '']) => found)
      : [value];
    const read = (variable: string): unknown => RED.util.getSetting(node, variable);
    if (type === 'env' && variables.map(read).includes(undefined)) resolve(undefined);
    else
      RED.util.evaluateNodeProperty(value, type, node, msg, (error, found) =>
        error ? reject(error) : resolve(found),
      );
  }).catch((error: unknown) => {
    // JSONata throws plain objects.
    const cause = isPlainObject(error) && 'message' in error ? error.message : error;
    throw invalidInput(`${source}, which failed: ${messageOf(cause)}.`);
  });
  if (result === undefined || result === null) throw invalidInput(`${source}, which is missing.`);
  return result;
}

export function mapFields(node: Node, saved: SavedNode, RED: NodeAPI): Preparation | undefined {
  if (!isList(saved.mappings) || saved.mappings.length === 0) return undefined;
  return async (msg) => {
    const action = saved.action || msg.action;
    if (action !== 'set' && action !== 'add') return undefined;
    const entries: [string, unknown][] = [];
    for (const mapping of check(v.array(mappingSchema), saved.mappings, 'mappings'))
      entries.push([mapping.field, await evaluate(RED, node, mapping, msg)]);
    return Object.fromEntries(entries);
  };
}
