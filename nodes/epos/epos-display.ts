import * as v from 'valibot';
import { name } from '../../src/actions/fields';
import { eposDisplay } from '../../src/devices/epos';
import { DISPLAY_ELEMENTS } from '../../src/devices/epos/document/display-document';
import { LOCAL_DISPLAY } from '../../src/devices/epos/tables/constants';
import { commandNode } from '../common/command-node';
import { EPOS_FAMILY } from './family';
import { screenTemplate } from './sent-template';

export = commandNode({
  ...EPOS_FAMILY,
  type: 'epos-display',
  actions: eposDisplay,
  settings: { deviceId: v.optional(name, LOCAL_DISPLAY) },
  screen: (msg, saved) => screenTemplate(msg, saved, DISPLAY_ELEMENTS),
});
