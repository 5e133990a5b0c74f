const assert = require('node:assert/strict');
const { pxmlControl, pxmlPrint } = require('../../..');
const {
  ascii,
  fault,
  jobEnd,
  jobStart,
  label,
  odv,
  printingPrinter,
  rfid,
  tag,
} = require('../../support/job-status');
const { fails, listen } = require('../../support/waiting');

const { print } = pxmlPrint;
const copies = (count) => `^XA^FO9,9^BCN,60^FDSN66^FS^PQ${count}^XZ`;
/** Its quantity is in the printer. */
const UNCOUNTED = '^XA^XFE:STORED.ZPL^FS^XZ';
const GRAPHIC = '^XA^FO0,0^GFA,2,2,1,FFFF^FS^XZ';
const RECALLED = '^XA^DFR:A.ZPL^FS^FO9,9^A0N,20^FN1^FS^XZ^XA^XFR:A.ZPL^FS^FN1^FDx^FS^XZ';
const barcode = (text, failure, symbology = 'Code 128') =>
  odv(ascii(text), { symbology, gradeOverall: failure ? 'F (0.2)' : 'B (3.1)' }, failure);
const [good, voided] = [label(), label(1)];
const bank = (operation, fieldType, data, failure, retries = '00') =>
  rfid({ chain: 'single', operation, fieldType, retries, data }, failure);
const verifier = (errorHandling, numRetry, isOn = true) =>
  `<setting><odvSetting><property name="odvEnable" value="${isOn}"/><property name="errorHandling" value="${errorHandling}"/><property name="numRetry" value="${numRetry}"/></odvSetting></setting>`;

/** The end marker never has a failure flag. */
async function printWith(data, reports, setting) {
  const printer = await printingPrinter(
    (id) => [jobStart(id), ...reports, jobEnd(id)],
    ({ body }) => (body.includes('<get type="odvSetting"') ? setting : undefined),
  );
  return printer.client({ timeout: 400 }).run(print, { data });
}

