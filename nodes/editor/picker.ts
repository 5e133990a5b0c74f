import type { Pick } from '../../src/family/picks';
import { problemOf } from './admin';
import type { Dialog } from './dialog';
import { EXTRAS } from './extras';
import { isFromEnvironment, textOf } from './validation';
import { beside, noteUnder } from './widgets';

/** Shows a list of the chosen device, anew when that changes. Without one it says why in `note`. */
export function followPicks(dialog: Dialog, list: string, note: JQuery, show: (picks: Pick[]) => void): void {
  const translate = dialog.node._;
  const { narrowedBy = [], whenEmpty = 'label.noPicks' } = EXTRAS.lists.get(list) ?? {};
  const given = (): Record<string, string> => {
    const values = narrowedBy.map((name): [string, string] => [name, dialog.value(name)]);
    return Object.fromEntries(values.filter(([, value]) => !isFromEnvironment(value)));
  };
  let latest = 0;
  const load = async (): Promise<void> => {
    const turn = ++latest;
    const finish = (picks: Pick[], text: string): void => {
      if (turn !== latest) return;
      note.text(text);
      show(picks);
    };
    finish([], dialog.device ? translate('label.asking') : '');
    try {
      const picks = dialog.device && (await dialog.picks(list, given()));
      if (picks) finish(picks, picks.length > 0 ? '' : translate(whenEmpty));
    } catch (error) {
      finish([], `${translate('label.typeIt')} ${problemOf(error)}`);
    }
  };
  dialog.watch(
    note,
    () => [dialog.deviceDraft, given()],
    () => void load(),
  );
}

/** A list beside a text box. The box keeps working without the device. */
export function addPicker(dialog: Dialog, input: JQuery, list: string, label: string): void {
  const name = dialog.node._('label.pick', { field: label });
  const select = $('<select>', { class: 'markline-picker', title: name, 'aria-label': name });
  const note = noteUnder(input);
  beside(input, select);
  select.on('change', () => input.val(textOf(select.val())).trigger('change'));
  input.on('input', () => select.val(textOf(input.val())));
  if (EXTRAS.lists.get(list)?.isQuiet) note.hide();
  followPicks(dialog, list, note, (picks) => {
    const options = picks.map(({ value, detail }) =>
      $('<option>', { value, text: detail ? `${value} (${detail})` : value }),
    );
    select
      .empty()
      .append(options)
      .prop('disabled', picks.length === 0)
      .val(textOf(input.val()));
  });
}
