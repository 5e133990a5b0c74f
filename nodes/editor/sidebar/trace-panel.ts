import type { TraceView } from '../../common/views';
import { ask, saveAs } from '../admin';
import type { Translate } from '../types';
import { button } from '../widgets';

type Line = TraceView['lines'][number];

const MAX_KEPT_LINES = 5000;
const MAX_SHOWN_LINES = 200;
const MAX_SHOWN_LENGTH = 600;
const ARROWS: Readonly<Record<string, string>> = { sent: '→', received: '←' };

function showLine({ time, port, event, text, base64, note }: Line): JQuery {
  const head = [
    new Date(time).toLocaleTimeString(),
    port === 'main' ? '' : port,
    ARROWS[event] ?? event,
    note,
  ];
  const content =
    text?.replace(/[\0-\x08\x0b-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0))) ??
    base64 ??
    '';
  return $('<div>', { class: event === 'sent' ? 'markline-sent' : '' }).append(
    $('<b>', { text: `${head.filter(Boolean).join(' ')} ` }),
    $('<span>', {
      text: content.length > MAX_SHOWN_LENGTH ? `${content.slice(0, MAX_SHOWN_LENGTH)}…` : content,
    }),
  );
}

/** A device's traffic as it happens. */
export class TracePanel {
  readonly element = $('<div>');
  private readonly toggle: JQuery;
  private readonly save: JQuery;
  private readonly view: JQuery;
  private lines: Line[] = [];
  private isRunning = false;
  private next?: number;
  private label = '';

  constructor(
    private readonly translate: Translate,
    private readonly path: string,
    /** A button that shares the row. */
    beside: JQuery,
  ) {
    this.view = $('<div>', {
      class: 'markline-trace',
      role: 'log',
      'aria-live': 'off',
      tabindex: 0,
      'aria-label': translate('button.trace'),
    }).hide();
    this.save = button(translate('button.save'), () => this.download()).hide();
    this.toggle = button(translate('button.trace'), () => {
      this.isRunning = !this.isRunning;
      this.toggle.text(translate(this.isRunning ? 'button.pause' : 'button.resume'));
      this.view.add(this.save).show();
      void this.fetch(this.label).catch(() => undefined);
    });
    this.element.append(
      $('<div>', { class: 'markline-buttons' }).append(beside, this.toggle, this.save),
      this.view,
    );
  }

  async fetch(label: string): Promise<void> {
    this.label = label;
    const from = this.next;
    if (!this.isRunning) return;
    const answer = await ask<TraceView>(
      this.translate,
      `${this.path}/trace${from === undefined ? '' : `?from=${from}`}`,
    );
    this.take(answer, from);
  }

  private take({ lines, next, skipped }: TraceView, from: number | undefined): void {
    if (!this.isRunning || from !== this.next) return;
    this.next = next;
    const gap = {
      time: lines[0]?.time ?? new Date().toISOString(),
      port: 'main',
      event: 'gap',
      note: this.translate('label.skipped'),
    };
    const added = skipped > 0 ? [gap, ...lines] : lines;
    if (added.length === 0) return;
    this.lines = [...this.lines, ...added].slice(-MAX_KEPT_LINES);
    this.view.append(added.map(showLine)).children().slice(0, -MAX_SHOWN_LINES).remove();
    this.view.scrollTop(Number(this.view.prop('scrollHeight')));
  }

  private download(): void {
    saveAs(`${this.label}.jsonl`, new Blob(this.lines.map((line) => `${JSON.stringify(line)}\n`)));
  }
}
