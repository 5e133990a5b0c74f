/** The rows that every node with an input ends in: the properties that it reads and writes, and its failure output. */
import type { Dialog } from './dialog';
import type { EditorNode, Form, Property } from './types';
import { isFromEnvironment, textOf } from './validation';
import { formRow, nameTypedInput } from './widgets';

const propertiesOf = ({ readsInput }: Form): string[] => [
  ...(readsInput ? ['inputProperty'] : []),
  'outputProperty',
];

export function portDefaults(form: Form): Record<string, Property> {
  const property = (name: string): Property => ({
    value: 'payload',
    validate(value, _options) {
      const path = textOf(value);
      const isValid = path === '' || isFromEnvironment(path) || RED.utils.validatePropertyExpression(path);
      return isValid || `${this._(`field.${name}`)} ${this._('problem.property')}`;
    },
  });
  return {
    ...Object.fromEntries(propertiesOf(form).map((name) => [name, property(name)])),
    ...(form.offersFailureOutput && { outputs: { value: 1 } }),
  };
}

/** Returns what is to be done when the dialog is saved. */
export function addPortRows({ node, form, root }: Dialog): () => void {
  root.append('<hr>');
  const inputs = propertiesOf(form).map((name) => {
    const input = $('<input>', { type: 'text' }).val(textOf(Reflect.get(node, name)) || 'payload');
    const row = formRow(`markline-${name}`, node._(`field.${name}`), input).appendTo(root);
    input.typedInput({ types: ['msg'] });
    nameTypedInput(row, node._(`field.${name}`));
    return { name, input };
  });
  const box = $('<input>', { type: 'checkbox', id: 'markline-failure-output' }).prop(
    'checked',
    node.outputs === 2,
  );
  const label = $('<label>', { for: 'markline-failure-output', text: node._('field.failureOutput') });
  if (form.offersFailureOutput)
    root.append($('<div>', { class: 'form-row markline-box' }).append(box, label));
  return () => {
    for (const { name, input } of inputs) setUnlessUsual(node, name, input.typedInput('value').trim());
    if (form.offersFailureOutput) node.outputs = box.is(':checked') ? 2 : 1;
  };
}

/** A node from before these fields is not marked as changed by a look at it. */
function setUnlessUsual(node: EditorNode, name: string, path: string): void {
  if ((textOf(Reflect.get(node, name)) || 'payload') !== (path || 'payload')) Reflect.set(node, name, path);
}
