import { serve } from '../../../link/threads/serve';
import { compose } from './compose';

serve(compose);
