import type { EditorNode, Form, FormField, Property } from './types';
import { describeProblem, showProblems, textOf } from './validation';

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

/** Shows each setting's own validation in the dialog, and only the settings that matter. */
export function prepareSettings(
  node: EditorNode,
  form: Form,
  defaults: Record<string, Property>,
  prefix: string,
): void {
  const inputOf = (name: string): JQuery => $(`#${prefix}-${name}`);
  for (const { name, control, default: initial } of form.settings) {
    const input = inputOf(name);
    if (control.kind === 'choice') keepChoice(input, textOf(Reflect.get(node, name)) || textOf(initial));
    const validate = defaults[name]?.validate;
    if (!validate || control.kind === 'flag') continue;
    showProblems(input, () => {
      const verdict = validate.call(node, input.val(), {});
      return typeof verdict === 'string' ? verdict : undefined;
    });
  }
  for (const [name, [setting, ...values]] of Object.entries(form.shownWhen)) {
    const update = (): void => {
      const value = textOf(inputOf(setting).val());
      inputOf(name)
        .closest('.form-row')
        .toggle(values.includes(value) || value.startsWith('${'));
    };
    inputOf(setting).on('change', update);
    update();
  }
}

/** A value that the list lacks, such as ${VARIABLE}, must survive a visit to the dialog. */
function keepChoice(select: JQuery, value: string): void {
  const isListed = select
    .find('option')
    .toArray()
    .some((option) => option.value === value);
  if (!isListed) select.append($('<option>', { value, text: value }));
  select.val(value);
}
