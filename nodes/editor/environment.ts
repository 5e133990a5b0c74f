import type { Translate } from './types';
import { isFromEnvironment, textOf } from './validation';
import { beside, button, icon } from './widgets';

/**
 * Lets a list or a box give way to `${VARIABLE}`. The text box then takes over the input's id, by which
 * Node-RED and the label find it.
 */
export function offerVariable(translate: Translate, input: JQuery, saved: unknown): void {
  const id = input.attr('id') ?? '';
  const text = $('<input>', { type: 'text', class: 'markline-variable' }).val(
    isFromEnvironment(saved) ? textOf(saved) : '${NAME}',
  );
  const use = (isVariable: boolean): JQuery => {
    const [shown, hidden] = isVariable ? [text, input] : [input, text];
    hidden.removeAttr('id').hide();
    toggle.attr('aria-pressed', String(isVariable)).toggleClass('selected', isVariable);
    return shown.attr('id', id).show();
  };
  const name = translate('label.variable');
  const toggle = button('', () =>
    use(toggle.attr('aria-pressed') !== 'true')
      .trigger('change')
      .trigger('focus'),
  )
    .addClass('markline-small toggle')
    .attr({ title: name, 'aria-label': name })
    .append(icon('dollar'));
  beside(input, text);
  beside(input, toggle);
  use(isFromEnvironment(saved));
}
