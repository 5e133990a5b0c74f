import { CHECK_BEFORE_RESENDING, type ErrorCode, MarklineError } from '../../errors';

type Meaning = readonly [failure: ErrorCode, description: string, remedy: string];

const failed = (description: string, remedy: string): Meaning => [
  'PRINT_FAILED',
  description,
  `${remedy} Part of the job may have printed.`,
];
const refused = (description: string, remedy: string): Meaning => ['DEVICE_REFUSED', description, remedy];
const unknown = (description: string): Meaning => ['OUTCOME_UNKNOWN', description, CHECK_BEFORE_RESENDING];

const CHECK_ID = "Check the device id against the printer's web configuration.";
const CHECK_DOCUMENT = 'An element or value is wrong, or newer than the firmware.';
const CHECK_CABLE = "Check the device's cable and power.";
const RESTART = 'Switch the printer off and on.';
const LATER = 'Send it again later.';

const MEANINGS = new Map<string, Meaning>([
  ['EPTR_COVER_OPEN', failed('cover open', 'Close the cover.')],
  ['EPTR_REC_EMPTY', failed('paper out', 'Load paper.')],
  ['EPTR_AUTOMATICAL', failed('temporary error', 'It clears by itself, as when the head has cooled.')],
  ['EPTR_CUTTER', failed('cutter error', 'Clear the cutter.')],
  ['EPTR_MECHANICAL', failed('mechanical error', 'Clear the paper path.')],
  ['EPTR_UNRECOVERABLE', failed('unrecoverable error', RESTART)],
  ['EPTR_BATTERY_LOW', failed('battery flat', 'Charge the battery.')],
  ['ERROR_WAIT_EJECT', failed('paper not taken', 'Take the paper.')],
  ['PrintSystemError', failed('print system error', RESTART)],
  ['EX_BADPORT', failed('port error', CHECK_CABLE)],
  ['EX_TIMEOUT', unknown('timed out')],
  ['EX_ENPC_TIMEOUT', unknown('printer busy')],
  ['JobNotFound', unknown('job not known')],
  ['Printing', unknown('still printing')],
  ['JobSpooling', unknown('still in the spooler')],
  ['SchemaError', refused('invalid document', CHECK_DOCUMENT)],
  ['DeviceNotFound', refused('no such printer', CHECK_ID)],
  ['EX_SPOOLER', refused('spooler full', LATER)],
  ['TooManyRequests', refused('too many requests', LATER)],
  ['RequestEntityTooLarge', refused('job too large', 'Use smaller images, or split the job.')],

  ['EDSP_NOT_FOUND', refused('no display', CHECK_CABLE)],
  ['EDSP_NOT_OPEN', refused('display not available', CHECK_CABLE)],
  ['EDSP_INVALID_WINDOW', refused('no such window', 'Create the window first.')],
  ['EDSP_SCHEMA_ERROR', refused('invalid document', CHECK_DOCUMENT)],
  ['EDSP_SYSTEM_ERROR', refused('display error', RESTART)],
  ['EX_INVALID_VALUE', refused('invalid value', 'Windows must lie inside the display and not overlap.')],

  ['DEVICE_NOT_FOUND', refused('no such device', CHECK_ID)],
  ['DEVICE_IN_USE', refused('in use', 'Another program holds the device: close it there.')],
  ['DEVICE_OPEN_ERROR', refused('cannot be opened', CHECK_CABLE)],
  ['DEVICE_TYPE_INVALID', refused('wrong device type', 'Choose the type that the device is registered as.')],
  ['DEVICE_NOT_OPEN', refused('not open', 'The next message opens it again.')],
  ['DRIVER_ERROR', refused('control script failed', 'Check the script, and the values sent to it.')],
  ['SEND_ERROR', refused('not reachable from the printer', CHECK_CABLE)],
  ['FUNCTION_NOT_FOUND', refused('no such operation', "Check its name against the device's control script.")],
  ['PARAM_ERROR', refused('bad parameter', 'Check the values.')],
  ['PARAMETER_ERROR', refused('bad parameter', 'Check the values.')],
  ['COMMAND_ILLEGAL', refused('request not understood', 'Look for control characters in the text.')],
  ['SYSTEM_ERROR', refused('internal error', RESTART)],

  ['NOT_OPENED', refused('box not open', 'Use openBox first.')],
  ['ALREADY_OPENED', refused('box already open', 'Use closeBox before joining under another member id.')],
  ['MEMBERID_ALREADY_USED', refused('member id taken', 'Choose another.')],
  ['MEMBER_NOT_FOUND', refused('no such member', 'The receiver must open the box first.')],
  ['BOX_COUNT_OVER', refused('too many boxes', 'Close one.')],
  ['BOX_CLIENT_OVER', refused('box full', 'A member must leave first.')],
  ['ERROR_NOT_SUPPORTED', refused('not supported', 'Only TM-DT and TM-i models have boxes.')],
]);

/** A display reports its printer's faults under its own prefix. */
function meaningOf(code: string): Meaning | undefined {
  return MEANINGS.get(code) ?? MEANINGS.get(code.replace(/^EDSP_/, 'EPTR_'));
}

/** The code is about the request or the service, and leaves the printer's own state open. */
export function isAboutRequest(code: string): boolean {
  const [failure = 'PRINT_FAILED'] = meaningOf(code) ?? [];
  return failure !== 'PRINT_FAILED';
}

export function describeCode(code: string): string {
  return meaningOf(code)?.[1] ?? 'unknown error';
}

/** The error for a device's result code. Only a print job can be `PRINT_FAILED`. */
export function failureOf(
  subject: string,
  report: { readonly code: string; readonly [detail: string]: unknown },
  isPrint = false,
): MarklineError {
  const { code } = report;
  const [failure, description, remedy] = meaningOf(code) ?? ['PRINT_FAILED', 'unknown error', ''];
  const isRefusal = failure === 'PRINT_FAILED' && !isPrint;
  const advice = isRefusal ? remedy.replace(/ Part of.*/, '') : remedy;
  return new MarklineError(
    isRefusal ? 'DEVICE_REFUSED' : failure,
    `${subject}: ${description} (${code || 'no code'}). ${advice}`.trimEnd(),
    { ...report, description },
  );
}
