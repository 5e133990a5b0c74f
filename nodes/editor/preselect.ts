import type { ConfigNode, EditorNode, Form } from './types';

/** The config nodes of these types that a node can use where it stands. */
export function configsFor(node: EditorNode, types: readonly string[]): ConfigNode[] {
  const found: ConfigNode[] = [];
  RED.nodes.eachConfig((config) => {
    if (types.includes(config.type) && (!config.z || config.z === node.z)) found.push(config);
  });
  return found;
}

/** Gives a node that comes from the palette the device, pool or queue that is the only one to be had. */
export function preselect(node: EditorNode, { deviceTypes, settings }: Form): void {
  // Node-RED calls this for pasted and imported nodes too, which are in the flow by then and mean what they say.
  if (RED.nodes.node(node.id)) return;
  const fields = settings.flatMap(({ name, control, optional }) =>
    control.kind === 'config' ? { name, types: control.type.split('|'), optional } : [],
  );
  // The optional ones are alternatives, of which a node takes one.
  const choices = [
    [{ name: 'device', types: deviceTypes }],
    fields.filter(({ optional }) => optional),
    ...fields.flatMap((field) => (field.optional ? [] : [[field]])),
  ];
  for (const alternatives of choices) {
    const [only, other] = alternatives.flatMap(({ name, types }) =>
      configsFor(node, types).flatMap(({ id, d: isDisabled }) => (isDisabled ? [] : { name, id })),
    );
    if (only && !other) Reflect.set(node, only.name, only.id);
  }
}
