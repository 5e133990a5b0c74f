import { listDevices } from './device-list';
import type { Dialog } from './dialog';
import { offerVariable } from './environment';
import { addPicker } from './picker';
import type { FormField, Property } from './types';
import { describeProblem, isFromEnvironment, labelOf, nameOptions, showProblems, textOf } from './validation';
import { choose } from './widgets';

export function settingDefaults(settings: readonly FormField[]): Record<string, Property> {
  const property = (field: FormField): Property =>
    field.control.kind === 'config'
      ? { value: '', type: field.control.type, required: !field.optional }
      : {
          value: field.default ?? '',
          validate(value, _options) {
            return describeProblem(this, field, value) ?? true;
          },
        };
  return Object.fromEntries(settings.map((field) => [field.name, property(field)]));
}

function prepareSetting(dialog: Dialog, field: FormField, { validate }: Partial<Property>): void {
  const { node } = dialog;
  const { name, control, picks } = field;
  const input = dialog.input(name);
  const saved: unknown = Reflect.get(node, name);
  const plain = (isFromEnvironment(saved) ? '' : textOf(saved)) || textOf(field.default);
  if (control.kind === 'config' && control.type.includes('|'))
    listDevices(node, input, control.type.split('|'), textOf(saved), `label.${name}`);
  if (control.kind === 'config' && isFromEnvironment(saved)) choose(input, textOf(saved));
  if (control.kind === 'flag') input.prop('checked', /^(true|1)$/i.test(plain));
  if (control.kind === 'choice') choose(nameOptions(node, field, input), plain);
  if (control.kind === 'flag' || control.kind === 'choice') offerVariable(node._, input, saved);
  else input.attr('placeholder', textOf(field.default) || node._(`label.${name}`, { defaultValue: '' }));
  if (picks) addPicker(dialog, input, picks, labelOf(node, field));
  if (!validate) return;
  showProblems(input, () => {
    const verdict = validate.call(node, dialog.value(name), {});
    return typeof verdict === 'string' ? verdict : undefined;
  });
}

/** Shows each setting with its own validation, and only the settings that matter. */
export function prepareSettings(dialog: Dialog, defaults: Record<string, Property>): void {
  const { node, form } = dialog;
  for (const field of form.settings) prepareSetting(dialog, field, defaults[field.name] ?? {});
  for (const name of form.credentials)
    dialog.input(name).attr('placeholder', node._(`label.${name}`, { defaultValue: '' }));
  // Settings named simulate… describe the simulator.
  const ofSimulator = form.settings
    .filter(({ name }) => /^simulate./.test(name))
    .map(({ name }) => [name, ['simulate', 'true']] as const);
  for (const [name, [setting, ...values]] of [...Object.entries(form.shownWhen), ...ofSimulator]) {
    const row = dialog.input(name).closest('.form-row');
    const matters = (): boolean =>
      values.some((value) => value === dialog.value(setting)) || isFromEnvironment(dialog.value(setting));
    dialog.watch(row, matters, () => row.toggle(matters()));
  }
}
