import type { Dialog } from '../../editor/dialog';
import { EXTRAS } from '../../editor/extras';
import { labelDialog, ZPL_EXAMPLE } from '../../editor/label-dialog';
import type { ConfigNode } from '../../editor/types';
import { printerList, printersOf } from './printer-list';

function firstPrinter(dialog: Dialog): ConfigNode | undefined {
  const [id = ''] = printersOf(RED.nodes.node(dialog.value('queue')));
  return RED.nodes.node(id);
}

const label = labelDialog({ ZPL: ZPL_EXAMPLE }, firstPrinter);

EXTRAS.dialogs.set('print-queue', printerList());
EXTRAS.dialogs.set('print-job', {
  ...label,
  prepare(dialog) {
    const rowOf = (name: string): JQuery => dialog.input(name).closest('.form-row');
    // The action decides whether there is a template at all.
    rowOf('action').insertAfter(rowOf('queue'));
    const save = label.prepare(dialog);
    const adds = (): boolean =>
      ['add', 'check', ''].includes(dialog.value('action')) || dialog.value('action').startsWith('${');
    dialog.watch(dialog.root, adds, () => rowOf('sample').toggle(adds()));
    return save;
  },
});
