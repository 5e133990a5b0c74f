import { decimal, wholeNumber } from '../../../actions/fields';
import { setting, toggle } from '../../../family/switches';

export const percentField = decimal(0, 100);

export const READER_SWITCHES = {
  noReads: setting(percentField, 0, 'Finds no code on this share of the products, in percent'),
  badGrades: setting(percentField, 0, 'Grades this share F, in percent'),
  duplicates: setting(
    percentField,
    0,
    'Sees a further product with an earlier code behind this share, in percent',
  ),
  travel: setting(wholeNumber(0, 600_000), 0, 'Sees a product this many ms after its print'),
  onlyTriggered: toggle('Sends no result by itself, and reads the latest product when it is triggered'),
  identifiers: toggle('Sends a symbology identifier: ]d2 before GS1 data, and ]d1 before other codes'),
  noEnd: toggle('Ends no result, as a Hikrobot in its guide does'),
  acknowledges: toggle('Answers commands, as a Cognex in response mode 1 and a Keyence SR-750 do'),
};
