/** A report as one HTML page that needs nothing else, for a screen or for paper. */
import { escapeText } from '../../xml';
import type { BatchReport, Exception } from './model';
import { type Figure, type Sum, sumsOf } from './sums';

const WORDS: Readonly<Record<string, string>> = {
  codes: 'Codes',
  'printed codes': 'Printed codes',
  reads: 'Reads',
  imported: 'Imported',
  free: 'Free',
  claimed: 'Claimed, still open',
  printed: 'Printed',
  voided: 'Voided',
  unknown: 'Unknown',
  verified: 'Verified by a reader',
  notPassed: 'Read, but never passed',
  notObserved: 'Not observed by a reader',
  passed: 'Passed',
  repeats: 'The same product seen twice',
  duplicate: 'Duplicate',
  foreign: 'Not in the pool',
  unreleased: 'Never released',
  lowGrade: 'Low grade',
  noRead: 'No read',
  unchecked: 'Unchecked',
  sameRead: 'Beside a bad code',
};

const STYLE = `body{font:10pt/1.4 system-ui,sans-serif;color:#000;background:#fff;margin:2em auto;max-width:64em;padding:0 1em}
h1{font-size:16pt;margin:0;overflow-wrap:anywhere}h2{font-size:12pt;margin:1.4em 0 .3em;break-after:avoid}
table{border-collapse:collapse;width:100%}th,td{text-align:left;vertical-align:top;padding:.15em .8em .15em 0;border-bottom:1px solid #ccc}
tr{break-inside:avoid}.sums{display:grid;grid-template-columns:repeat(auto-fit,minmax(14em,1fr));gap:0 2em}
.sums td{text-align:right;padding-right:0;font-variant-numeric:tabular-nums}.sums th{font-weight:400}
.sums tfoot *{font-weight:700;border-top:2px solid #000;border-bottom:0}.list{font-size:9pt}
.list td{max-width:22em;overflow-wrap:break-word}code{white-space:pre-wrap}time{white-space:nowrap}
.notice{border:2px solid #000;padding:.4em .8em}@media print{body{margin:0;max-width:none}}`;

/** Control characters, such as GS1's separator, are shown by their pictures. */
const text = (given: string | null | undefined): string =>
  escapeText(
    (given ?? '').replace(/[\0-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0))),
  );
const inWords = (name: string): string => WORDS[name] ?? name;
const moment = (iso: string | null): string =>
  iso === null ? '' : `<time>${iso.slice(0, 19).replace('T', ' ')}</time>`;
const number = (count: number): string => count.toLocaleString('en-US');
const cells = (tag: string, contents: readonly string[]): string =>
  `<tr>${contents.map((content) => `<${tag}>${content}</${tag}>`).join('')}</tr>\n`;

function sumTable({ subject, parts, total }: Sum): string {
  const line = ({ name, count }: Figure, at = 0): string => {
    const isReject = subject === 'reads' && !['passed', 'repeats', 'reads'].includes(name);
    const words = isReject ? `Rejected: ${inWords(name).toLowerCase()}` : inWords(name);
    return `<tr><th scope="row">${at > 0 ? '+ ' : ''}${words}</th><td>${number(count)}</td></tr>`;
  };
  return `<section><h2>${inWords(subject)}</h2><table>${parts.map(line).join('')}<tfoot>${line(total)}</tfoot></table></section>\n`;
}

function* list<Item>(
  title: string,
  head: string[],
  items: readonly Item[],
  toCells: (item: Item) => string[],
): Generator<string> {
  yield `<h2>${title}</h2>\n`;
  if (items.length === 0) {
    yield '<p>None.</p>\n';
    return;
  }
  yield `<table class="list"><thead>${cells('th', head)}</thead>\n`;
  for (const item of items) yield cells('td', toCells(item));
  yield '</table>\n';
}

export function* reportPage(report: BatchReport): Generator<string> {
  const { pool, batch, hold, test, testUntil, omitted, exceptions, gaps } = report;
  const title = text(batch === null ? `Report on ${pool}` : `Batch report: ${batch}`);
  const notices = [
    test && 'This is a test ledger: its prints and reads may be simulated.',
    testUntil &&
      `Until ${moment(testUntil)} this was a test ledger: earlier prints and reads may be simulated.`,
    hold !== undefined && `The ledger is on hold, and may lack later changes: ${text(hold)}.`,
    report.reads === 0 &&
      'No reader has reported a read, so nothing is verified, and the printed codes are not listed.',
    omitted > 0 && `The figures are whole, but ${number(omitted)} further entries are not listed.`,
  ];
  const start = ({ cause, time, code }: Exception): string[] => [
    inWords(cause),
    moment(time),
    `<code>${text(code)}</code>`,
  ];
  const about = (wanted: Exception['subject']): Exception[] =>
    exceptions.filter(({ subject }) => subject === wanted);

  yield `<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${title}</title><style>${STYLE}</style></head><body>\n<h1>${title}</h1>
<p>Pool: ${text(pool)}. The ledger as of ${moment(report.time)}. All times are UTC.</p>\n`;
  for (const notice of notices) if (notice) yield `<p class="notice">${notice}</p>\n`;
  yield `<div class="sums">${sumsOf(report).map(sumTable).join('')}</div>\n`;
  yield* list(
    'Rejected reads',
    ['Cause', 'Time', 'Code', 'Station', 'Grade', 'Reason'],
    about('read'),
    (read) => [...start(read), ...[read.station, read.grade, read.reason].map(text)],
  );
  yield* list(
    'Codes to account for',
    ['State', 'Since', 'Code', 'Device', 'Job', 'Reason'],
    about('code'),
    (code) => [...start(code), ...[code.device, code.job, code.reason].map(text)],
  );
  yield* list('Gaps in which a station may have missed products', ['From', 'To', 'Station'], gaps, (gap) => [
    moment(gap.from),
    moment(gap.to) || 'still open',
    text(gap.station),
  ]);
  yield '</body></html>\n';
}
