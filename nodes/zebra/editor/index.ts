import { EXTRAS } from '../../editor/extras';
import { labelDialog, lastLabel, ZPL_EXAMPLE } from '../../editor/label-dialog';

EXTRAS.dialogs.set('zebra-print', labelDialog({ ZPL: ZPL_EXAMPLE }));
EXTRAS.simulators.set('zebra-printer', lastLabel);
