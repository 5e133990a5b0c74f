import { showArguments } from './argument-rows';
import { deviceProperty, prepareDeviceField } from './device-field';
import { prepareSettings, settingDefaults } from './settings';
import type { Behaviour, Form, FormField } from './types';
import { describeProblem, textOf } from './validation';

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

export function commandForm(form: Form): Behaviour {
  /** The open dialog's arguments, kept while the user tries other actions. */
  let typed: Record<string, unknown> = {};
  const chosenAction = (): string => textOf($('#node-input-action').val());
  const settings = settingDefaults(form.settings);
  const [firstAction = '', ...otherActions] = Object.keys(form.actions);
  return {
    defaults: {
      name: { value: '' },
      ...(form.deviceTypes.length > 0 && { device: deviceProperty(form, form.needsDevice) }),
      ...settings,
      ...(otherActions.length > 0 && { action: { value: form.needsDevice ? '' : firstAction } }),
      args: {
        value: {},
        validate(_value, _options) {
          const problems = fieldsOf(form, this.action).flatMap(
            (field) => describeProblem(this, field, this.args?.[field.name]) ?? [],
          );
          return problems.length === 0 || problems;
        },
      },
    },
    label() {
      return this.name || [this._('label.node'), this.action].filter(Boolean).join(': ');
    },
    oneditprepare() {
      typed = { ...this.args };
      prepareDeviceField(this, form);
      prepareSettings(this, form, settings, 'node-input');
      const select = $('#node-input-action');
      const saved = this.action ?? '';
      if (saved !== '' && !(saved in form.actions))
        select.append($('<option>', { value: saved, text: saved }));
      const update = (): void => {
        const action = chosenAction();
        const fields = fieldsOf(form, action);
        $('#markline-summary').text(this._(`action.${action in form.actions ? action : 'fromMessage'}`));
        $('#markline-arguments-tip').toggle(fields.length > 0);
        showArguments(this, $('#markline-arguments'), fields, typed);
      };
      select.val(saved).on('change', update);
      update();
    },
    oneditsave() {
      const kept = fieldsOf(form, chosenAction()).filter(({ name }) => textOf(typed[name]) !== '');
      this.args = Object.fromEntries(kept.map(({ name }) => [name, typed[name]]));
    },
  };
}
