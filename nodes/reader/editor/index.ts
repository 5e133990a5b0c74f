import { showBytes } from '../../../src/devices/reader/tables/notation';
import { PRESET_NAMES, PRESETS } from '../../../src/devices/reader/tables/presets';
import type { Dialog } from '../../editor/dialog';
import { EXTRAS } from '../../editor/extras';
import { noteUnder } from '../../editor/widgets';
import { addFramePanel } from './frame-panel';

/** An empty field shows what the preset puts in its place, and a note says how far that can be trusted. */
function showPreset(dialog: Dialog): void {
  const { node, root } = dialog;
  const note = noteUnder(dialog.input('preset'));
  const update = (): void => {
    const name = PRESET_NAMES.find((one) => one === dialog.value('preset')) ?? 'generic';
    const { port, pause = 0, start, end, noRead, trigger, triggerEnd } = PRESETS[name];
    const usual = { port: String(port), pause: String(pause), start, end, noRead, trigger, triggerEnd };
    for (const [field, bytes] of Object.entries(usual))
      dialog.input(field).attr('placeholder', bytes ? showBytes(bytes) : node._(`label.${field}`));
    dialog
      .input('host')
      .attr('placeholder', node._(dialog.value('listen') === 'true' ? 'label.ownHost' : 'label.host'));
    note.text(node._(`preset.${name}`));
  };
  dialog.watch(root, () => [dialog.value('preset'), dialog.value('listen')], update);
}

EXTRAS.dialogs.set('code-reader', {
  prepare(dialog) {
    showPreset(dialog);
    addFramePanel(dialog);
    return undefined;
  },
});
