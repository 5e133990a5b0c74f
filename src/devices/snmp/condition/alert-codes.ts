/** `prtAlertCode` in plain words. Each list counts up from its first code. */
const GENERAL =
  'cover open|cover closed|interlock open|interlock closed|configuration changed|jam|missing|nearly worn out|worn out|' +
  'almost empty|empty|almost full|full|near its limit|at its limit|opened|closed|switched on|switched off|offline|' +
  'saving power|warming up|added|removed|resource added|resource removed|recoverable failure|unrecoverable failure|' +
  'recoverable storage error|unrecoverable storage error|motor failure|memory exhausted|too cold|too hot|' +
  'timing failure|thermistor failure';

const LISTS: Readonly<Record<number, string>> = {
  3: GENERAL,
  501: 'door open|door closed|powered up|powered down|reset remotely|reset by hand|ready to print',
  801:
    'input tray missing|paper size changed|paper weight changed|paper type changed|paper colour changed|' +
    'form parts changed|paper low|paper out|other paper wanted|manual feed wanted|input tray out of position|' +
    'input tray does not lift|cannot feed this size',
  901: 'output tray missing|output tray almost full|output tray full|mailbox cannot be selected',
  1001: 'fuser too cold|fuser too hot|fuser timing failure|fuser thermistor failure|adjusting print quality',
  1101:
    'toner empty|ink empty|ribbon empty|toner almost empty|ink almost empty|ribbon almost empty|' +
    'waste toner almost full|waste ink almost full|waste toner full|waste ink full|drum nearly worn out|' +
    'drum worn out|developer almost empty|developer empty|toner cartridge missing',
  1301: 'paper path tray missing|paper path tray almost full|paper path tray full|cannot print this paper on both sides',
  1501: 'memory added|memory removed|font cartridge added|font cartridge removed|resource added|resource removed|resource unavailable',
  1509: 'page too complex',
};

const FINISHERS =
  'stapler|stitcher|folder|binder|trimmer|die cutter|puncher|perforator|slitter|cutter|imprinter|wrapper|bander|envelope maker|stacker|sheet rotator|inserter';
const FIRST_FINISHER = 302;

const WORDS = new Map(
  Object.entries(LISTS).flatMap(([first, list]) =>
    list.split('|').map((words, at) => [Number(first) + at, words] as const),
  ),
);

/** These tell of something normal or over, whatever severity a printer gives them. */
export const HARMLESS_CODES = new Set([4, 6, 7, 19, 20, 23, 24, 25, 27, 502, 503, 505, 506, 507, 1005]);

/** Something is running out or filling up, which lasts until somebody sees to it. */
export const LASTING_CODES = new Set([
  10,
  11,
  12,
  13,
  14,
  15,
  16,
  17,
  807,
  808,
  902,
  903,
  1302,
  1303,
  ...Array.from({ length: 14 }, (_, at) => 1101 + at),
]);

export function describeAlertCode(code: number): string | undefined {
  const finisher = FINISHERS.split('|')[Math.floor(code / 100) - FIRST_FINISHER];
  const general = WORDS.get(code % 100);
  return finisher && general ? `${finisher}: ${general}` : WORDS.get(code);
}
