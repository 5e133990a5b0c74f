import type { Dialog } from './dialog';
import { button } from './widgets';

/** Something to print for an empty form. */
export function offerExamples({ node }: Dialog, area: JQuery, examples: Record<string, string>): void {
  const buttons = Object.entries(examples).map(([kind, text]) =>
    button(node._('label.example', { kind }), () => area.val(text).trigger('change').trigger('focus')),
  );
  const offer = $('<div>', { class: 'markline-note' }).append(buttons).appendTo(area.closest('.form-row'));
  const update = (): JQuery => offer.toggle(area.val() === '');
  area.on('input change', update);
  update();
}
