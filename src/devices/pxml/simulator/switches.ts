import { choice, wholeNumber } from '../../../actions/fields';
import { setting, type SwitchValues, toggle } from '../../../family/switches';

export const PXML_SWITCHES = {
  version: setting(
    choice(['2.2', '2.1']),
    '2.2',
    "Has this PXML version; 2.1 ignores all about the verifier's settings and sends no grades",
  ),
  bufferLabels: setting(
    wholeNumber(0, 100_000),
    0,
    'Stops reading its print port while this many formats wait',
  ),
  busyPort: toggle('Accepts on its print port, and hangs up without reading'),
  portChatter: toggle('Writes a status line on its print port for each label'),
  unmarkedLoss: toggle('Ends a job without `failure`, though a label of it was lost'),
  missingLabelReports: setting(wholeNumber(0, 1000), 0, 'Leaves out the report of every nth good label'),
  extraLabels: setting(wholeNumber(0, 1000), 0, 'Prints and reports every nth good label twice'),
  foreignJobs: toggle("Reports another sender's job before each job"),
  silentClear: toggle('Sends no message when a fault is cleared'),
  splitReplies: toggle('Answers the network query with a message for each connection'),
  looseAcks: toggle('Sends every `ack` without its id, and one more after the network reply'),
  silentDelete: toggle('Does not acknowledge a deletion'),
  noEngineStatus: toggle('Ignores every request about the engine state, as a line printer may'),
};

export type PxmlSwitches = SwitchValues<typeof PXML_SWITCHES>;
