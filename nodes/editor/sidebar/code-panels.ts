import type { CodeView } from '../../common/views';
import { ask, download, problemOf, saveAs } from '../admin';
import type { Translate } from '../types';
import { textOf } from '../validation';
import { button } from '../widgets';
import { line, list, panel, row, textBox } from './controls';
import { pairs } from './redraw';

const STATES = ['free', 'claimed', 'printed', 'voided', 'unknown'];

function describeCode(translate: Translate, { code, state, batch, verified, history }: CodeView): JQuery[] {
  if (state === null) return [line(code), line(translate('label.notInPool'), 'markline-fail')];
  const steps = history.map(
    ({ state: step, time, device, reason }) =>
      [
        translate(`code.${step}`),
        [new Date(time).toLocaleString(), device, reason].filter(Boolean).join(' · '),
      ] as const,
  );
  const words = [translate(`code.${state}`), verified ? translate('code.verified') : '', batch];
  return [line(code), $('<b>', { text: words.filter(Boolean).join(' · ') }), pairs(steps)];
}

export function lookupPanel(translate: Translate, path: string): JQuery {
  const input = textBox(translate('label.anyCode'));
  const result = $('<div>', { role: 'status' });
  let latest = 0;
  const look = async (): Promise<void> => {
    const [code, asked] = [textOf(input.val()), ++latest];
    result.empty();
    if (code === '') return;
    const shown = await ask<CodeView>(translate, `${path}/lookup?${$.param({ code })}`).then(
      (found) => describeCode(translate, found),
      (error: unknown) => [line(problemOf(error), 'markline-fail')],
    );
    if (asked === latest) result.append(shown);
  };
  input.on('keydown', ({ key }) => {
    if (key !== 'Enter') return;
    // A hand scanner's next code then takes this one's place.
    input.trigger('select');
    void look();
  });
  return panel(
    translate('label.lookup'),
    row(
      input,
      button(translate('button.lookup'), () => void look()),
    ),
    result,
  );
}

export function exportPanel(translate: Translate, path: string, poolName: () => string): JQuery {
  const states = Object.fromEntries(STATES.map((state) => [state, translate(`code.${state}`)]));
  const state = list(translate('label.state'), { '': translate('label.allStates'), ...states });
  const batch = textBox(translate('label.batch'));
  const result = $('<div>', { role: 'status' });
  const fetchAs = async (format: string): Promise<void> => {
    const choice = { batch: textOf(batch.val()), state: textOf(state.val()) };
    const name = `${[poolName(), ...Object.values(choice)].filter(Boolean).join(' ')}.${format}`;
    const show = (bytes: number): JQuery => result.text(`${(bytes / 1e6).toFixed(1)} MB…`);
    buttons.prop('disabled', true);
    show(0);
    try {
      saveAs(name, await download(translate, `${path}/export?${$.param({ ...choice, format })}`, show));
      result.text(name);
    } catch (error) {
      result.empty().append(line(problemOf(error), 'markline-fail'));
    }
    buttons.prop('disabled', false);
  };
  const buttons = button('CSV', () => void fetchAs('csv')).add(button('JSON', () => void fetchAs('json')));
  return panel(translate('label.export'), row(state, batch), row(buttons), result);
}
