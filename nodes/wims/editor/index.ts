import { deviceLabel } from '../../editor/device-list';
import { type Dialog, NO_CONFIG } from '../../editor/dialog';
import { EXTRAS } from '../../editor/extras';
import { labelOf, textOf } from '../../editor/validation';
import { beside, button, formRow, icon } from '../../editor/widgets';

/** The node is saved with a field for each make, and takes one. Node-RED's own lists stay, hidden behind a single one. */
function prepare(dialog: Dialog): () => void {
  const { node, form, root } = dialog;
  const makes = form.settings.filter(({ control }) => control.kind === 'config');
  const names = makes.map(({ name }) => name);
  const select = $('<select>');
  const press = (make: string, purpose: string): unknown =>
    root.find(`#node-input-btn-${make}-${purpose}`).trigger('click');
  const option = (value: string, text: string): JQuery => $('<option>', { value, text });
  const valueOf = (make: string): string => dialog.value(make);
  let chosen = names.find((make) => Reflect.get(node, make));
  const edit = button('', () => chosen && press(chosen, 'edit'))
    .addClass('markline-small')
    .attr('aria-label', node._('label.editConfig'))
    .append(icon('pencil'));

  const draw = (): void => {
    const existing = makes.flatMap((make) =>
      dialog
        .input(make.name)
        .find('option')
        .toArray()
        .flatMap(({ value, text }) => {
          const config = RED.nodes.node(value);
          const label = config ? deviceLabel({ ...config, _: node._ }) : text;
          return value === '' || value === NO_CONFIG
            ? []
            : option(`${make.name} ${value}`, `${label}, ${labelOf(node, make)}`);
        }),
    );
    const fresh = makes.map((make) =>
      option(`${make.name} ${NO_CONFIG}`, node._('label.newDevice', { make: labelOf(node, make) })),
    );
    select.empty().append(option('', node._('label.deviceFromMessage')), existing, fresh);
    const id = chosen === undefined ? '' : valueOf(chosen);
    select.val(id === '' ? '' : `${chosen ?? ''} ${id}`);
    edit.prop('disabled', !RED.nodes.node(id));
  };

  select.on('change', () => {
    const [make = '', ...rest] = textOf(select.val()).split(' ');
    const id = rest.join(' ');
    if (id === NO_CONFIG) press(make, 'add');
    else {
      chosen = make || undefined;
      if (chosen) dialog.input(chosen).val(id).trigger('change');
    }
    draw();
  });
  for (const make of names) {
    let before = valueOf(make);
    dialog
      .input(make)
      .closest('.form-row')
      .hide()
      .on('change', () => {
        // A device that has just been made is meant.
        if (before !== (before = valueOf(make)) && before !== '') chosen = make;
        draw();
      });
  }
  dialog
    .input('name')
    .closest('.form-row')
    .after(formRow('markline-device', node._('field.device'), select));
  beside(select, edit);
  draw();
  return () => {
    for (const make of names) if (make !== chosen) dialog.input(make).val(NO_CONFIG);
  };
}

EXTRAS.dialogs.set('wims-subunits', { prepare });
