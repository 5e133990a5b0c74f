import { listDevices } from './device-list';
import type { Dialog } from './dialog';
import type { Form, Property } from './types';
import { isFromEnvironment } from './validation';
import { choose } from './widgets';

export function deviceProperty({ deviceTypes }: Form, required: boolean): Property {
  return { value: '', type: deviceTypes.join('|'), required };
}

export function prepareDeviceField(dialog: Dialog): void {
  const select = dialog.input('device');
  const { device = '' } = dialog.node;
  const { deviceTypes } = dialog.form;
  if (deviceTypes.length > 1)
    listDevices(dialog.node, select, deviceTypes, device, 'label.deviceFromMessage');
  else if (isFromEnvironment(device)) choose(select, device);
  const note = dialog.root.find('#markline-no-device');
  dialog.watch(
    note,
    () => dialog.value('device'),
    () => note.toggle(dialog.value('device') === ''),
  );
}
