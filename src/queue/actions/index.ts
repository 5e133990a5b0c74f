import { add } from './add';
import { attention } from './attention';
import { check } from './check';
import { controlActions } from './control';
import { decisionActions } from './decisions';
import { historyActions } from './history';
import { list } from './list';

const { get, ...looks } = historyActions;

/** The actions of `print-job`. */
export const printJob = { add, check, get, list, ...controlActions, attention, ...decisionActions, ...looks };
