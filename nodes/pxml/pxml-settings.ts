import { pxmlSettings } from '../../src/devices/pxml';
import { ODV, PGL_ERROR_REPORT, REAL_TIME, RFID } from '../../src/devices/pxml/setting-values';
import { commandNode } from '../common/command-node';
import { PXML_FAMILY } from './family';

export = commandNode({
  ...PXML_FAMILY,
  type: 'pxml-settings',
  actions: pxmlSettings,
  picks: { tagName: 'tagTypes' },
  parts: {
    of: 'values',
    by: 'type',
    forms: { realTime: REAL_TIME, pglErrorReport: PGL_ERROR_REPORT, rfidSetting: RFID, odvSetting: ODV },
  },
});
