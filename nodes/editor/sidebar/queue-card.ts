import type { JobRow, QueueView } from '../../common/views';
import { ask, problemOf } from '../admin';
import { translateStatus } from '../statuses';
import type { Translate } from '../types';
import { Card } from './card';
import { redraw } from './redraw';

const LEVELS: Readonly<Record<string, string>> = { green: 'ok', yellow: 'warning', red: 'error' };

function showJob(translate: Translate, { id, key, state, paused, total, labels, printer }: JobRow): JQuery {
  const { printed, failed, unknown } = labels;
  const figures = [
    translate('label.printedOf', { printed, total }),
    failed > 0 && translate('label.failed', { failed }),
    unknown > 0 && translate('label.unknown', { unknown }),
    printer,
  ];
  return $('<div>').append(
    $('<div>', { class: 'markline-split' }).append(
      $('<b>', { text: key === null ? id : `${id} · ${key}` }),
      $('<span>', {
        class: state === 'attention' ? 'markline-fail' : 'markline-quiet',
        text: translateStatus(translate, paused ? 'paused' : state),
      }),
    ),
    $('<div>', { class: 'markline-quiet', text: figures.filter(Boolean).join(' · ') }),
  );
}

/** A print queue: how it stands, and on demand its jobs. */
export class QueueCard extends Card<QueueView> {
  private readonly jobs: JQuery;
  private isAsking = false;

  constructor(
    private readonly translate: Translate,
    _view: QueueView,
    refresh: () => void,
  ) {
    super(refresh);
    this.jobs = $('<div>', {
      class: 'markline-list',
      role: 'group',
      tabindex: 0,
      'aria-label': translate('label.jobs'),
    });
  }

  show({ id, label, status: { fill = '', text = '' }, problem }: QueueView): void {
    const { translate } = this;
    this.showTitle(label, 'list-ol', LEVELS[fill] ?? 'unused', translateStatus(translate, text));
    redraw(this.facts, problem, () => [
      ...(problem === undefined ? [] : [$('<div>', { class: 'markline-fail', text: problemOf(problem) })]),
      $('<div>', { class: 'markline-quiet', text: translate('label.queue') }),
    ]);
    // A store that is away must not hold up the other cards.
    if (this.isOpen && !this.isAsking) void this.fetch(id);
  }

  protected buildDetails(): JQuery[] {
    return [this.jobs];
  }

  private async fetch(id: string): Promise<void> {
    const { translate } = this;
    this.isAsking = true;
    const jobs = await ask<JobRow[]>(translate, `queues/${encodeURIComponent(id)}/jobs`).catch(problemOf);
    this.isAsking = false;
    redraw(this.jobs, jobs, () =>
      typeof jobs === 'string'
        ? [$('<div>', { class: 'markline-fail', text: jobs })]
        : jobs.length === 0
          ? [$('<div>', { class: 'markline-quiet', text: translate('label.noJobs') })]
          : jobs.map((job) => showJob(translate, job)),
    );
  }
}
