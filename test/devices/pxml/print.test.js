const assert = require('node:assert/strict');
const { pxmlControl, pxmlPrint, pxmlStatus } = require('../../..');
const {
  ascii,
  engine,
  fault,
  job,
  jobEnd,
  jobStart,
  label,
  odv,
  printingPrinter,
  tag,
} = require('../../support/job-status');
const { freePort } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails, Inbox, listen } = require('../../support/waiting');

const { print } = pxmlPrint;
const ZPL = '^XA^RFW,H,2,12^FD3034257BF400B78000000042^FS^FO30,70^BCN,60^FDSN66^FS^XZ';
const PGL = [
  '~NORMAL\n~CREATE;SERIAL;144',
  'RFWTAG;96;EPC\n96;H;*3034257BF400B78000000042*\nSTOP',
  'BARCODE\nC128B;H7;4;4\n*SN66*\nPDF\nSTOP',
  'END\n~EXECUTE;SERIAL;2\n\n~NORMAL',
].join('\n');
const REFUSED = '<ack result="fail"><details message="Invalid Attribute"/></ack>';
const barcode = (text, failure) =>
  odv(ascii(text), { gradeOverall: failure ? 'F (0.2)' : 'B (3.1)' }, failure);

async function printWith(reports, input) {
  const printer = await printingPrinter((id) => [jobStart(id), ...reports(id)]);
  return printer.client().run(print, { data: ZPL, ...input });
}

