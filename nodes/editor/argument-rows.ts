import type { EditorNode, FormField } from './types';
import { describeProblem, labelOf, showProblems, textOf } from './validation';

function createInput(node: EditorNode, field: FormField, value: string): JQuery {
  const { control } = field;
  const hint =
    field.default === undefined
      ? node._('label.optional')
      : node._('label.default', { value: String(field.default) });
  if (control.kind === 'lines')
    return $('<textarea>', { rows: 8, placeholder: hint, spellcheck: false }).val(value);
  if (control.kind !== 'choice' && control.kind !== 'flag') {
    return $('<input>', { type: 'text', placeholder: hint }).val(value);
  }
  const options = control.kind === 'flag' ? ['true', 'false'] : control.options;
  // A value that the list lacks, such as ${VARIABLE}, must survive a visit to the dialog.
  const listed = value === '' || options.includes(value) ? options : [...options, value];
  return $('<select>')
    .append($('<option>', { value: '', text: hint }))
    .append(listed.map((option) => $('<option>', { value: option, text: option })))
    .val(value);
}

/** Fills the container with one row per argument. `values` follows what is typed. */
export function showArguments(
  node: EditorNode,
  container: JQuery,
  fields: readonly FormField[],
  values: Record<string, unknown>,
): void {
  container.empty();
  for (const field of fields) {
    const id = `markline-arg-${field.name}`;
    const input = createInput(node, field, textOf(values[field.name])).attr('id', id);
    const label = $('<label>', { for: id, text: labelOf(node, field) });
    $('<div>', { class: 'form-row' }).append(label, ' ', input).appendTo(container);
    if (field.control.kind === 'json') input.typedInput({ types: ['json'] });
    input.on('input change', () => (values[field.name] = input.val()));
    showProblems(input, () => describeProblem(node, field, input.val()));
  }
}
