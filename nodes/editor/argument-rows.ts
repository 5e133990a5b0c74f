import type { Dialog } from './dialog';
import { offerVariable } from './environment';
import { addPicker } from './picker';
import type { EditorNode, FormField } from './types';
import { describeProblem, isFromEnvironment, labelOf, nameOptions, showProblems, textOf } from './validation';
import { choose, formRow, nameTypedInput } from './widgets';

function hintOf(node: EditorNode, field: FormField): string {
  if (field.section === 'part')
    return node._(`label.${field.name}`, { defaultValue: node._('label.unchanged') });
  if (field.isFormOnly)
    return field.default === undefined
      ? node._('label.automatic')
      : node._('label.usual', { value: String(field.default) });
  return field.default === undefined || field.default === ''
    ? node._('label.optional')
    : node._('label.default', { value: String(field.default) });
}

function createInput(node: EditorNode, field: FormField, value: string): JQuery {
  const { control } = field;
  const hint = hintOf(node, field);
  if (control.kind === 'lines')
    return $('<textarea>', { rows: 8, placeholder: hint, spellcheck: false }).val(value);
  if (control.kind !== 'choice' && control.kind !== 'flag')
    return $('<input>', { type: 'text', placeholder: hint }).attr('autocomplete', 'off').val(value);
  const options = control.kind === 'flag' ? ['true', 'false'] : control.options;
  const select = $('<select>')
    .append($('<option>', { value: '', text: hint }))
    .append(options.map((option) => $('<option>', { value: option, text: option })));
  choose(nameOptions(node, field, select), isFromEnvironment(value) ? '' : value);
  return select;
}

function addRow(
  dialog: Dialog,
  container: JQuery,
  field: FormField,
  saved: unknown,
  store: (typed: string) => void,
): void {
  const { node } = dialog;
  const id = `markline-arg-${field.name}`;
  const input = createInput(node, field, textOf(saved));
  const row = formRow(id, labelOf(node, field), input).appendTo(container);
  const typed = (): string => textOf(row.find(`#${id}`).val());
  let last = textOf(saved);
  // What was not edited keeps its saved form, such as a number.
  row.on('input change', () => {
    if (last !== (last = typed())) store(last);
  });
  if (input.is('select')) offerVariable(node._, input, saved);
  if (field.picks) addPicker(dialog, input, field.picks, labelOf(node, field));
  if (field.control.kind === 'json') {
    input.typedInput({ types: ['json'] });
    nameTypedInput(row, labelOf(node, field));
  }
  showProblems(input, () => describeProblem(node, field, typed()));
}

/** The saved value as an object, if it has only these fields. Anything else stays JSON text. */
function asParts(saved: unknown, fields: readonly FormField[]): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(textOf(saved) || '{}');
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
    return Object.keys(value).every((key) => fields.some(({ name }) => name === key))
      ? { ...value }
      : undefined;
  } catch {
    return undefined;
  }
}

/** An argument that is an object gets a row for each of its keys. */
function addParts(
  dialog: Dialog,
  container: JQuery,
  whole: FormField,
  { by, forms }: NonNullable<Dialog['form']['parts']>,
): void {
  const { args } = dialog;
  const rows = $('<div>').appendTo(container);
  const drafts = new Map<string, unknown>();
  let shown = dialog.value(by);
  const show = (): void => {
    drafts.set(shown, args[whole.name]);
    args[whole.name] = drafts.get((shown = dialog.value(by)));
    const fields = forms[shown];
    const values = fields && asParts(args[whole.name], fields);
    rows.empty();
    if (!values) {
      addRow(dialog, rows, whole, args[whole.name], (typed) => (args[whole.name] = typed));
      return;
    }
    for (const field of fields) {
      addRow(dialog, rows, field, values[field.name], (typed) => {
        values[field.name] = typed;
        const given = Object.entries(values).filter(([, value]) => value !== '');
        args[whole.name] = given.length > 0 ? Object.fromEntries(given) : '';
      });
    }
  };
  dialog.watch(rows, () => dialog.value(by), show);
}

/** Fills the container with one row per argument. The dialog's `args` follow what is typed. */
export function showArguments(dialog: Dialog, container: JQuery, fields: readonly FormField[]): void {
  const { args, form } = dialog;
  container.empty();
  for (const field of fields) {
    if (field.name === form.parts?.of) addParts(dialog, container, field, form.parts);
    else addRow(dialog, container, field, args[field.name], (typed) => (args[field.name] = typed));
  }
}

/** What is wrong with a node's saved arguments. */
export function argumentProblems(
  node: EditorNode,
  { parts }: Dialog['form'],
  fields: readonly FormField[],
): string[] {
  const { args = {} } = node;
  const inner = parts?.forms[textOf(args[parts.by])] ?? [];
  const values = (parts && asParts(args[parts.of], inner)) ?? {};
  return [
    ...fields.map((field) => describeProblem(node, field, args[field.name])),
    ...inner.map((field) => describeProblem(node, field, values[field.name])),
  ].flatMap((problem) => problem ?? []);
}
