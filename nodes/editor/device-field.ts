import { deviceLabel } from './device-form';
import type { EditorNode, Form, Property } from './types';

export function deviceProperty({ deviceTypes }: Form, required: boolean): Property {
  return { value: '', type: deviceTypes.join('|'), required };
}

/** Node-RED builds the list by itself only for a field that takes a single config node type. */
export function prepareDeviceField(node: EditorNode, { deviceTypes }: Form): void {
  if (deviceTypes.length <= 1) return;
  const select = $('#node-input-device').append(
    $('<option>', { value: '', text: node._('label.fromMessage', { property: 'device' }) }),
  );
  let isListed = !node.device;
  RED.nodes.eachConfig((config) => {
    if (!deviceTypes.includes(config.type)) return;
    select.append($('<option>', { value: config.id, text: deviceLabel({ ...config, _: node._ }) }));
    isListed ||= config.id === node.device;
  });
  if (!isListed) select.append($('<option>', { value: node.device, text: node.device }));
  select.val(node.device ?? '');
}
