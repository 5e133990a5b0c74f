import { choice, wholeNumber } from '../../../actions/fields';
import { setting, type SwitchValues, toggle } from '../../../family/switches';

const milliseconds = wholeNumber(0, 60_000);

export const ZEBRA_SWITCHES = {
  noCounter: toggle('Has variables but no label counter, as a ZM400'),
  noVariables: toggle('Ignores all SGD commands'),
  noErrorQuery: toggle('Ignores `~HQES` and `~HQSN`'),
  noListing: toggle('Ignores `^HW`'),
  inFault: setting(
    choice(['answers', 'silent', 'late']),
    'answers',
    'During a fault it answers, ignores questions, or answers them afterwards',
  ),
  staysPaused: toggle('Stays paused after a fault is cleared'),
  secondSocket: setting(
    choice(['waits', 'refused', 'served']),
    'waits',
    'What becomes of a connection while another is open',
  ),
  answerMs: setting(milliseconds, 0, 'Takes this long for each answer'),
  parseMs: setting(milliseconds, 0, 'Shows a format in its buffer only after this long'),
  hidesPrinting: toggle('Leaves the label under way out of its status'),
  phantomFormat: toggle('Shows one format more than it has, until a cancel'),
  queuedVariables: toggle('Answers SGD commands only after the labels before them'),
  countsEarly: toggle('Counts a label as it begins'),
  countLagMs: setting(milliseconds, 0, 'Counts a label this long after its end'),
  countsSpoilt: toggle('Also counts voided and interrupted labels'),
  forgetsCounts: setting(wholeNumber(0, 1000), 0, 'Loses this many labels of its counter in a power cut'),
  foreignLabels: setting(wholeNumber(0, 1000), 0, "Prints another sender's label before every nth format"),
  framedFormats: toggle('Puts STX and ETX around a stored format'),
};

export type ZebraSwitches = SwitchValues<typeof ZEBRA_SWITCHES>;

export interface Switched {
  readonly now: ZebraSwitches;
}
