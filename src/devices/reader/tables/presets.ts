/** Each make's usual set-up. An installer can change all of it, so these are presets and no protocols. */

export const PRESET_NAMES = ['generic', 'cognex', 'keyence', 'sick', 'omron', 'hikrobot'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

export interface Preset {
  readonly make: string;
  readonly port: number;
  readonly start?: string;
  /** Without it a frame is a line that ends in CR, LF or both. */
  readonly end?: string;
  readonly noRead: string;
  /** Its usual one between codes. Serials may hold it too, so it splits only where a new code is certain. */
  readonly separator?: string;
  readonly trigger?: string;
  /** Ends a reading. The no-read text comes only then. */
  readonly triggerEnd?: string;
  /** Its commands are framed as its results are. */
  readonly framesCommands?: boolean;
  /** It wants `triggerEnd` after a good read too. */
  readonly endsEveryTrigger?: boolean;
  /** The silence that ends a frame of a reader which sends no end, in ms. */
  readonly pause?: number;
}

export const PRESETS: Readonly<Record<PresetName, Preset>> = {
  generic: { make: 'Code reader', port: 2001, noRead: 'NoRead' },
  cognex: { make: 'Cognex DataMan', port: 23, end: '\r\n', noRead: 'NoRead', trigger: '||>TRIGGER ON\r\n' },
  keyence: {
    make: 'Keyence SR',
    port: 9004,
    end: '\r',
    noRead: 'ERROR',
    separator: ',',
    trigger: 'LON',
    triggerEnd: 'LOFF',
    framesCommands: true,
  },
  sick: {
    make: 'SICK Lector or CLV',
    port: 2112,
    start: '\x02',
    end: '\x03',
    noRead: 'NoRead',
    trigger: '\x02sMN mTCgateon\x03',
    triggerEnd: '\x02sMN mTCgateoff\x03',
    endsEveryTrigger: true,
  },
  omron: {
    make: 'Omron or Microscan',
    port: 2001,
    end: '\r\n',
    noRead: 'NOREAD',
    separator: ',',
    trigger: '< >',
  },
  hikrobot: {
    make: 'Hikrobot ID',
    port: 2001,
    noRead: 'NoRead',
    separator: ';',
    trigger: 'start',
    pause: 50,
  },
};
