import type { CodeRecord } from './states';

export const CSV_HEADER = 'code,state,time,device,job,reason';

/** The apostrophe keeps a spreadsheet from running the text. Some split at semicolons even inside quotes. */
function csvCell(value: string | null | undefined): string {
  const text = (value ?? '').replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@])|^(?=[\t\r])/g, "$&'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine({ code, state, history }: CodeRecord): string {
  const last = history.at(-1);
  return `${[code, state, last?.time, last?.device, last?.job, last?.reason].map(csvCell).join()}\r\n`;
}
