import { type CodeRecord, latestOf } from './states';

export const CSV_HEADER = 'code,state,time,device,job,reason';

/** The apostrophe keeps a spreadsheet from running the text. Some split at semicolons even inside quotes. */
function csvCell(value: string | null | undefined): string {
  const text = (value ?? '').replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@])|^(?=[\t\r])/g, "$&'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvRow(cells: readonly (string | null | undefined)[]): string {
  return `${cells.map(csvCell).join()}\r\n`;
}

export function csvLine(record: CodeRecord): string {
  const { time, device, job, reason } = latestOf(record);
  return csvRow([record.code, record.state, time, device, job, reason]);
}
