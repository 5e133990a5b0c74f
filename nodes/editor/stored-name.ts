import type { Dialog } from './dialog';

/** A pool without a ledger name is stored under its own, so a new name would lose sight of its codes. */
export function keepLedger(dialog: Dialog): void {
  const { id, name = '' } = dialog.node;
  const isNew = !RED.nodes.node(id);
  if (isNew || dialog.value('ledger') !== '') return;
  dialog.input('name').on('input change', () => {
    if (dialog.value('name') !== name && dialog.value('ledger') === '')
      dialog.input('ledger').val(name || 'default');
  });
}
