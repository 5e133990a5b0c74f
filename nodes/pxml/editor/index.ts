import { EXTRAS } from '../../editor/extras';
import { labelDialog, lastLabel, ZPL_EXAMPLE } from '../../editor/label-dialog';

const LABELS = {
  ZPL: ZPL_EXAMPLE,
  PGL: '~CREATE;HELLO;144\nALPHA\n2;3;0;0;"Hello"\nSTOP\nBARCODE\nC128B;H5;4;3\n"4711"\nSTOP\nEND\n~EXECUTE;HELLO;1\n~NORMAL\n',
};

EXTRAS.dialogs.set('pxml-print', labelDialog(LABELS));
EXTRAS.simulators.set('pxml-printer', lastLabel);
EXTRAS.lists.set('files', { narrowedBy: ['storage'] });
