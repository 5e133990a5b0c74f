import type { Condition } from '../../link/device-client';
import { isAboutRequest } from './result-codes';

/** The bits that mean the same on every model. */
export const STATUS_BITS = {
  noResponse: 0x1,
  printFinished: 0x2,
  drawerPinHigh: 0x4,
  offline: 0x8,
  coverOpen: 0x20,
  paperFeeding: 0x40,
  waitingForOnline: 0x100,
  feedButtonHeld: 0x200,
  mechanicalError: 0x400,
  cutterError: 0x800,
  unrecoverableError: 0x2000,
  autoRecoverableError: 0x4000,
  paperNearEnd: 0x2_0000,
  paperEnd: 0x8_0000,
  slipNotInserted: 0x20_0000,
  slipNotAligned: 0x40_0000,
  spoolerStopped: 0x8000_0000,
} as const;

export type StatusFlag = keyof typeof STATUS_BITS;

export interface PrinterStatus extends Record<StatusFlag, boolean> {
  /** All 32 bits, unsigned, with those whose meaning depends on the model. */
  value: number;
  /** `level` runs from 0 to 6. Null for a printer that reports no battery. */
  battery: { level: number; mains: boolean } | null;
}

const BATTERY_ZERO = 0x30;

/** Null when the response has no status, as some have not. */
export function readStatus(text = '', batteryText = ''): PrinterStatus | null {
  if (!/^\s*-?\d{1,10}\s*$/.test(text)) return null;
  const value = Number(text) >>> 0;
  const has = (flag: StatusFlag): boolean => (value & STATUS_BITS[flag]) !== 0;
  return {
    value,
    noResponse: has('noResponse'),
    printFinished: has('printFinished'),
    drawerPinHigh: has('drawerPinHigh'),
    offline: has('offline'),
    coverOpen: has('coverOpen'),
    paperFeeding: has('paperFeeding'),
    waitingForOnline: has('waitingForOnline'),
    feedButtonHeld: has('feedButtonHeld'),
    mechanicalError: has('mechanicalError'),
    cutterError: has('cutterError'),
    unrecoverableError: has('unrecoverableError'),
    autoRecoverableError: has('autoRecoverableError'),
    paperNearEnd: has('paperNearEnd'),
    paperEnd: has('paperEnd'),
    slipNotInserted: has('slipNotInserted'),
    slipNotAligned: has('slipNotAligned'),
    spoolerStopped: has('spoolerStopped'),
    battery: readBattery(Number(batteryText)),
  };
}

function readBattery(value: number): PrinterStatus['battery'] {
  const power = (value >> 8) - BATTERY_ZERO;
  const level = (value & 0xff) - BATTERY_ZERO;
  return (power === 0 || power === 1) && level >= 0 && level <= 6 ? { level, mains: power === 0 } : null;
}

/** What a printer says of itself when asked. */
export interface PrinterCondition {
  /** Whether it says that it would print now. */
  ready: boolean;
  /** Why not: a result code such as `EPTR_COVER_OPEN`, or `OFFLINE` or `NO_STATUS`. Empty when ready. */
  code: string;
  /** The same in a few words. */
  description: string;
  status: PrinterStatus | null;
}

/** Our own code for a status request that brought no status. */
export const NO_STATUS = 'NO_STATUS';
/** Our own code for the offline bit alone. */
export const OFFLINE = 'OFFLINE';

/** The bits that stop printing, the most telling first, each with the code that a job would get. */
const STOPPING: readonly (readonly [StatusFlag, string])[] = [
  ['coverOpen', 'EPTR_COVER_OPEN'],
  ['paperEnd', 'EPTR_REC_EMPTY'],
  ['cutterError', 'EPTR_CUTTER'],
  ['mechanicalError', 'EPTR_MECHANICAL'],
  ['unrecoverableError', 'EPTR_UNRECOVERABLE'],
  ['autoRecoverableError', 'EPTR_AUTOMATICAL'],
  ['offline', OFFLINE],
  ['waitingForOnline', OFFLINE],
];

/** A spooler answers with no status but these two bits, which a printer's own never is. */
export function isSpoolers(status: PrinterStatus | null): boolean {
  const value = status?.value ?? 0;
  return value !== 0 && (value & ~(STATUS_BITS.printFinished | STATUS_BITS.spoolerStopped)) === 0;
}

/** Whether the bits come from the printer. Epson's SDK takes 0 for no response too. */
export function isPrinters(status: PrinterStatus | null): status is PrinterStatus {
  return status !== null && status.value !== 0 && !status.noResponse && !isSpoolers(status);
}

export function faultCodes(status: PrinterStatus | null): string[] {
  return isPrinters(status) ? STOPPING.filter(([flag]) => status[flag]).map(([, code]) => code) : [];
}

/** It is not ready only in that nothing is known of it. */
export function isUnknown({ code, status }: PrinterCondition): boolean {
  return code === NO_STATUS || (isAboutRequest(code) && faultCodes(status).length === 0);
}

export function summarise(condition: PrinterCondition): Condition {
  const { ready, description, status } = condition;
  if (!ready) return { level: isUnknown(condition) ? 'warning' : 'error', text: description };
  return status?.paperNearEnd ? { level: 'warning', text: 'paper low' } : { level: 'ok', text: 'ready' };
}
