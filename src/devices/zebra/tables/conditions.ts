interface Condition {
  readonly text: string;
  /** Its place in the errors or warnings of `~HQES`. */
  readonly bit?: number;
}

/** While one of these holds, no job is sent. */
export const ERRORS = {
  paperOut: { text: 'Paper Out', bit: 0x1 },
  ribbonOut: { text: 'Ribbon Out', bit: 0x2 },
  headOpen: { text: 'Head Open', bit: 0x4 },
  cutterFault: { text: 'Cutter Fault', bit: 0x8 },
  headTooHot: { text: 'Head Too Hot', bit: 0x10 },
  motorTooHot: { text: 'Motor Too Hot', bit: 0x20 },
  badHeadElement: { text: 'Bad Head Element', bit: 0x40 },
  headNotDetected: { text: 'Head Not Detected', bit: 0x80 },
  badFirmwareConfiguration: { text: 'Bad Firmware Configuration', bit: 0x100 },
  thermistorOpen: { text: 'Head Thermistor Open', bit: 0x200 },
  // It prints a dump of the data in place of the label.
  diagnosticsMode: { text: 'Diagnostics Mode' },
} satisfies Record<string, Condition>;

export const WARNINGS = {
  calibrate: { text: 'Calibrate the media', bit: 0x1 },
  cleanHead: { text: 'Clean the head', bit: 0x2 },
  replaceHead: { text: 'Replace the head', bit: 0x4 },
  paperNearEnd: { text: 'Paper is near its end', bit: 0x8 },
  headTooCold: { text: 'Head is too cold' },
  configurationLost: { text: 'Configuration was lost' },
} satisfies Record<string, Condition>;

export type Conditions = Readonly<Record<string, Condition>>;

/** Some printers set it among the errors, and others do not. */
export const PAUSED_BIT = 0x10000;

/** These can stop a label halfway, which the printer then prints again unless `^JZN` forbids it. */
export const INTERRUPTING: readonly string[] = ['paperOut', 'ribbonOut', 'headOpen'];

const ALL: Conditions = { ...ERRORS, ...WARNINGS };

export function textOf(name: string): string {
  return ALL[name]?.text ?? name;
}
