import * as v from 'valibot';
import { choice, wholeNumber, withControl } from '../../../actions/fields';
import { setting, type Switches, toggle } from '../../../family/switches';
import { VERSIONS } from '../tables/versions';

const NAMES_RULE = 'must be names of commands, with commas between them';
const commandNames = withControl(
  v.pipe(
    v.union([v.string(), v.literal(false), v.literal(0)], NAMES_RULE),
    v.transform((given) => given || ''),
    v.regex(/^[A-Z, ]*$/, NAMES_RULE),
  ),
  { kind: 'text' },
);

export const REAPI_SWITCHES = {
  version: setting(
    choice(VERSIONS),
    '3.9',
    'Offers no newer protocol version, and has only its commands and events',
  ),
  loadMs: setting(
    wholeNumber(0, 600_000),
    0,
    'Accepts a load at once, and keeps the old job for this many ms',
  ),
  silentReload: toggle('Sends no `JOBSET` when a client or the panel loads the same job again'),
  emptyJobSet: toggle('Sends a `JOBSET` without a name before that of each job that replaces another'),
  refusesUnchanged: toggle('Answers 101/96 to a command that changes no variable'),
  refusesPartlyUnchanged: toggle(
    'Answers 101/96, and sets nothing, if even one variable has its value already',
  ),
  startError: toggle('Accepts `STARTJOB`, and then reports an open cartridge lock in place of a start'),
  ignores: setting(
    commandNames,
    '',
    'Neither answers nor carries out these commands, such as `SETJOB,STOPJOB`',
  ),
  ignoresUnknown: toggle('Does not answer a command that its version lacks'),
  laxUnsubscribe: toggle('Agrees to end a subscription that it does not have'),
};

export type ReapiSwitches = Switches<typeof REAPI_SWITCHES>;
