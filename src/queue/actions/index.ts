import { add } from './add';
import { controlActions } from './control';
import { decisionActions } from './decisions';
import { historyActions } from './history';
import { list } from './list';

const { get, ...looks } = historyActions;

/** The actions of `print-job`. */
export const printJob = { add, get, list, ...controlActions, ...decisionActions, ...looks };
