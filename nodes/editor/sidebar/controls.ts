/** The small forms in a card's details. */

export function panel(title: string, ...content: JQuery[]): JQuery {
  return $('<fieldset>').append($('<legend>', { text: title }), content);
}

export function row(...controls: JQuery[]): JQuery {
  return $('<div>', { class: 'markline-buttons' }).append(controls);
}

export function textBox(name: string): JQuery {
  return $('<input>', { type: 'text', placeholder: name, 'aria-label': name }).attr('autocomplete', 'off');
}

export function list(name: string, options: Readonly<Record<string, string>>): JQuery {
  return $('<select>', { 'aria-label': name }).append(
    Object.entries(options).map(([value, text]) => $('<option>', { value, text })),
  );
}

export const line = (text: string, style = ''): JQuery => $('<div>', { text, class: style });
