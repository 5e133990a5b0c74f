import { asFlag, asHexNumber, asNumber, type PlainObject, readers, type XmlElement } from '../../xml';
import { hasFailed, readProperties } from './replies';

export interface RfidReport extends PlainObject {
  failure: boolean;
  /** The tag's data in hexadecimal. */
  data: string;
  /** Parts of a chained report are missing, so `data` is not all of it. `reason` says how. */
  incomplete?: true;
}

/** Tags hold a few kilobytes at most. */
export const MAX_CHAIN_DIGITS = 1024 * 1024;

const READERS = readers(
  [asNumber, ['version', 'length', 'totalDataLength', 'sequence', 'retries', 'errorCount']],
  [asHexNumber, ['totalTagCount', 'totalTagFailures']],
  [asFlag, ['prechecked']],
);

function readPart(detail: XmlElement): { chain: string; part: RfidReport } {
  const { chain, ...read } = readProperties(detail, READERS);
  const data = read.data ?? read.epc;
  // Version 1 reports nothing but writes to the EPC.
  const implied = read.epc === undefined ? {} : { operation: 'write', fieldType: 'EPC' };
  return {
    chain: typeof chain === 'string' ? chain.toLowerCase() : 'single',
    part: {
      ...implied,
      ...read,
      failure: hasFailed(detail),
      data: typeof data === 'string' ? data.trim() : '',
    },
  };
}

/** Joins the chained messages of one tag operation into one report. */
export class RfidChain {
  private joined?: RfidReport;

  constructor(private readonly report: (report: RfidReport) => void) {}

  add(detail: XmlElement): void {
    const { chain, part } = readPart(detail);
    if (chain !== 'middle' && chain !== 'last') {
      this.interrupt();
      if (chain === 'first') this.joined = part;
      else this.report(part);
      return;
    }
    const start = this.joined ?? { ...broken(part, 'the first part of the chain is missing'), data: '' };
    const joined: RfidReport = {
      ...start,
      failure: start.failure || part.failure,
      data: start.data + part.data,
    };
    // It is that of one part.
    delete joined.length;
    this.joined = joined;
    if (joined.data.length > MAX_CHAIN_DIGITS) this.interrupt('the chain is too long');
    else if (chain === 'last') this.finish(joined);
  }

  /** Reports a chain that can no longer be completed. */
  interrupt(reason = 'the last part of the chain is missing'): void {
    const { joined } = this;
    this.joined = undefined;
    if (joined) this.report(broken(joined, reason));
  }

  private finish(joined: RfidReport): void {
    const bits = joined.data.length * 4;
    const { totalDataLength: due } = joined;
    this.joined = undefined;
    // The last byte may be filled up.
    const isWhole = typeof due !== 'number' || (bits >= due && bits < due + 8);
    this.report(isWhole ? joined : broken(joined, `the chain brought ${bits} of ${due} bits`));
  }
}

function broken(report: RfidReport, reason: string): RfidReport {
  return { reason, ...report, incomplete: true };
}
