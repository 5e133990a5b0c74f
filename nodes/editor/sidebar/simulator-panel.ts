import type { SimulatorView } from '../../common/views';
import { ask, problemOf } from '../admin';
import type { Translate } from '../types';
import { textOf } from '../validation';
import { button } from '../widgets';
import { pairs, redraw } from './redraw';

const OWN_BUTTONS: Readonly<Record<string, string[]>> = {
  'pxml-printer': ['badTag', 'badGrade'],
  'reapi-device': ['trigger'],
};

/** What a simulated device last printed and shows, and the buttons that operate it. */
export class SimulatorPanel {
  readonly element = $('<div>').hide();
  private readonly output = $('<div>');
  private readonly paper = $('<div>', { class: 'markline-roll' });
  private readonly problem = $('<div>', { class: 'markline-fail', role: 'alert' });
  private readonly fault = button('', () => this.operate(this.view?.faulted ? 'clearFault' : 'fault'));
  private readonly cable = button('', () => this.operate(this.view?.plugged ? 'unplug' : 'plug'));
  private view?: SimulatorView;

  constructor(
    private readonly translate: Translate,
    private readonly path: string,
    private readonly type: string,
    private readonly refresh: () => void,
  ) {
    const plain = (action: string): JQuery =>
      button(translate(`button.${action}`), () => this.operate(action));
    const buttons = $('<div>', { class: 'markline-buttons' }).append(
      (OWN_BUTTONS[type] ?? []).map(plain),
      this.fault,
      this.cable,
      plain('powerCycle'),
    );
    if (type === 'epos-printer') {
      const code = $('<input>', {
        type: 'text',
        value: '4006381333931',
        'aria-label': translate('label.code'),
      });
      buttons.append(
        $('<span>').append(
          code,
          button(translate('button.scan'), () => this.operate('scan', { input: textOf(code.val()) })),
        ),
      );
    }
    buttons.find('button').prop('disabled', !RED.user.hasPermission('markline.write'));
    this.element.append(buttons, this.problem, this.output, this.paper);
  }

  async show(view: SimulatorView | undefined): Promise<void> {
    const { translate } = this;
    const isNewPrint = view?.printCount !== this.view?.printCount;
    this.view = view;
    this.element.toggle(view !== undefined);
    if (!view) return;
    const { faulted, plugged, display, label } = view;
    this.fault.text(translate(faulted ? 'button.clearFault' : 'button.fault'));
    this.cable.text(translate(plugged ? 'button.unplug' : 'button.plug'));
    redraw(this.output, [display, label], () => [
      ...(display.length > 0
        ? [
            $('<pre>', {
              class: 'markline-display',
              role: 'group',
              'aria-label': translate('label.display'),
              text: display.join('\n'),
            }),
          ]
        : []),
      ...(label.length > 0
        ? [
            $('<div>', { class: 'markline-quiet', text: translate('label.lastLabel') }),
            pairs(label).addClass('markline-label'),
          ]
        : []),
    ]);
    if (this.type !== 'epos-printer' || !isNewPrint) return;
    const png = await ask<string | null>(translate, `${this.path}/receipt`);
    this.paper.empty();
    if (png)
      this.paper.append(
        $('<img>', {
          class: 'markline-paper',
          src: `data:image/png;base64,${png}`,
          alt: translate('label.receipt'),
        }),
      );
  }

  private operate(action: string, input: object = {}): void {
    this.problem.text('');
    ask(this.translate, `${this.path}/simulator/${action}`, input).then(this.refresh, (error: unknown) =>
      this.problem.text(problemOf(error)),
    );
  }
}
