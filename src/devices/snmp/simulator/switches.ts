import { choice, wholeNumber } from '../../../actions/fields';
import { setting, type SwitchValues, toggle } from '../../../family/switches';

export const SWITCHES = {
  onlyVersion1: toggle('Ignores versions 2c and 3'),
  ignoreBulk: toggle('Ignores GETBULK'),
  loseEvery: setting(wholeNumber(0, 1000), 0, 'Loses one answer in so many'),
  refuse: setting(
    choice(['nothing', 'alerts', 'status', 'account']),
    'nothing',
    'Answers with an error for its alert table, for all that tells its status, or for everything',
  ),
  noStatus: toggle('Has supply levels, but no status, error bits, covers or alerts'),
  oldAlerts: toggle('Gives warnings the severity 4, and sets no error bit for them'),
  twinToner: toggle('Lists a second black toner that is not fitted, at level 0'),
  untypedSupplies: toggle('Gives its supplies no class and no type'),
  genericModel: toggle('Names its model only in sysDescr'),
};

export type Behaviour = SwitchValues<typeof SWITCHES>;
