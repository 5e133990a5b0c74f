import { isPlainObject } from '../../../actions/check';
import { serve } from '../../../link/threads/serve';
import { compose, type ComposeSettings } from './compose';

serve((given, settings: ComposeSettings) => compose(isPlainObject(given) ? given : {}, settings));
