import type { Dialog } from './dialog';

/** With this field empty, a pool or a queue is stored under its own name, so a new name would lose sight of all. */
export function keepStoredName(dialog: Dialog, field: string): void {
  const { id, name = '' } = dialog.node;
  const isNew = !RED.nodes.node(id);
  if (isNew || dialog.value(field) !== '') return;
  dialog.input('name').on('input change', () => {
    if (dialog.value('name') !== name && dialog.value(field) === '')
      dialog.input(field).val(name || 'default');
  });
}
