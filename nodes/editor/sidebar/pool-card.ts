import type { PoolView } from '../../common/views';
import type { Translate } from '../types';
import { Card } from './card';
import { exportPanel, lookupPanel } from './code-panels';
import { pairs, redraw } from './redraw';
import { UploadPanel } from './upload-panel';

/** A code pool: its counts, and on demand lookup, upload and export. */
export class PoolCard extends Card<PoolView> {
  private readonly path: string;
  private readonly upload: UploadPanel;

  constructor(
    private readonly translate: Translate,
    private view: PoolView,
    refresh: () => void,
  ) {
    super(refresh);
    this.path = `pools/${encodeURIComponent(view.id)}`;
    this.upload = new UploadPanel(translate, this.path);
    this.element.addClass('markline-pool');
  }

  show(view: PoolView): void {
    const { translate } = this;
    const { label, counts = {}, open, problem, importing } = (this.view = view);
    const rows = Object.entries(counts).map(
      ([state, count]) => [translate(`code.${state}`), count.toLocaleString()] as const,
    );
    this.showTitle(label, 'barcode', problem === undefined ? 'unused' : 'error', translate('label.pool'));
    redraw(this.facts, [rows, open, problem], () => [
      ...(problem === undefined ? [] : [$('<div>', { class: 'markline-fail', text: problem })]),
      pairs(rows),
      ...(open
        ? [
            $('<div>', {
              class: 'markline-warn',
              text: `${translate('label.leftOpen', { number: open.count })} ${new Date(open.since).toLocaleString()}`,
            }),
          ]
        : []),
    ]);
    this.upload.follow(importing);
  }

  protected buildDetails(): JQuery[] {
    const { translate, path } = this;
    const guarded = [this.upload.element, exportPanel(translate, path, () => this.view.label)];
    for (const panel of guarded) panel.prop('disabled', !RED.user.hasPermission('markline.write'));
    return [lookupPanel(translate, path), ...guarded];
  }
}
