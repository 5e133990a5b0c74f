import type { DeviceView } from '../../common/views';
import { translateStatus } from '../statuses';
import type { Translate } from '../types';
import { Card } from './card';
import { LogPanel } from './log-panel';
import { pairs, redraw } from './redraw';
import { SimulatorPanel } from './simulator-panel';
import { TracePanel } from './trace-panel';

const ICONS: Record<DeviceView['state'], string> = {
  ok: 'check-circle',
  warning: 'exclamation-triangle',
  error: 'times-circle',
  offline: 'chain-broken',
  connecting: 'circle-o',
  unknown: 'question-circle',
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

function facts(translate: Translate, view: DeviceView): JQuery[] {
  const { label, make, address, state, job, alerts, advice, supplies, queued, rate } = view;
  const figures = [
    make,
    address === label ? '' : address,
    rate === undefined ? '' : translate('label.rate', { rate }),
    state === 'unused' ? translate('label.unused') : translate('label.queued', { queued }),
  ];
  return [
    ...alerts.map((text) =>
      $('<div>', {
        class: state === 'warning' || state === 'unknown' ? 'markline-warn' : 'markline-fail',
        text,
      }),
    ),
    ...(advice === undefined ? [] : [$('<div>', { text: advice })]),
    pairs([
      ...(job === undefined ? [] : [[translate('label.job'), job] as const]),
      ...supplies.map(supplyBar),
    ]),
    $('<div>', { class: 'markline-quiet', text: figures.filter(Boolean).join(' · ') }),
  ];
}

/** One device: its condition always, and on demand its simulator, its log and its traffic. */
export class DeviceCard extends Card<DeviceView> {
  private readonly simulator: SimulatorPanel;
  private readonly log: LogPanel;
  private readonly trace: TracePanel;

  constructor(
    private readonly translate: Translate,
    { id, type }: DeviceView,
    refresh: () => void,
  ) {
    super(refresh);
    const path = `devices/${encodeURIComponent(id)}`;
    this.simulator = new SimulatorPanel(translate, path, type, refresh);
    this.log = new LogPanel(translate, path);
    this.trace = new TracePanel(translate, path, this.log.toggle);
  }

  async show(view: DeviceView): Promise<void> {
    const { translate } = this;
    const { label, state, activity, simulated, simulator, ...rest } = view;
    const words =
      state === 'ok' && activity ? translateStatus(translate, activity) : translate(`state.${state}`);
    this.showTitle(
      label,
      ICONS[state],
      state,
      simulated ? `${words} (${translate('status.simulated')})` : words,
    );
    redraw(this.facts, [label, state, rest], () => facts(translate, view));
    if (this.isOpen)
      await Promise.all([this.simulator.show(simulator), this.log.fetch(), this.trace.fetch(label)]);
  }

  protected buildDetails(): JQuery[] {
    return [this.simulator.element, this.trace.element, this.log.element];
  }
}
