import { add } from './add';
import { check } from './check';
import { controlActions } from './control';
import { decisionActions } from './decisions';
import { historyActions } from './history';
import { list } from './list';
import { overviewActions } from './overview';

const { get, ...looks } = historyActions;

/** The actions of `print-job`. */
export const printJob = {
  add,
  check,
  get,
  list,
  ...controlActions,
  ...decisionActions,
  ...looks,
  ...overviewActions,
};
