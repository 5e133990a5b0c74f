import type { DeviceView } from '../../common/views';
import { translateStatus } from '../statuses';
import type { Translate } from '../types';
import { icon } from '../widgets';
import { pairs, redraw } from './redraw';
import { SimulatorPanel } from './simulator-panel';
import { TracePanel } from './trace-panel';

const ICONS: Record<DeviceView['state'], string> = {
  ok: 'check-circle',
  warning: 'exclamation-triangle',
  error: 'times-circle',
  offline: 'chain-broken',
  connecting: 'circle-o',
  unused: 'circle-o',
};

function supplyBar({ description, percent }: DeviceView['supplies'][number]): readonly [string, JQuery] {
  const meter = $('<meter>', {
    min: 0,
    max: 100,
    low: 10,
    high: 20,
    optimum: 100,
    value: percent,
    'aria-label': description,
  });
  return [
    description,
    $('<span>', { class: 'markline-supply' }).append(
      meter,
      $('<span>', { text: `${Math.round(percent)} %` }),
    ),
  ];
}

function facts(translate: Translate, { state, job, alerts, supplies, queued, rate }: DeviceView): JQuery[] {
  const figures = [
    rate === undefined ? '' : translate('label.rate', { rate }),
    state === 'unused' ? translate('label.unused') : translate('label.queued', { queued }),
  ];
  return [
    ...alerts.map((text) =>
      $('<div>', { class: state === 'warning' ? 'markline-warn' : 'markline-fail', text }),
    ),
    pairs([
      ...(job === undefined ? [] : [[translate('label.job'), job] as const]),
      ...supplies.map(supplyBar),
    ]),
    $('<div>', { class: 'markline-quiet', text: figures.filter(Boolean).join(' · ') }),
  ];
}

/** One device: its condition always, and on demand its simulator and its traffic. */
export class DeviceCard {
  readonly element = $('<section>', { class: 'markline-card' });
  private readonly title = $('<button>', {
    type: 'button',
    class: 'markline-title',
    'aria-expanded': 'false',
  });
  private readonly facts = $('<div>');
  private readonly details = $('<div>', { class: 'markline-details' }).hide();
  private panels?: { simulator: SimulatorPanel; trace: TracePanel };

  constructor(
    private readonly translate: Translate,
    { id, type }: DeviceView,
    refresh: () => void,
  ) {
    this.element.append(this.title, this.facts, this.details);
    this.title.on('click', () => {
      if (!this.panels) {
        const path = `devices/${encodeURIComponent(id)}`;
        this.panels = {
          simulator: new SimulatorPanel(translate, path, type, refresh),
          trace: new TracePanel(translate, path),
        };
        this.details.append(this.panels.simulator.element, this.panels.trace.element);
      }
      this.title.attr('aria-expanded', String(!this.isOpen));
      this.details.toggle(this.isOpen);
      refresh();
    });
  }

  get isOpen(): boolean {
    return this.title.attr('aria-expanded') === 'true';
  }

  async show(view: DeviceView): Promise<void> {
    const { translate } = this;
    const { label, state, activity, simulated, simulator, ...rest } = view;
    const words =
      state === 'ok' && activity ? translateStatus(translate, activity) : translate(`state.${state}`);
    this.element.attr('aria-label', label);
    redraw(this.title, [label, state, words, simulated], () => [
      icon(ICONS[state]).addClass(`markline-state-${state}`),
      $('<b>', { text: label }),
      $('<span>', {
        class: 'markline-quiet',
        text: simulated ? `${words} (${translate('status.simulated')})` : words,
      }),
      icon('angle-right'),
    ]);
    redraw(this.facts, [state, rest], () => facts(translate, view));
    if (this.isOpen)
      await Promise.all([this.panels?.simulator.show(simulator), this.panels?.trace.fetch(label)]);
  }
}
