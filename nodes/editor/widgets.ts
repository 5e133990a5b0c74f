export function button(text: string, onClick: () => void): JQuery {
  return $('<button>', { type: 'button', class: 'red-ui-button', text }).on('click', onClick);
}

export function icon(name: string): JQuery {
  return $('<i>', { class: `fa fa-${name}`, 'aria-hidden': 'true' });
}

/** Puts a control at the input's right, within the input's width. */
export function beside(input: JQuery, control: JQuery): void {
  if (!input.parent().is('.markline-control, .markline-box')) input.wrap('<span class="markline-control">');
  input.parent().append(control);
}

export function formRow(id: string, label: string, input: JQuery): JQuery {
  return $('<div>', { class: 'form-row' }).append(
    $('<label>', { for: id, text: label }),
    ' ',
    input.attr('id', id),
  );
}

/** A line under the input, which is read out when it changes. */
export function noteUnder(input: JQuery): JQuery {
  return $('<div>', { class: 'markline-note', role: 'status' }).appendTo(input.closest('.form-row'));
}

/** A value that the list lacks must survive a visit to the dialog. */
export function choose(select: JQuery, value: string): void {
  const options = select.find('option').toArray();
  if (!options.some((option) => option.value === value)) select.append($('<option>', { value, text: value }));
  select.val(value);
}

/** Node-RED puts its own controls in a typed input's place, and they have no names. */
export function nameTypedInput(row: JQuery, name: string): void {
  row.find('.red-ui-typedInput-container').find('input, button').attr('aria-label', name);
}
