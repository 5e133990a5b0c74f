import { NO_CONFIG } from '../../editor/dialog';
import { EXTRAS } from '../../editor/extras';
import { labelOf } from '../../editor/validation';
import { formRow } from '../../editor/widgets';

/** The node has a field for each make, and takes one. */
EXTRAS.dialogs.set('wims-subunits', {
  prepare(dialog) {
    const { node, form } = dialog;
    const makes = form.settings.filter(({ control }) => control.kind === 'config');
    const rowOf = (name: string): JQuery => dialog.input(name).closest('.form-row');
    const select = $('<select>')
      .append(makes.map((make) => $('<option>', { value: make.name, text: labelOf(node, make) })))
      .append($('<option>', { value: '', text: node._('label.deviceFromMessage') }))
      .val(makes.find(({ name }) => Reflect.get(node, name))?.name ?? '');
    rowOf('name').after(formRow('markline-make', node._('field.make'), select));
    for (const { name } of makes) {
      rowOf(name).find('label').text(node._('field.device'));
      dialog.watch(
        select,
        () => select.val(),
        () => rowOf(name).toggle(select.val() === name),
      );
    }
    return () => {
      for (const { name } of makes) if (select.val() !== name) dialog.input(name).val(NO_CONFIG);
    };
  },
});
