import { deviceProperty, prepareDeviceField } from './device-field';
import { Dialog } from './dialog';
import type { Behaviour, EditorNode, Form } from './types';
import { preselect } from './preselect';
import { prepareSettings, settingDefaults } from './setting-rows';
import { textOf } from './validation';

function splitNames(text: string): string[] {
  return text
    .split(',')
    .map((name) => name.trim())
    .filter((name) => name !== '');
}

function eventsOf({ events = [] }: EditorNode): string[] {
  return typeof events === 'string' ? splitNames(events) : events;
}

function chosenEvents(): string[] {
  const ticked = $('#markline-events input:checked').toArray();
  return [
    ...ticked.map((box) => textOf($(box).val())),
    ...splitNames(textOf($('#markline-other-events').val())),
  ];
}

export function eventForm(form: Form): Behaviour {
  const settings = settingDefaults(form.settings);
  return {
    defaults: {
      name: { value: '' },
      ...(form.deviceTypes.length > 0 && { device: deviceProperty(form, true) }),
      events: { value: [] },
      ...settings,
    },
    onadd() {
      preselect(this, form);
    },
    label() {
      const events = eventsOf(this);
      return (
        this.name || (events.length > 0 && events.length <= 2 ? events.join(', ') : this._('label.node'))
      );
    },
    oneditprepare() {
      const saved = eventsOf(this);
      const rows = form.events.map((event) =>
        $('<label>').append(
          $('<input>', { type: 'checkbox', value: event }).prop('checked', saved.includes(event)),
          $('<code>', { text: event }),
          $('<span>', { text: `${this._(`event.${event}`)}.` }),
        ),
      );
      $('#markline-events').append(rows);
      $('#markline-other-events').val(saved.filter((event) => !form.events.includes(event)).join(', '));
      const update = (): void => {
        const count = chosenEvents().length;
        $('#markline-summary').text(
          count === 0 ? this._('label.allEvents') : this._('label.someEvents', { number: count }),
        );
      };
      $('#markline-events, #markline-other-events').on('input change', update);
      update();
      const dialog = new Dialog(this, form, 'node-input');
      prepareDeviceField(dialog);
      prepareSettings(dialog, settings);
    },
    oneditsave() {
      const chosen = chosenEvents();
      const saved = eventsOf(this);
      // The order does not matter, so another order is no change.
      if (chosen.length !== saved.length || chosen.some((event) => !saved.includes(event)))
        this.events = chosen;
    },
  };
}
