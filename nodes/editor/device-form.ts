import { addConnectionTest } from './connection-test';
import { deviceLabel } from './device-list';
import { Dialog } from './dialog';
import { EXTRAS } from './extras';
import { prepareSettings, settingDefaults } from './setting-rows';
import { keepStoredName } from './stored-name';
import type { Behaviour, Form, Property } from './types';
import { textOf } from './validation';

export function deviceForm(form: Form): Behaviour {
  const defaults = settingDefaults(form.settings);
  let dialog: Dialog | undefined;
  const host: Property = {
    value: '',
    validate(value, options) {
      // While the dialog is open the box counts, not what was saved.
      const open = dialog?.node === this && dialog.root.is(':visible') ? dialog : undefined;
      const isOn = (name: string): boolean =>
        !['', 'false'].includes(open ? open.value(name) : textOf(Reflect.get(this, name)));
      if (isOn('simulate') || (!value && isOn('listen'))) return true;
      return value ? (defaults.host?.validate?.call(this, value, options) ?? true) : this._('problem.host');
    },
  };
  return {
    defaults: { name: { value: '' }, ...defaults, host },
    label() {
      return deviceLabel(this);
    },
    oneditprepare() {
      const opened = (dialog = new Dialog(this, form, 'node-config-input'));
      prepareSettings(opened, { ...defaults, host });
      addConnectionTest(opened);
      EXTRAS.dialogs.get(form.type)?.prepare(opened);
      opened.watch(
        opened.root,
        () => [opened.value('simulate'), opened.value('listen')],
        () => opened.input('host').trigger('change'),
      );
    },
  };
}

/** A code pool or a print queue. */
export function configForm(form: Form): Behaviour {
  const defaults = settingDefaults(form.settings);
  const extra = EXTRAS.dialogs.get(form.type);
  let save: (() => void) | undefined;
  return {
    defaults: { name: { value: '' }, ...extra?.register?.(form), ...defaults },
    label() {
      return this.name || this._('label.node');
    },
    oneditprepare() {
      const dialog = new Dialog(this, form, 'node-config-input');
      prepareSettings(dialog, defaults);
      addConnectionTest(dialog);
      keepStoredName(dialog, form.settings.some(({ name }) => name === 'ledger') ? 'ledger' : 'storedAs');
      save = extra?.prepare(dialog);
    },
    oneditsave() {
      save?.();
      extra?.close?.();
    },
    oneditcancel: () => extra?.close?.(),
  };
}
