import * as v from 'valibot';
import { name } from '../../src/actions/fields';
import { eposPrint } from '../../src/devices/epos';
import { PRINT_ELEMENTS } from '../../src/devices/epos/document/print-list';
import { LOCAL_PRINTER } from '../../src/devices/epos/tables/constants';
import { commandNode } from '../common/command-node';
import { EPOS_FAMILY } from './family';
import { screenTemplate } from './sent-template';

export = commandNode({
  ...EPOS_FAMILY,
  type: 'epos-print',
  actions: eposPrint,
  settings: { deviceId: v.optional(name, LOCAL_PRINTER) },
  screen: (msg, saved) => screenTemplate(msg, saved, PRINT_ELEMENTS),
  describeResult: (result) => {
    const isLow = v.is(v.object({ status: v.object({ paperNearEnd: v.literal(true) }) }), result);
    return isLow ? 'printed, paper low' : 'printed';
  },
});
