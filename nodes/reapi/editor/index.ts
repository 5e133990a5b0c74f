import { EXTRAS } from '../../editor/extras';
import { mappings } from './mappings';

const whenEmpty = 'label.noLabel';

EXTRAS.dialogs.set('reapi-label-content', mappings);
EXTRAS.lists
  .set('groups', { whenEmpty, isQuiet: true })
  .set('objects', { whenEmpty, narrowedBy: ['group'] })
  .set('contents', { whenEmpty, narrowedBy: ['group', 'object'], isQuiet: true })
  .set('fields', { whenEmpty })
  .set('paths', { narrowedBy: ['action'] });
