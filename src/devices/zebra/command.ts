import { controlActions } from './control';
import { fileActions } from './files';
import { statusActions } from './status';
import { variableActions } from './variables';

/** The actions of `zebra-command`. */
export const zebraCommand = { ...statusActions, ...variableActions, ...controlActions, ...fileActions };
