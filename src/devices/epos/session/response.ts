import { badReply } from '../../../errors';
import { asFlag, type XmlElement } from '../../../xml';
import { describeCode } from '../result-codes';
import { type PrinterCondition, type PrinterStatus, readStatus } from '../status';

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

export function toCondition({ success, code, status }: Response): PrinterCondition {
  const ready = success && code === '';
  return { ready, code, description: ready ? 'ready' : describeCode(code), status };
}
