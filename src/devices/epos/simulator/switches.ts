import { wholeNumber } from '../../../actions/fields';
import { setting, Switches, type SwitchValues, toggle } from '../../../family/switches';

export const SWITCHES = {
  printMs: setting(wholeNumber(0, 300_000), 0, 'Takes so many ms for a job'),
  faultsInBits: toggle('Lets a status request succeed in a fault, which only the bits show'),
  noStatus: toggle('Leaves the status out of its results'),
  busy: toggle('Answers status requests, and questions after a spooled job, with TooManyRequests'),
  loseResults: toggle('Prints, but sends no result; with a spooler, forgets the job'),
  noJobIds: toggle('Puts no job id in a result, as before service 2.6'),
  oldGreeting: toggle('Greets with the empty connect, so that no session can be resumed'),
  ignoreAdminInfo: toggle('Does not answer admin_info'),
  ignoreBoxes: toggle('Does not answer requests for communication boxes'),
  ignoreReconnect: toggle('Does not answer reconnect or disconnect'),
  noDisplay: toggle('Has no display; over HTTP, not even its path'),
};

export type Behaviour = SwitchValues<typeof SWITCHES>;

export const USUAL: Behaviour = new Switches(SWITCHES).now;
