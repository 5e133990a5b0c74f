import type { LogRow } from '../../common/views';
import { ask, problemOf } from '../admin';
import type { Translate } from '../types';
import { button } from '../widgets';
import { redraw } from './redraw';

/** The log is read from a file, so not with each look at the devices. */
const EVERY_MS = 3000;

function showEntry(translate: Translate, { time, kind, level, text, count }: LogRow): JQuery {
  const isBad = ['fault', 'failure', 'disconnected'].includes(kind);
  return $('<div>').append(
    $('<div>', {
      class: isBad ? (level === 'warning' ? 'markline-warn' : 'markline-fail') : 'markline-quiet',
      text: `${new Date(time).toLocaleString()} · ${translate(`log.${kind}`)}${count > 1 ? ` · ${count}×` : ''}`,
    }),
    $('<div>', { text }),
  );
}

/** A device's latest connections, faults and failed messages. */
export class LogPanel {
  readonly element: JQuery;
  readonly toggle: JQuery;
  private dueAt = Infinity;

  constructor(
    private readonly translate: Translate,
    private readonly path: string,
  ) {
    const name = translate('button.log');
    this.element = $('<div>', {
      class: 'markline-list',
      role: 'group',
      tabindex: 0,
      'aria-label': name,
    }).hide();
    this.toggle = button(name, () => {
      const isOn = this.toggle.attr('aria-pressed') !== 'true';
      this.toggle.attr('aria-pressed', String(isOn)).toggleClass('selected', isOn);
      this.element.toggle(isOn);
      this.dueAt = isOn ? 0 : Infinity;
      void this.fetch();
    })
      .addClass('toggle')
      .attr('aria-pressed', 'false');
  }

  async fetch(): Promise<void> {
    if (Date.now() < this.dueAt) return;
    this.dueAt = Date.now() + EVERY_MS;
    const { translate } = this;
    const entries = await ask<LogRow[]>(translate, `${this.path}/log`).catch(problemOf);
    redraw(this.element, entries, () =>
      typeof entries === 'string'
        ? [$('<div>', { class: 'markline-fail', text: entries })]
        : entries.length === 0
          ? [$('<div>', { class: 'markline-quiet', text: translate('label.noEntries') })]
          : entries.map((entry) => showEntry(translate, entry)),
    );
  }
}
