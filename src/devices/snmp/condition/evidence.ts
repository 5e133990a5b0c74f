/** Whether an agent has said anything of a printer's condition. No alert is not yet good news. */
import type { Subunits } from '../../../wims/model/subunits';
import { MIB_2, type SnmpValue } from '../tables/values';
import type { Mib } from './table';

export const DEVICE_STATUS = { unknown: 1, running: 2, warning: 3, testing: 4, down: 5 } as const;
/** `hrPrinterStatus`: idle, printing or warming up. */
const AT_WORK = new Set([3, 4, 5]);
const PRINTER_UNKNOWN = 2;

/** Some agents hold the OID as text. */
export function isPrinterType(type: SnmpValue | undefined): boolean {
  return String(type).replace(/^\./, '') === `${MIB_2}.25.3.1.5`;
}

/** `hrDeviceStatus`, unless that is unknown or belongs to something else, such as a computer's processor. */
export function deviceStatus(mib: Mib): number | undefined {
  const device = mib.row('25.3.2.1');
  const [type, status] = [device.cells.get(2), device.number(5)];
  const hasPrinterRows = mib.row('25.3.5.1').cells.size > 0 || mib.hasPrinterMib;
  const isPrinter = type === undefined || isPrinterType(type) || hasPrinterRows;
  const isKnown = status !== undefined && status > DEVICE_STATUS.unknown && status <= DEVICE_STATUS.down;
  return isPrinter && isKnown ? status : undefined;
}

/** Supply levels do not count: they stay the same through a jam. */
export function statesCondition(mib: Mib, { markers = [] }: Subunits): boolean {
  const printer = mib.row('25.3.5.1');
  if (deviceStatus(mib) !== undefined || AT_WORK.has(printer.number(1) ?? 0)) return true;
  // An agent that has lost touch with its printer says "unknown", and leaves the rest as it was.
  if (mib.row('25.3.2.1').number(5) === DEVICE_STATUS.unknown || printer.number(1) === PRINTER_UNKNOWN)
    return false;
  return (
    printer.bytes(2) !== undefined ||
    markers.some(({ status }) => status.states.some((state) => state.startsWith('Available')))
  );
}