describe('printing, on scripted bytes', () => {
  it('selects job status, then sends the data between markers', async () => {
    const printer = await printingPrinter((id) => [
      jobStart(id),
      tag('AB'),
      barcode('SN66'),
      label(),
      jobEnd(id),
    ]);
    const report = await printer.client().run(print, { data: ZPL });
    const [{ id, data, requestsBefore }] = printer.jobs.items;
    assert.equal(
      String(data),
      `!PTX_SETUP\nPRINTJOB-START;${id}\nPTX_END\n${ZPL}\n!PTX_SETUP\nPRINTJOB-END;${id}\nPTX_END\n`,
    );
    assert.ok(requestsBefore.includes('<status><select type="job" enable="true" version="2"/></status>'));
    assert.deepEqual([report.jobId, report.labels, report.failedLabels, report.errors], [id, 1, 0, []]);
    assert.deepEqual([report.rfid[0].data, report.odv[0].grade], ['AB', { letter: 'B', value: 3.1 }]);
  });

  it('sends binary data unchanged', async () => {
    const printer = await printingPrinter((id) => [jobStart(id), label(), jobEnd(id)]);
    const dots = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const bytes = Buffer.concat([Buffer.from('^XA^FO0,0^GFB,256,256,8,'), dots, Buffer.from('^FS^XZ')]);
    await printer.client().run(print, { data: bytes });
    assert.ok(printer.jobs.items[0].data.includes(bytes));
  });

  it("counts nothing of other senders' jobs", async () => {
    const foreign = [
      jobStart(7),
      tag('FF', true),
      label(1),
      job('errorReport', '<jobDetail id="7" error="135"/>'),
      jobEnd(7, true),
      label(),
    ];
    const printer = await printingPrinter((id) => [
      ...foreign,
      jobStart(`00${id}`),
      label(),
      jobEnd(id),
      label(1),
    ]);
    const report = await printer.client().run(print, { data: ZPL });
    assert.deepEqual(report, {
      jobId: report.jobId,
      labels: 1,
      expectedLabels: 1,
      failedLabels: 0,
      rfid: [],
      odv: [],
      errors: [],
    });
  });

  it('numbers its jobs from 1 to 65535, round and round', async () => {
    const client = (await printingPrinter()).client();
    const ids = Array.from({ length: 65535 }, () => Number(client.nextJobId())).sort((a, b) => a - b);
    assert.deepEqual([ids[0], ids.at(-1), new Set(ids).size], [1, 65535, 65535]);
  });

  it('shows a voided tag and its good retry as one success', async () => {
    const report = await printWith((id) => [
      tag('AB', true),
      label(1),
      tag('AB', false, '01'),
      label(),
      jobEnd(id),
    ]);
    assert.deepEqual(
      [report.labels, report.failedLabels, report.rfid.map(({ failure }) => failure)],
      [1, 1, [true, false]],
    );
  });

  for (const [what, reports, text] of [
    ['the end marker says so', (id) => [label(), jobEnd(id, true)], /ended it as failed/],
    ['its last label failed', (id) => [label(), label(1), jobEnd(id)], /last label/],
    [
      'a tag was dropped for the next',
      (id) => [tag('A1', true), label(1), tag('A2'), label(), jobEnd(id)],
      /RFID tag failed \(data A1\)/,
    ],
    [
      'a barcode was not reprinted',
      (id) => [barcode('1', 'Defects'), label(1), barcode('2'), label(), jobEnd(id)],
      /Defects/,
    ],
    [
      'PGL reports an error',
      (id) => [job('errorReport', `<jobDetail id="${id}" error="135"/>`), jobEnd(id)],
      /error 135/,
    ],
    ['an error page came out', (id) => [label(0, 'errorLabel'), jobEnd(id)], /error page/],
    ['a label is partial', (id) => [label(0, 'partialLabel'), label(), jobEnd(id)], /part of a label/],
  ]) {
    it(`fails, with the report, when ${what}`, async () => {
      const { cause } = await fails(
        printWith(reports, { data: ZPL.replace('^XZ', '^PQ2^XZ') }),
        'PRINT_FAILED',
        text,
      );
      assert.deepEqual(Object.keys(cause), [
        'jobId',
        'labels',
        'expectedLabels',
        'failedLabels',
        'rfid',
        'odv',
        'errors',
      ]);
    });
  }

  it('does not call a job without any label printed', () =>
    fails(
      printWith((id) => [jobEnd(id)]),
      'OUTCOME_UNKNOWN',
      /active language/,
    ));

  it('names the fault when a job in the printer times out', () =>
    fails(
      printWith(() => [fault(2001, '0002'), engine('fault')], { jobTimeout: 400 }),
      'OUTCOME_UNKNOWN',
      /Paper Out/,
    ));

  it('never sends a job again after losing the management link', async () => {
    let count = 0;
    const printer = await printingPrinter((id) =>
      ++count === 1 ? [jobStart(id), label()] : [jobStart(id), label(), jobEnd(id)],
    );
    const client = printer.client();
    const events = listen(client, { events: ['label'] });
    const [first, second] = ['^XA^FD1^XZ', '^XA^FD2^XZ'].map((data) => client.run(print, { data }));
    await events.payload('label');
    printer.sockets.items[0].destroy();
    assert.equal((await fails(first, 'OUTCOME_UNKNOWN', /management connection/)).cause.labels, 1);
    await second;
    assert.deepEqual(
      printer.jobs.items.map(({ data }) => /FD(\d)/.exec(data)[1]),
      ['1', '2'],
    );
  });

  it('falls back to older versions of job status', async () => {
    const printer = await printingPrinter(
      (id) => [jobStart(id), label(), jobEnd(id)],
      ({ body }) => (/version=/.test(body) ? REFUSED : undefined),
    );
    assert.equal((await printer.client().run(print, { data: ZPL })).labels, 1);
  });

  it('points to send-only mode when there is no job status, and then says only "sent"', async () => {
    const printer = await printingPrinter(undefined, () => REFUSED);
    const client = printer.client();
    await fails(client.run(print, { data: ZPL }), 'DEVICE_REFUSED', /send-only/);
    assert.deepEqual(await client.run(print, { data: ZPL, sendOnly: true }), {
      sent: true,
      bytes: ZPL.length,
    });
    assert.deepEqual(
      printer.jobs.items.map(({ data }) => String(data)),
      [ZPL],
    );
  });

  it('is NOT_SENT when the print port is closed', async () => {
    const client = (await printingPrinter()).client({ printPort: await freePort(), timeout: 500 });
    await Promise.all([1, 2, 3].map(() => fails(client.run(print, { data: ZPL }), 'NOT_SENT', /print port/)));
  });

  it('refuses data that cannot print', async () => {
    const client = (await printingPrinter()).client();
    for (const [data, text] of [
      [' \n', /empty/],
      [{ serial: 1 }, /template/],
      ['~CREATE;A\rEND\r~EXECUTE;A;1\r', /CR alone/],
      [Buffer.from(`\ufeff${ZPL}`, 'utf16le'), /UTF-16/],
      [Buffer.from(`\ufeff${ZPL}`, 'utf16le').swap16(), /UTF-16/],
      [Buffer.from(ZPL, 'utf16le'), /UTF-16/],
      ['!PTX_SETUP\nPRINTJOB-END;1\nPTX_END\n', /markers/],
    ]) {
      await fails(client.run(print, { data }), 'INVALID_INPUT', text);
    }
  });
});

