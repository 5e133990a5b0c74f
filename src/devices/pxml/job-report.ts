import type { PlainObject } from '../../xml';
import type { OdvReport } from './odv';
import type { RfidReport } from './rfid';

export interface JobReport {
  jobId: string;
  /** The labels that came out good. */
  labels: number;
  /** Those that the data asks for. Null where it does not tell, so that a missing one cannot be noticed. */
  expectedLabels: number | null;
  /** Those that were voided, whether or not a retry made up for them. */
  failedLabels: number;
  rfid: RfidReport[];
  odv: OdvReport[];
  /** PGL's `errorReport`, `errorLabel` and `partialLabel` messages, each with its `type`. */
  errors: PlainObject[];
}
