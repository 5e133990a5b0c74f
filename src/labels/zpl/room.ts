/** Whether a barcode stays on the label. Only its width is known: `^LL` says nothing of labels with gaps. */
import type { Encoded } from '../model';
import type { Code } from './codes/dialect';
import type { Field } from './format';

/** The dots between its start and the label's right edge. */
export function roomFor({ at }: Field, { symbology }: Code, width = Infinity): number {
  const isAcross =
    at.turn === 0 || (at.origin === 'corner' && (at.turn === 180 || symbology === 'datamatrix'));
  return isAcross && !at.alignsRight ? width - at.x : Infinity;
}

/** In dots, at the least. */
export function widthOf(encoded: Encoded, code: Code): number {
  return Math.round(code.module * (code.dialect.widthOf?.(encoded, code) ?? 0));
}