describe('printing, on the simulator', () => {
  for (const [language, data, labels] of [
    ['ZPL', ZPL, 1],
    ['PGL', PGL, 2],
    ['PGL from Windows', `\ufeff${PGL.replaceAll('\n', '\r\n')}`, 2],
    ['PGL with spaces after its lines', PGL.replaceAll('\n', ' \t\n'), 2],
  ]) {
    it(`reports the tags and grades of ${language}`, async () => {
      const report = await (await simulatedPrinter()).printer.run(print, { data });
      assert.deepEqual([report.labels, report.rfid.length, report.odv.length], [labels, labels, labels]);
      assert.deepEqual([report.rfid[0].data, report.odv[0].text], ['3034257BF400B78000000042', 'SN66']);
    });
  }

  it('keeps jobs in order', async () => {
    const { printer, simulator } = await simulatedPrinter();
    const serials = Array.from({ length: 30 }, (_, index) => String(index));
    await Promise.all(
      serials.map((serial) => printer.run(print, { data: { serial }, template: '^XA^FD{{serial}}^FS^XZ' })),
    );
    assert.deepEqual(
      simulator.printed.map(({ texts }) => texts[0]),
      serials,
    );
  });

  it('retries a bad tag, and fails a bad grade', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.engine.badTags = 2;
    assert.equal((await printer.run(print, { data: ZPL })).failedLabels, 2);
    simulator.engine.badGrades = 1;
    const { cause } = await fails(printer.run(print, { data: ZPL }), 'PRINT_FAILED');
    assert.equal(cause.odv[0].grade.letter, 'F');
  });

  it('waits for paper, says so, and answers other requests meanwhile', async () => {
    const { printer, simulator } = await simulatedPrinter();
    const progress = new Inbox();
    simulator.raiseFault();
    const printing = printer.run(print, { data: ZPL }, { progress: progress.push });
    await progress.find((text) => text === 'waiting: Paper Out');
    assert.equal((await printer.run(pxmlStatus.fault)).alert, 2001);
    simulator.clearFault();
    assert.equal((await printing).labels, 1);
  });

  it('goes on after paper ran out in mid-job', async () => {
    const { printer, simulator } = await simulatedPrinter();
    const progress = (text) => text === 'waiting: Paper Out' && setImmediate(() => simulator.clearFault());
    simulator.onPrint = () => simulator.printCount === 1 && setImmediate(() => simulator.raiseFault());
    assert.equal((await printer.run(print, { data: '^XA^FDx^FS^PQ5^XZ' }, { progress })).labels, 5);
  });

  it('never prints a job that it gave up as NOT_SENT', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.raiseFault();
    await fails(printer.run(print, { data: ZPL, jobTimeout: 50 }), 'NOT_SENT', /Paper Out/);
    simulator.clearFault();
    await printer.run(print, { data: '^XA^FDnext^FS^XZ' });
    assert.equal(simulator.printCount, 1);
  });

  it('ends a cancelled job as unknown', async () => {
    const { printer, simulator } = await simulatedPrinter({ labelMs: 5 });
    const started = new Promise((resolve) => (simulator.onPrint = resolve));
    const printing = printer.run(print, { data: '^XA^FDx^FS^PQ9999^XZ' });
    await started;
    await printer.run(pxmlControl.cancel);
    assert.equal((await fails(printing, 'OUTCOME_UNKNOWN', /cancelled/)).cause.labels, simulator.printCount);
  });

  it('tells the job under way from those waiting when it closes', async () => {
    const { printer, simulator } = await simulatedPrinter({ labelMs: 5 });
    const started = new Promise((resolve) => (simulator.onPrint = resolve));
    const jobs = ['OUTCOME_UNKNOWN', 'NOT_SENT'].map((code) =>
      fails(printer.run(print, { data: '^XA^FDx^FS^PQ9999^XZ' }), code),
    );
    await started;
    await Promise.all([printer.close(), ...jobs]);
  });
});
