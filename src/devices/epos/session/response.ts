import { badReply } from '../../../errors';
import { asFlag, type XmlElement } from '../../../xml';
import { describeCode } from '../result-codes';
import {
  faultCodes,
  isPrinters,
  NO_STATUS,
  OFFLINE,
  type PrinterCondition,
  type PrinterStatus,
  readStatus,
} from '../status';

/** The `response` to a print or display document. */
export interface Response {
  readonly success: boolean;
  readonly code: string;
  readonly status: PrinterStatus | null;
}

export function readResponse(response: XmlElement | undefined): Response {
  const success = asFlag(response?.attribute('success') ?? '');
  if (!response || typeof success !== 'boolean') throw badReply('it does not say whether the job succeeded');
  return {
    success,
    code: response.attribute('code')?.trim() ?? '',
    status: readStatus(response.attribute('status'), response.attribute('battery')),
  };
}

/** By the result alone, which is all that a display gives. */
export function toReadiness({ success, code }: Response): Omit<PrinterCondition, 'status'> {
  const ready = success && code === '';
  return { ready, code, description: ready ? 'ready' : describeCode(code) };
}

export function withoutStatus(status: PrinterStatus | null = null): PrinterCondition {
  return { ready: false, code: NO_STATUS, description: 'status unknown', status };
}

/** An empty job may succeed on a printer that cannot print, so the bits must agree. */
export function toCondition(response: Response): PrinterCondition {
  const { status } = response;
  const result = { ...toReadiness(response), status };
  if (response.code !== '') return result;
  const [code] = faultCodes(status);
  if (code)
    return { ready: false, code, description: code === OFFLINE ? 'not online' : describeCode(code), status };
  return result.ready && isPrinters(status) ? result : withoutStatus(status);
}
