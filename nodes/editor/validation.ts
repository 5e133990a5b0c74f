import type { EditorNode, FormField, Translate } from './types';

const ENVIRONMENT_VARIABLE = /^\$\{[^}]+\}$/;

export function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function isFromEnvironment(value: unknown): boolean {
  return typeof value === 'string' && ENVIRONMENT_VARIABLE.test(value);
}

/** What is wrong with a value, if anything. An empty one takes its default. */
function findProblem({ name, control }: FormField, value: unknown, translate: Translate): string | undefined {
  const text = textOf(value);
  if (text === '' || isFromEnvironment(text)) return undefined;
  switch (control.kind) {
    case 'number': {
      const number = /^\s*[-+]?[\d.]+\s*$/.test(text) ? Number(text) : NaN;
      const fits =
        number >= control.min && number <= control.max && (!control.whole || Number.isInteger(number));
      return fits ? undefined : translate(control.whole ? 'problem.wholeNumber' : 'problem.number', control);
    }
    case 'text':
      return control.pattern === undefined || new RegExp(control.pattern).test(text)
        ? undefined
        : translate(`rule.${name}`, { defaultValue: control.rule });
    case 'choice':
      if (control.others !== undefined && new RegExp(control.others, 'i').test(text)) return undefined;
      return control.options.some((option) => option.toLowerCase() === text.toLowerCase())
        ? undefined
        : translate('problem.choice', { options: control.options.join(', ') });
    case 'flag':
      return /^(true|false|0|1)$/i.test(text) ? undefined : translate('problem.flag');
    case 'json':
      return isJson(text) ? undefined : translate('problem.json');
    default:
      return undefined;
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export function labelOf(node: EditorNode, { name, section }: FormField): string {
  const words = name.replace(/[A-Z]+/g, (letters) => ` ${letters.toLowerCase()}`);
  return node._(`${section}.${name}`, { defaultValue: words.charAt(0).toUpperCase() + words.slice(1) });
}

/** Gives a list's options the words that the catalogue has for them. */
export function nameOptions(node: EditorNode, { name, control }: FormField, select: JQuery): JQuery {
  for (const option of select.find('option')) {
    const { value } = option;
    const key = control.kind === 'flag' ? `option.${value}` : `option.${name} ${value}`;
    if (value !== '') Object.assign(option, { value, text: node._(key, { defaultValue: value }) });
  }
  return select;
}

export function describeProblem(node: EditorNode, field: FormField, value: unknown): string | undefined {
  const problem = findProblem(field, value, node._);
  return problem === undefined ? undefined : `${labelOf(node, field)} ${problem}`;
}

/** Says under an input what is wrong with it, as it is typed. */
export function showProblems(input: JQuery, find: () => string | undefined): void {
  const note = $('<div>', { class: 'markline-problem', role: 'alert' }).appendTo(input.closest('.form-row'));
  const update = (): void => {
    const problem = find();
    note.text(problem ?? '').toggle(problem !== undefined);
    input
      .toggleClass('input-error', problem !== undefined)
      .attr('aria-invalid', String(problem !== undefined));
  };
  // The row, since a variable's box may take the input's place.
  input.closest('.form-row').on('input change', update);
  update();
}
