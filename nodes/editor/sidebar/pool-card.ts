import type { PoolView } from '../../common/views';
import type { Translate } from '../types';
import { icon } from '../widgets';
import { pairs } from './redraw';

export function poolCard(translate: Translate, { label, counts = {}, open, problem }: PoolView): JQuery {
  const rows = Object.entries(counts).map(
    ([state, count]) => [translate(`code.${state}`), count.toLocaleString()] as const,
  );
  return $('<section>', { class: 'markline-card markline-pool', 'aria-label': label }).append(
    $('<div>', { class: 'markline-title' }).append(icon('barcode'), $('<b>', { text: label })),
    problem === undefined ? [] : $('<div>', { class: 'markline-fail', text: problem }),
    pairs(rows),
    open
      ? $('<div>', {
          class: 'markline-warn',
          text: `${translate('label.leftOpen', { number: open.count })} ${new Date(open.since).toLocaleString()}`,
        })
      : [],
  );
}
