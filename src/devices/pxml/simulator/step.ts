import type { Print } from '../../../labels/model';

/** What the print data asks of the engine, in order. */
export type Step =
  | { readonly kind: 'jobStart' | 'jobEnd'; readonly id: string }
  | { readonly kind: 'label'; readonly print: Print; copies: number }
  | { readonly kind: 'error'; readonly error: number }
  | { readonly kind: 'protocol'; readonly protocol: string };
