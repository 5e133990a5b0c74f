import { configsFor } from './preselect';
import type { EditorNode } from './types';
import { textOf } from './validation';
import { choose } from './widgets';

export function deviceLabel(node: EditorNode): string {
  if (textOf(node.simulate) !== 'true')
    return node.name || [node.host, node.port].filter(Boolean).join(':') || node.type;
  return node.name
    ? `${node.name} (${node._('status.simulated')})`
    : `${node.type} (${node._('status.simulated')})`;
}

/** Node-RED builds the list by itself only for a field that takes a single config node type. `none` is a string's key. */
export function listDevices(
  node: EditorNode,
  select: JQuery,
  types: readonly string[],
  chosen: string,
  none: string,
): void {
  const add = (value: string, text: string): JQuery => select.append($('<option>', { value, text }));
  add('', node._(none));
  for (const config of configsFor(node, types)) add(config.id, deviceLabel({ ...config, _: node._ }));
  for (const { name, type } of RED.nodes.subflow(node.z ?? '')?.env ?? []) {
    if (types.includes(type)) add(`\${${name}}`, `[env] ${name}`);
  }
  choose(select, chosen);
}
