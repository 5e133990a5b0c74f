/** Recognises a ledger's export, also one that was saved again by a spreadsheet or has lost its header. */

export const OWN_EXPORT = "this is a ledger's export, and its used codes would become free again";

const DETAILS = ['time', 'device', 'job', 'reason'];
const USED = /^(claimed|printed|voided|unknown)$/;
const RECORD =
  /[,;\t|]"?(free|claimed|printed|voided|unknown)"?[,;\t|]"?\d{4}-\d\d-\d\dT|"state": ?"\w+", ?"history"/;

const tidy = (name: string): string => name.replaceAll('"', '').trim().toLowerCase();

export function isExportHeader(cells: readonly string[]): boolean {
  const names = cells.map(tidy);
  if (!names.includes('code') || !names.includes('state')) return false;
  return names.includes('history') || DETAILS.filter((name) => names.includes(name)).length >= 3;
}

export function isExportLine(line: string): boolean {
  return RECORD.test(line) || (/state/i.test(line) && isExportHeader(line.split(/[,;\t|]/)));
}

/** A test for the rows below this header, which finds a used code even if other columns were removed. */
export function usedCodeTest(header: readonly string[] = []): (cells: readonly unknown[]) => boolean {
  const column = header.map(tidy).indexOf('state');
  return (cells) => {
    const state = column < 0 ? undefined : cells[column];
    return typeof state === 'string' && USED.test(state);
  };
}
