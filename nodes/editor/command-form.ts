import { argumentProblems, showArguments } from './argument-rows';
import { deviceProperty, prepareDeviceField } from './device-field';
import { Dialog } from './dialog';
import { offerVariable } from './environment';
import { EXTRAS } from './extras';
import { addPortRows, portDefaults } from './port-rows';
import { preselect } from './preselect';
import { prepareSettings, settingDefaults } from './setting-rows';
import type { Behaviour, Form, FormField } from './types';
import { textOf } from './validation';
import { choose } from './widgets';

const MAX_SHARED_FIELDS = 8;

/** With the action left to the message, the form offers the fields of all actions, if they are few. */
function fieldsOf({ actions }: Form, action = ''): readonly FormField[] {
  const names = Object.keys(actions);
  const own = actions[names.length === 1 ? (names[0] ?? '') : action];
  if (own) return own;
  const merged = new Map<string, FormField>();
  for (const field of Object.values(actions).flat()) {
    const earlier = merged.get(field.name);
    const agrees = !earlier || JSON.stringify(earlier) === JSON.stringify(field);
    merged.set(field.name, agrees ? field : { ...field, default: undefined, control: { kind: 'text' } });
  }
  return merged.size > MAX_SHARED_FIELDS ? [] : [...merged.values()];
}

function prepareAction(dialog: Dialog): void {
  const { node, form, root } = dialog;
  if (dialog.input('action').length > 0)
    choose(dialog.input('action'), node.action ?? form.defaultAction ?? '');
  const update = (): void => {
    const action = dialog.value('action');
    const fields = fieldsOf(form, action);
    root
      .find('#markline-summary')
      .text(`${node._(action in form.actions ? `action.${action}` : 'label.anyAction')}.`);
    root.find('#markline-arguments-tip').toggle(fields.length > 0);
    showArguments(dialog, root.find('#markline-arguments'), fields);
  };
  dialog.watch(root, () => dialog.value('action'), update);
}

export function commandForm(form: Form): Behaviour {
  const settings = settingDefaults(form.settings);
  const extra = EXTRAS.dialogs.get(form.type);
  const [firstAction = '', ...otherActions] = Object.keys(form.actions);
  let save: (() => void) | undefined;
  return {
    defaults: {
      name: { value: '' },
      ...(form.deviceTypes.length > 0 && { device: deviceProperty(form, form.needsDevice) }),
      ...settings,
      ...(otherActions.length > 0 && { action: { value: form.needsDevice ? '' : firstAction } }),
      args: {
        value: {},
        validate(_value, _options) {
          const problems = argumentProblems(this, form, fieldsOf(form, this.action));
          return problems.length === 0 || problems;
        },
      },
      ...portDefaults(form),
      ...extra?.defaults,
    },
    onadd() {
      preselect(this, form);
    },
    label() {
      return (
        this.name ||
        [this._('label.node'), this.action !== form.defaultAction && this.action].filter(Boolean).join(': ')
      );
    },
    oneditprepare() {
      const dialog = new Dialog(this, form, 'node-input');
      prepareDeviceField(dialog);
      prepareSettings(dialog, settings);
      prepareAction(dialog);
      if (otherActions.length > 0) offerVariable(this._, dialog.input('action'), this.action);
      const saveExtra = extra?.prepare(dialog);
      const savePorts = addPortRows(dialog);
      save = () => {
        const { args } = dialog;
        const action = dialog.value('action');
        // While the action is open, any action's fields may be wanted, shown or not.
        const fields = form.actions[action] ?? Object.values(form.actions).flat();
        const kept = Object.entries(args).filter(
          ([name, value]) => textOf(value) !== '' && fields.some((field) => field.name === name),
        );
        this.args = Object.fromEntries(kept);
        saveExtra?.();
        savePorts();
      };
    },
    oneditsave() {
      save?.();
      extra?.close?.();
    },
    oneditcancel: () => extra?.close?.(),
  };
}
