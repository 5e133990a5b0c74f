/** What one node type's dialog has beyond its declared fields. */
import type { Dialog } from './dialog';
import type { Property } from './types';
import { labelExamples, receiptPreview } from '../epos/editor';
import { makeChoice } from '../wims/editor';
import { mappings } from '../reapi/editor/mappings';

export interface Extra {
  readonly defaults?: Record<string, Property>;
  /** Returns what is to be done when the dialog is saved. */
  prepare(dialog: Dialog): (() => void) | undefined;
}

export const EXTRAS: Readonly<Record<string, Extra>> = {
  'epos-print': receiptPreview,
  'pxml-print': labelExamples,
  'reapi-label-content': mappings,
  'wims-subunits': makeChoice,
};
