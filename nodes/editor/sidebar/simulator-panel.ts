import type { SimulatorView } from '../../common/views';
import { ask, problemOf } from '../admin';
import { EXTRAS, type SimulatorExtra } from '../extras';
import type { Translate } from '../types';
import { button } from '../widgets';
import { pairs, redraw } from './redraw';

/** What a simulated device last printed and shows, and the buttons that operate it. */
export class SimulatorPanel {
  readonly element = $('<div>').hide();
  private readonly output = $('<div>');
  private readonly contents = $('<div>');
  private readonly paper = $('<div>', { class: 'markline-roll' });
  private readonly problem = $('<div>', { class: 'markline-fail', role: 'alert' });
  private readonly fault = button('', () => this.operate(this.view?.faulted ? 'clearFault' : 'fault'));
  private readonly cable = button('', () => this.operate(this.view?.plugged ? 'unplug' : 'plug'));
  private readonly extra?: SimulatorExtra;
  private view?: SimulatorView;

  constructor(
    private readonly translate: Translate,
    private readonly path: string,
    type: string,
    private readonly refresh: () => void,
  ) {
    this.extra = EXTRAS.simulators.get(type);
  }

  private build(own: readonly string[]): void {
    const { translate, extra } = this;
    const plain = (action: string): JQuery =>
      button(translate(`button.${action}`), () => this.operate(action));
    const buttons = $('<div>', { class: 'markline-buttons' }).append(
      extra?.controls ? [] : own.map(plain),
      this.fault,
      this.cable,
      plain('powerCycle'),
      extra?.controls?.(translate, (action, input) => this.operate(action, input)) ?? [],
    );
    buttons.find('button').prop('disabled', !RED.user.hasPermission('markline.write'));
    this.element.append(buttons, this.problem, this.output, this.paper, this.contents);
  }

  async show(view: SimulatorView | undefined): Promise<void> {
    const { translate } = this;
    const isNewPrint = view?.printCount !== this.view?.printCount || view?.run !== this.view?.run;
    this.view = view;
    this.element.toggle(view !== undefined);
    if (!view) return;
    if (this.element.is(':empty')) this.build(view.buttons);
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
        ? [$('<div>', { class: 'markline-quiet', text: translate('label.lastLabel') })]
        : []),
    ]);
    redraw(this.contents, label, () => (label.length > 0 ? [pairs(label).addClass('markline-label')] : []));
    if (!this.extra || !isNewPrint) return;
    const picture = await this.extra.picture(translate, this.path);
    const isLatest = view.printCount === this.view?.printCount && view.run === this.view.run;
    if (isLatest) this.paper.empty().append(picture ?? []);
  }

  private operate(action: string, input: object = {}): void {
    this.problem.text('');
    ask(this.translate, `${this.path}/simulator/${action}`, input).then(this.refresh, (error: unknown) =>
      this.problem.text(problemOf(error)),
    );
  }
}
