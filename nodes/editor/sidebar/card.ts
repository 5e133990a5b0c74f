import { icon } from '../widgets';
import { redraw } from './redraw';

/** What devices, pools and queues share: a title that opens the details, and the facts that always show. */
export abstract class Card<View extends { readonly label: string }> {
  readonly element = $('<section>', { class: 'markline-card' });
  protected readonly facts = $('<div>');
  protected readonly details = $('<div>', { class: 'markline-details' }).hide();
  private readonly title = $('<button>', {
    type: 'button',
    class: 'markline-title',
    'aria-expanded': 'false',
  });

  constructor(refresh: () => void) {
    this.element.append(this.title, this.facts, this.details);
    this.title.on('click', () => {
      if (this.details.is(':empty')) this.details.append(this.buildDetails());
      this.title.attr('aria-expanded', String(!this.isOpen));
      this.details.toggle(this.isOpen);
      refresh();
    });
  }

  get isOpen(): boolean {
    return this.title.attr('aria-expanded') === 'true';
  }

  /** Whether it has each of these words, which are in lower case. A state counts from its start, or "connected" would find its opposite. */
  has(words: readonly string[]): boolean {
    const text = this.title.children('b').add(this.facts).text().toLowerCase();
    const state = this.title
      .children('span')
      .text()
      .toLowerCase()
      .split(/[\s(]+/);
    return words.every((word) => text.includes(word) || state.some((part) => part.startsWith(word)));
  }

  abstract show(view: View): Promise<void> | void;

  protected abstract buildDetails(): JQuery[];

  protected showTitle(label: string, symbol: string, level: string, words: string): void {
    this.element.attr('aria-label', label);
    redraw(this.title, [label, symbol, level, words], () => [
      icon(symbol).addClass(`markline-state-${level}`),
      $('<b>', { text: label }),
      $('<span>', { class: 'markline-quiet', text: words }),
      icon('angle-right'),
    ]);
  }
}
