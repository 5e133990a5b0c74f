import type { LabelCount } from '../../printing/count';
import type { PlainObject } from '../../xml';
import type { OdvReport } from './odv';
import type { RfidReport } from './rfid';

export interface JobReport extends LabelCount {
  jobId: string;
  rfid: RfidReport[];
  odv: OdvReport[];
  /** PGL's `errorReport`, `errorLabel` and `partialLabel` messages, each with its `type`. */
  errors: PlainObject[];
}
