import { MarklineError } from '../../errors';
import { asNumber, type PlainObject, type XmlElement } from '../../xml';
import { COMMON_CODES, DOMAINS } from './tables/status-codes';

/** A device's verdict on a command, or the cause of an event. */
export interface Status extends PlainObject {
  domain: number;
  code: number;
  /** As in the manual's appendix, such as `CODE_JOB_STILL_RUNNING`. */
  name: string;
  domainName: string;
  message: string;
}

const WARNINGS_DOMAIN = 800;

/** Nothing, if the element holds no numeric code. */
export function readStatus(source: XmlElement | undefined): Status | undefined {
  const code = asNumber(source?.textOf('Code') ?? '');
  if (!source || typeof code !== 'number') return undefined;
  const stated = asNumber(source.textOf('Domain') ?? '');
  const domain = typeof stated === 'number' ? stated : 0;
  return {
    domain,
    code,
    name: `CODE_${DOMAINS[domain]?.codes[code] ?? COMMON_CODES[code] ?? 'UNKNOWN'}`,
    domainName: `DOMAIN_${DOMAINS[domain]?.name ?? 'UNKNOWN'}`,
    message: source.textOf('Message') ?? '',
  };
}

export function isWarning({ domain, code }: Status): boolean {
  return code !== 0 && domain === WARNINGS_DOMAIN;
}

export function isFailure(status: Status): boolean {
  return status.code !== 0 && !isWarning(status);
}

export function isUnchanged(status: Status | undefined): boolean {
  return status?.name === 'CODE_CONTENT_UNCHANGED';
}

export function describeStatus({ name, domain, code, message }: Status): string {
  return `${name} ${domain}/${code}${message === '' ? '' : `: ${message}`}`;
}

const LIST_JOBS = 'Check the file name; the list action shows the jobs on the device.';
const REMEDIES: Readonly<Record<string, string>> = {
  CODE_JOB_STILL_RUNNING: 'A job is running: stop it first, or use the change action.',
  CODE_JOB_NOT_RUNNING: 'The job is already stopped.',
  CODE_NO_JOB_ASSIGNED: 'Load a job first.',
  CODE_JOB_NOT_EXISTS: LIST_JOBS,
  CODE_XML_INVALID_JOBFILE: LIST_JOBS,
  CODE_FILE_NOT_FOUND: 'Check the file name.',
  CODE_XML_LABELFILE_NOT_FOUND: "Copy the job's label file to the device.",
  CODE_LABELOBJECT_NOTFOUND: "Check the object's name.",
  CODE_OBJECTCONTENT_NOTFOUND: "Check the content's name.",
  CODE_GROUP_NOT_EXISTS: "Check the group's name.",
  CODE_INVALID_PARAMS: 'Check the values in the request.',
  CODE_GROUP_PURGING: 'Wait until the purge has ended.',
  CODE_JOB_PURGING: 'Wait until the purge has ended.',
  CODE_PURGING_JOB_IS_RUNNING: 'Stop the job first.',
  CODE_PURGING_HEAD_NOT_FOUND: 'Load a job that uses this head; heads count from 0.',
  CODE_NOT_IN_CONFIRM_MODE: 'No rejected print is waiting to be confirmed.',
  CODE_INK_INVALID_ERROR_WARNING_LEVEL: 'Keep inkWarningLevel above inkErrorLevel.',
  CODE_NO_SUCH_HARDWARE: 'This device lacks the hardware for it; GETDEVICEINFO names its family.',
  CODE_INVALID_PATH: "Check the directory's name.",
  CODE_INK_EMPTY: 'Replace the cartridge.',
  CODE_NO_CARTRIDGE: 'Insert a cartridge.',
  CODE_VERRIEGELUNG_OPEN: "Close the cartridge's lock.",
  CODE_NOTCONNECTED: 'Connect every print head that the job uses.',
  CODE_SECURITY_LOCK_OPEN: "Close the laser's interlock.",
  CODE_REAPICOMMAND_INVALID: "The device's firmware may lack this command.",
};

export function refusal(command: string, status: Status): MarklineError {
  const remedy = REMEDIES[status.name] ?? "See the device's panel, remove the cause and send it again.";
  return new MarklineError(
    'DEVICE_REFUSED',
    `${command} was refused (${describeStatus(status)}). ${remedy}`,
    status,
  );
}

export function refusedWith(error: unknown, ...names: string[]): error is MarklineError {
  if (!(error instanceof MarklineError) || typeof error.cause !== 'object' || error.cause === null)
    return false;
  const { cause } = error;
  return 'name' in cause && names.some((name) => name === cause.name);
}
