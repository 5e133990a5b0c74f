import type { Behaviour, EditorNode, Form, Property } from './types';
import { prepareSettings, settingDefaults } from './settings';

const PREFIX = 'node-config-input';

export function isSimulated({ simulate }: EditorNode): boolean {
  return simulate === true || simulate === 'true';
}

export function deviceLabel(node: EditorNode): string {
  if (isSimulated(node))
    return node.name
      ? node._('label.simulated', { name: node.name, interpolation: { escapeValue: false } })
      : node._('label.simulator');
  return node.name || [node.host, node.port].filter(Boolean).join(':');
}

/** While the dialog is open the box counts, not what was saved. */
function willSimulate(node: EditorNode): boolean {
  const box = $(`#${PREFIX}-simulate`);
  return box.length > 0 && box.data('node') === node ? box.is(':checked') : Boolean(node.simulate);
}

export function deviceForm(form: Form): Behaviour {
  const defaults = settingDefaults(form.settings);
  const host: Property = {
    value: '',
    validate(value, options) {
      if (willSimulate(this)) return true;
      return value ? (defaults.host?.validate?.call(this, value, options) ?? true) : this._('problem.host');
    },
  };
  return {
    defaults: { name: { value: '' }, ...defaults, host },
    label() {
      return deviceLabel(this);
    },
    oneditprepare() {
      const box = $(`#${PREFIX}-simulate`).data('node', this);
      const update = (): void => {
        $('.markline-simulated-only').toggle(box.is(':checked'));
        $(`#${PREFIX}-host`).trigger('change');
      };
      prepareSettings(this, form, { ...defaults, host }, PREFIX);
      box.on('change', update);
      update();
    },
  };
}

/** A config node that is no device. */
export function configForm(form: Form): Behaviour {
  const defaults = settingDefaults(form.settings);
  return {
    defaults: { name: { value: '' }, ...defaults },
    label() {
      return this.name || this._('label.node');
    },
    oneditprepare() {
      prepareSettings(this, form, defaults, PREFIX);
    },
  };
}