describe("a label job's verdict", () => {
  const givenUp = [tag('AAAA', true), voided, tag('AAAA', true, '01'), voided];
  const secondTry = [tag('BBBB', true), voided, tag('BBBB', false, '01'), good];
  const twoBanks = (failure, retries) =>
    ['EPC', 'USR'].map((name) => bank('write', name, 'AAAA', failure, retries));
  const misread = [barcode('', 'No read'), voided, barcode('SN66'), good];

  for (const [what, data, reports, text, setting] of [
    ['a tag is given up, and the next needs a retry', copies(2), [...givenUp, ...secondTry], /AAAA.*1 of 2/],
    ['the same, and the count is not known', UNCOUNTED, [...givenUp, ...secondTry], /AAAA/],
    [
      'only an alert says that a tag was given up',
      UNCOUNTED,
      [fault(2845, '0000'), good],
      /gave up on a tag/,
    ],
    [
      'a tag with no data is given up before one that needs a retry',
      UNCOUNTED,
      [tag('0000', true), voided, tag('0000', true), voided, tag('BBBB', false, '01'), good],
      /RFID tag failed/,
    ],
    [
      'label 2 of 3 is overstruck',
      copies(3),
      [barcode('SN66'), good, ...misread],
      /No read.*Good labels: 2 of 3/,
    ],
    ['the same, without telemetry', copies(3), [good, voided, good], /voided.*2 of 3/],
    [
      'the same, and the count is not known',
      UNCOUNTED,
      [good, voided, good],
      /nothing shows/,
      verifier('overstrike', 3),
    ],
    [
      'the same, and the printer does not tell its settings',
      UNCOUNTED,
      [good, voided, good],
      /nothing shows/,
    ],
    [
      'more are voided in a row than it retries',
      UNCOUNTED,
      [voided, voided, good],
      /nothing shows/,
      verifier('retry', 1),
    ],
    [
      'the verifier that would retry is off',
      UNCOUNTED,
      [good, voided, good],
      /nothing shows/,
      verifier('retry', 3, false),
    ],
    [
      'a failed text is never read again',
      UNCOUNTED,
      [barcode('SN2', 'Defects'), voided, barcode('SN3'), good],
      /nothing shows/,
      verifier('retry', 3),
    ],
    [
      'a retry of two banks would make up for another label',
      UNCOUNTED,
      [...twoBanks(true, '00'), voided, ...twoBanks(false, '01'), good, voided, good],
      /nothing shows/,
    ],
    [
      'the retry that follows a tag has other data',
      UNCOUNTED,
      [tag('AAAA', true), voided, tag('BBBB', false, '01'), good],
      /AAAA/,
      verifier('retry', 3),
    ],
    ['the count is made up by other data', copies(1), [tag('AAAA', true), voided, tag('BBBB'), good], /AAAA/],
    [
      'a bad barcode has a good twin',
      copies(1),
      [barcode('SN66', 'Defects'), barcode('SN66'), good],
      /not voided/,
      verifier('overstrike', 3),
    ],
    [
      'a rescan reads only the other code',
      copies(1),
      [barcode('SN66', 'Defects'), barcode('SN66', undefined, 'Data Matrix'), good],
      /not voided/,
      verifier('rescan', 1),
    ],
    [
      'a rescan reads nothing again',
      copies(1),
      [barcode('', 'No read'), barcode('B'), barcode('', 'No read'), barcode('B'), good],
      /not voided/,
      verifier('rescan', 1),
    ],
    ['a bad barcode is only reported', copies(1), [barcode('SN66', 'Defects'), good], /not voided/],
  ]) {
    it(`is PRINT_FAILED when ${what}`, () => fails(printWith(data, reports, setting), 'PRINT_FAILED', text));
  }

  for (const [what, data, reports, text] of [
    ['no label is reported for a graphic', GRAPHIC, [], /without a report of any label/],
    ['no label is reported for a format that is stored and recalled', RECALLED, [], /any label/],
    ['no label is reported, and the count is not known', UNCOUNTED, [], /any label/],
    [
      'a label is missing without a word',
      copies(3),
      [good, good],
      /2 good labels, where the data asks for 3/,
    ],
    ['a label is too many', copies(1), [good, good], /2 good labels, where the data asks for 1/],
  ]) {
    it(`is OUTCOME_UNKNOWN when ${what}`, async () => {
      const { cause } = await fails(printWith(data, reports), 'OUTCOME_UNKNOWN', text);
      assert.equal(cause.labels, reports.length);
    });
  }

  for (const [what, data, reports, counts, setting] of [
    ['the one label is misread, then reprinted', copies(1), misread, [1, 1, 1]],
    ['the count is not known, and it says so', UNCOUNTED, [good, good], [2, null, 0]],
    ['the count is not known, and a tag is retried', UNCOUNTED, secondTry, [1, null, 1]],
    [
      'the count is not known, and the verifier is set to retry',
      UNCOUNTED,
      misread,
      [1, null, 1],
      verifier('retry', 3),
    ],
    [
      'a rescan reads the barcode',
      copies(1),
      [barcode('', 'No read'), barcode('SN66'), good],
      [1, 1, 0],
      verifier('rescan', 1),
    ],
    [
      'a second read of a tag succeeds',
      copies(1),
      [bank('read', 'TID', '', true), bank('read', 'TID', 'E280'), good],
      [1, 1, 0],
    ],
    [
      'a second write to the same tag succeeds',
      UNCOUNTED,
      [tag('AAAA', true), tag('AAAA'), good],
      [1, null, 0],
    ],
    [
      'the second of two tags on a label is retried',
      UNCOUNTED,
      [tag('AAAA'), tag('BBBB', true), voided, tag('AAAA'), tag('BBBB', false, '01'), good],
      [1, null, 1],
    ],
    ['the data only stores a format', '^XA^DFR:A.ZPL^FS^FO9,9^FN1^FS^XZ', [], [0, 0, 0]],
  ]) {
    it(`is a success when ${what}`, async () => {
      const { labels, expectedLabels, failedLabels } = await printWith(data, reports, setting);
      assert.deepEqual([labels, expectedLabels, failedLabels], counts);
    });
  }

  for (const [data, reports] of [
    [UNCOUNTED, [good]],
    ['^XA^DFR:A.ZPL^FS^FO9,9^FN1^FS^XZ', []],
  ])
    it(`does not take the end of a cancelled job with ${reports.length} labels for its completion`, async () => {
      const printer = await printingPrinter(
        (id) => [jobStart(id), ...reports],
        ({ body }) => {
          if (!body.includes('<cancel')) return undefined;
          printer.send(jobEnd(printer.jobs.items[0].id));
          return [];
        },
      );
      const client = printer.client();
      const events = listen(client, { events: ['jobStart'] });
      const outcome = fails(client.run(print, { data }), 'OUTCOME_UNKNOWN', /cancelled/);
      await events.payload('jobStart');
      await Promise.all([client.run(pxmlControl.cancel), outcome]);
    });
});
