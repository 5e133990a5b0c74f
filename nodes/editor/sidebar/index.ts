/** The Printers tab. It asks the runtime only while it can be seen. */
import type { DeviceView, Overview, PoolView, QueueView } from '../../common/views';
import { ask, problemOf } from '../admin';
import type { Translate } from '../types';
import { textOf } from '../validation';
import type { Card } from './card';
import { DeviceCard } from './device-card';
import { PoolCard } from './pool-card';
import { QueueCard } from './queue-card';
import { isOnActiveTab } from './usage';

interface View {
  readonly id: string;
  readonly label: string;
}
type AnyCard = Pick<Card<View>, 'element' | 'isOpen' | 'has'>;
type Entry = View & { readonly card: AnyCard; readonly shown: Promise<void> | void };

const ID = 'markline';
const EVERY_MS = 1000;
/** A request into a pulled cable fails only after a minute. */
const STALE_MS = 5000;

class PrintersTab {
  readonly content = $('<div>', { class: 'markline-sidebar' });
  private readonly filter = $('<input>', { type: 'search' }).appendTo(this.content);
  private readonly message = $('<p>', { role: 'status' }).appendTo(this.content);
  private readonly list = $('<div>').appendTo(this.content);
  private readonly divider = $('<div>', { class: 'markline-divider' });
  private readonly devices = new Map<string, Card<DeviceView>>();
  private readonly queues = new Map<string, Card<QueueView>>();
  private readonly pools = new Map<string, Card<PoolView>>();
  private entries: Entry[] = [];
  private timer?: number;
  private fading?: number;
  private isAsking = false;

  constructor(private readonly translate: Translate) {
    const name = translate('label.filter');
    this.filter.attr({ placeholder: name, 'aria-label': name }).on('input', () => this.arrange());
    this.divider.text(translate('label.elsewhere'));
    RED.events.on('workspace:change', () => this.arrange());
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
    const open = [...this.devices].flatMap(([id, card]) => (card.isOpen ? id : []));
    try {
      const overview = await ask<Overview>(
        this.translate,
        `overview?open=${encodeURIComponent(open.join())}`,
      );
      this.content.removeClass('markline-stale');
      clearTimeout(this.fading);
      this.fading = setTimeout(() => this.content.addClass('markline-stale'), STALE_MS);
      await this.show(overview);
    } catch (error) {
      this.message.text(problemOf(error));
      this.content.addClass('markline-stale');
    }
  }

  private async show({ devices, queues, pools }: Overview): Promise<void> {
    this.entries = [
      ...this.entriesFor(devices, this.devices, DeviceCard),
      ...this.entriesFor(queues, this.queues, QueueCard),
      ...this.entriesFor(pools, this.pools, PoolCard),
    ];
    this.arrange();
    await Promise.all(this.entries.map(async ({ shown }) => shown));
  }

  /** Keeps a card for each view, and shows the view in it. */
  private entriesFor<Kind extends View>(
    views: readonly Kind[],
    cards: Map<string, Card<Kind>>,
    NewCard: new (translate: Translate, view: Kind, refresh: () => void) => Card<Kind>,
  ): Entry[] {
    const ids = new Set(views.map(({ id }) => id));
    // Everything is gone for a moment during a deploy, and must come back with an upload's outcome still on it.
    for (const [id, card] of cards) if (!ids.has(id)) card.element.detach();
    return views
      .toSorted((first, second) => first.label.localeCompare(second.label))
      .map((view) => {
        const card = cards.get(view.id) ?? new NewCard(this.translate, view, this.refreshNow);
        cards.set(view.id, card);
        return { id: view.id, label: view.label, card, shown: card.show(view) };
      });
  }

  private arrange(): void {
    const { entries, list } = this;
    const words = textOf(this.filter.val()).toLowerCase().split(/\s+/);
    const here = new Set(entries.filter(({ id }) => isOnActiveTab(id)));
    const others = entries.filter((entry) => !here.has(entry));
    const fitting = new Set(entries.filter(({ card }) => card.has(words)));
    for (const entry of entries) entry.card.element.toggle(fitting.has(entry));
    this.divider.toggle(here.size > 0 && others.some((entry) => fitting.has(entry)));
    const key = entries.length === 0 ? 'label.empty' : 'label.noMatch';
    this.message.text(fitting.size === 0 ? this.translate(key) : '');
    const elementOf = ({ card }: Entry): JQuery => card.element;
    let before: JQuery | undefined;
    for (const element of [...[...here].map(elementOf), this.divider, ...others.map(elementOf)]) {
      // Moving a card that is in its place would take the focus from it.
      if (!before && !list.children().first().is(element)) list.prepend(element);
      if (before && !before.next().is(element)) before.after(element);
      before = element;
    }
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
