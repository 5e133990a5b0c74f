/** The Printers tab. It asks the runtime only while it can be seen. */
import type { Overview } from '../../common/views';
import { ask, problemOf } from '../admin';
import type { Translate } from '../types';
import { DeviceCard } from './device-card';
import { poolCard } from './pool-card';
import { redraw } from './redraw';

const ID = 'markline';
const EVERY_MS = 1000;

class PrintersTab {
  readonly content = $('<div>', { class: 'markline-sidebar' });
  private readonly message = $('<p>', { role: 'status' }).appendTo(this.content);
  private readonly devices = $('<div>').appendTo(this.content);
  private readonly pools = $('<div>').appendTo(this.content);
  private readonly cards = new Map<string, DeviceCard>();
  private timer?: number;
  private isAsking = false;

  constructor(private readonly translate: Translate) {
    const observer = new ResizeObserver(this.refresh);
    for (const element of this.content) observer.observe(element);
    document.addEventListener('visibilitychange', this.refresh);
  }

  private get isVisible(): boolean {
    return !document.hidden && this.content.is(':visible') && (this.content.width() ?? 0) > 0;
  }

  private readonly refresh = (): void => {
    if (this.timer === undefined) this.refreshNow();
  };

  private readonly refreshNow = (): void => {
    if (this.isAsking) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.isVisible) return;
    this.isAsking = true;
    void this.update().finally(() => {
      this.isAsking = false;
      this.timer = setTimeout(this.refreshNow, EVERY_MS);
    });
  };

  private async update(): Promise<void> {
    const open = [...this.cards].flatMap(([id, card]) => (card.isOpen ? id : []));
    try {
      await this.show(
        await ask<Overview>(this.translate, `overview?open=${encodeURIComponent(open.join())}`),
      );
      this.content.removeClass('markline-stale');
    } catch (error) {
      this.message.text(problemOf(error));
      this.content.addClass('markline-stale');
    }
  }

  private async show({ devices, pools }: Overview): Promise<void> {
    this.message.text(devices.length + pools.length === 0 ? this.translate('label.empty') : '');
    for (const [id, card] of this.cards) {
      if (devices.some((device) => device.id === id)) continue;
      card.element.remove();
      this.cards.delete(id);
    }
    const isOnThisTab = (id: string): number =>
      Number(RED.nodes.node(id)?.users.some(({ z }) => z === RED.workspaces.active()) ?? false);
    const sorted = devices.toSorted(
      (first, second) =>
        isOnThisTab(second.id) - isOnThisTab(first.id) || first.label.localeCompare(second.label),
    );
    const updates = sorted.map((view, at) => {
      const card = this.cards.get(view.id) ?? new DeviceCard(this.translate, view, this.refreshNow);
      this.cards.set(view.id, card);
      // Moving a card that is in its place would take the focus from it.
      const inItsPlace = this.devices.children().eq(at);
      if (inItsPlace.length === 0) this.devices.append(card.element);
      else if (!inItsPlace.is(card.element)) inItsPlace.before(card.element);
      return card.show(view);
    });
    redraw(this.pools, pools, () => pools.map((pool) => poolCard(this.translate, pool)));
    await Promise.all(updates);
  }
}

export function sidebar(catalogue: string): { onadd(): void; onremove(): void } {
  const translate: Translate = (key, values) => RED._(`${catalogue}:${key}`, values);
  return {
    onadd() {
      const name = translate('label.title');
      const { content } = new PrintersTab(translate);
      RED.sidebar.addTab({
        id: ID,
        label: name,
        name,
        iconClass: 'fa fa-print',
        content,
        enableOnEdit: true,
        pinned: true,
      });
    },
    onremove: () => RED.sidebar.removeTab(ID),
  };
}
