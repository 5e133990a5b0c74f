import { deviceLabel } from './device-form';
import type { Dialog } from './dialog';
import type { Form, Property } from './types';
import { isFromEnvironment } from './validation';
import { choose } from './widgets';

export function deviceProperty({ deviceTypes }: Form, required: boolean): Property {
  return { value: '', type: deviceTypes.join('|'), required };
}

/** Node-RED builds the list by itself only for a field that takes a single config node type. */
function listDevices({ node, form }: Dialog, select: JQuery): void {
  const add = (value: string, text: string): JQuery => select.append($('<option>', { value, text }));
  add('', node._('label.deviceFromMessage'));
  RED.nodes.eachConfig((config) => {
    const isInScope = !config.z || config.z === node.z;
    if (isInScope && form.deviceTypes.includes(config.type))
      add(config.id, deviceLabel({ ...config, _: node._ }));
  });
  for (const { name, type } of RED.nodes.subflow(node.z ?? '')?.env ?? []) {
    if (form.deviceTypes.includes(type)) add(`\${${name}}`, `[env] ${name}`);
  }
  choose(select, node.device ?? '');
}

export function prepareDeviceField(dialog: Dialog): void {
  const select = dialog.input('device');
  const { device = '' } = dialog.node;
  if (dialog.form.deviceTypes.length > 1) listDevices(dialog, select);
  else if (isFromEnvironment(device)) choose(select, device);
  const note = dialog.root.find('#markline-no-device');
  dialog.watch(
    note,
    () => dialog.value('device'),
    () => note.toggle(dialog.value('device') === ''),
  );
}
