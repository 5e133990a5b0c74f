import type { Dialog } from './dialog';
import type { EditorNode } from './types';
import { textOf } from './validation';

/** A copied queue is renamed in order to get jobs of its own. */
function hasTwin({ id, type, name }: EditorNode): boolean {
  let isFound = false;
  RED.nodes.eachConfig((other) => {
    isFound ||=
      other.id !== id &&
      other.type === type &&
      (textOf(Reflect.get(other, 'storedAs')) || other.name) === name;
  });
  return isFound;
}

/** With this field empty, a pool or a queue is stored under its own name, so a new name would lose sight of all. */
export function keepStoredName(dialog: Dialog, field: string): void {
  const { id, name = '' } = dialog.node;
  const isNew = !RED.nodes.node(id);
  if (isNew || dialog.value(field) !== '' || (field === 'storedAs' && hasTwin(dialog.node))) return;
  dialog.input('name').on('input change', () => {
    if (dialog.value('name') !== name && dialog.value(field) === '')
      dialog.input(field).val(name || 'default');
  });
}
