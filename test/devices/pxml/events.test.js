const assert = require('node:assert/strict');
const { pxmlControl, pxmlSettings, pxmlStatus } = require('../../..');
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
  properties,
  rfid,
} = require('../../support/job-status');
const { simulatedPrinter } = require('../../support/simulated');
const { listen, warningsOf } = require('../../support/waiting');

/** The events that these messages bring about, after the states sent at connection. */
async function eventsFrom(...messages) {
  const printer = await printingPrinter();
  const client = printer.client();
  const events = listen(client);
  await events.connected();
  const earlier = events.items.length;
  messages.forEach(printer.send);
  await client.run(pxmlStatus.server);
  return events.items.slice(earlier).map(({ topic, payload }) => [topic, payload]);
}

const payloadFrom = async (...messages) => (await eventsFrom(...messages))[0][1];
const base64 = (text) =>
  `<data type = "base64Data" size="${text.length}">\n<base64Data>${text}</base64Data>\n</data>`;
const FIRST = {
  chain: 'first',
  length: 16,
  operation: 'read',
  fieldType: 'USR',
  totalDatalength: 48,
  data: 'AAAA',
};

describe('PXML events', () => {
  for (const [message, topic, payload] of [
    [engine('present'), 'engine', { state: 'present' }],
    [
      fault(2001, '0002'),
      'fault',
      { alert: 2001, group: 2, description: 'Paper Out', groupName: 'mediaInput' },
    ],
    ['<status><display row="2" text=" MENU"/></status>', 'display', { row: 2, text: ' MENU' }],
    [jobStart(1234), 'jobStart', { id: '1234', failure: false }],
    [jobEnd(1234), 'jobEnd', { id: '1234', failure: false }],
    [jobEnd(1234, true), 'jobEnd', { id: '1234', failure: true }],
    [label('true'), 'label', { failure: true }],
    [label(0, 'errorLabel'), 'errorLabel', { failure: false }],
    [label(0, 'partialLabel'), 'partialLabel', { failure: false }],
    [job('errorReport', '<jobDetail id="1234" error="135"/>'), 'errorReport', { id: '1234', error: 135 }],
    [
      `<setting><rfidSetting>${properties({ readerEnable: 0 })}</rfidSetting></setting>`,
      'rfidSetting',
      { readerEnable: false },
    ],
    [
      `<setting><odvSetting>${properties({ gradeOverall: '3.0' })}</odvSetting></setting>`,
      'odvSetting',
      { gradeOverall: 3 },
    ],
    [job('cut', '<cutDetail depth="02"/>'), 'cut', { depth: '02' }],
  ]) {
    it(`${topic} ${JSON.stringify(payload)}`, async () =>
      assert.deepEqual(await eventsFrom(message), [[topic, payload]]));
  }

  it('selects what is wanted, and keeps it while anybody listens', async () => {
    const printer = await printingPrinter();
    const client = printer.client();
    const [first, second] = [['label', 'odvSetting'], ['rfid']].map((events) => listen(client, { events }));
    await second.connected();
    first.stop();
    await client.run(pxmlStatus.server);
    assert.deepEqual(
      printer.requests.items.map(({ body }) => body),
      [
        '<status><select type="job" enable="true" version="2"/></status>',
        '<setting><select type="odvSetting" enable="true"/></setting>',
        '<setting><select type="odvSetting" enable="false"/></setting>',
      ],
    );
  });

  it('warns when the printer lacks events that were asked for by name', async () => {
    const printer = await printingPrinter(
      undefined,
      () => '<ack result="fail"><details message="Option Not Installed"/></ack>',
    );
    const client = printer.client();
    const warnings = warningsOf(client);
    await listen(client, { events: ['odvSetting'] }).connected();
    assert.match(warnings.items[0], /no odvSetting events.*Not Installed/);
  });

  it('asks for the fault when the engine leaves it unannounced', async () => {
    const printer = await printingPrinter();
    const events = listen(printer.client());
    await events.connected();
    [fault(2001, 2), engine('fault'), engine('idle')].forEach(printer.send);
    assert.equal((await events.payload('fault', 3)).alert, 0);
  });

  it('come again after a reboot, beginning with the state', async () => {
    const { printer, simulator } = await simulatedPrinter();
    const events = listen(printer);
    await events.connected();
    await printer.run(pxmlControl.reboot);
    await events.connected(2);
    assert.deepEqual(events.topics(), ['engine', 'fault', 'engine', 'fault']);
    simulator.raiseFault('Paper Jam');
    await printer.run(pxmlSettings.set, { type: 'rfidSetting', values: { printerRetry: 2 } });
    assert.equal((await events.payload('fault', 3)).alert, 2002);
    assert.equal((await events.payload('rfidSetting')).printerRetry, 2);
  });
});

describe('RFID reports', () => {
  it('of version 1 look like those of version 2', async () => {
    const values = {
      type: 'Tag 64',
      length: 64,
      sequence: '0012',
      epc: '0023456789ABCDEF',
      prechecked: 'false',
      totalTagCount: '1A',
    };
    assert.deepEqual(await payloadFrom(rfid(values, true, 1)), {
      ...{
        version: 1,
        failure: true,
        operation: 'write',
        fieldType: 'EPC',
        type: 'Tag 64',
        length: 64,
        sequence: 12,
      },
      ...{ epc: values.epc, data: values.epc, prechecked: false, totalTagCount: 26 },
    });
  });

  it('are joined from a chain', async () => {
    const events = await eventsFrom(
      rfid(FIRST),
      rfid({ chain: 'middle', data: '00BB' }),
      rfid({ chain: 'last', data: 'CCCC' }),
    );
    assert.deepEqual(events, [
      [
        'rfid',
        {
          version: 2,
          failure: false,
          operation: 'read',
          fieldType: 'USR',
          totalDataLength: 48,
          data: 'AAAA00BBCCCC',
        },
      ],
    ]);
  });

  for (const [what, messages, reason] of [
    ['middle', [rfid(FIRST), rfid({ chain: 'last', data: 'CCCC' })], /32 of 48 bits/],
    ['first', [rfid({ chain: 'last', data: 'CCCC' })], /first part/],
    ['last', [rfid(FIRST), rfid({ chain: 'single', data: '01' })], /last part/],
    ['end, at the end of the job', [rfid(FIRST), jobEnd(1)], /last part/],
  ]) {
    it(`say so when a chain lacks its ${what}`, async () => {
      const payload = await payloadFrom(...messages);
      assert.equal(payload.incomplete, true);
      assert.match(payload.reason, reason);
    });
  }
});

describe('verifier reports', () => {
  for (const names of [
    ['odvCodeDetail', 'verfCodeDetail'],
    ['odvCodeDetail', 'odvCodeDetail'],
    ['verfCodeDetail', 'verfCodeDetail'],
  ]) {
    it(`of a 1D code, between ${names.join(' and ')}`, async () => {
      const values = {
        symbology: 'Code 39',
        gradeOverall: 'A (3.9)',
        dimensionX: '13.3',
        aveBarDeviation: '-6',
        orientation: 'ladder',
      };
      assert.deepEqual(await payloadFrom(odv(ascii('0042'), values, 'false', names)), {
        ...{ ...values, version: 1, failure: false, dimensionX: 13.3, aveBarDeviation: -6 },
        ...{ grade: { letter: 'A', value: 3.9 }, text: '0042', data: Buffer.from('0042') },
      });
    });
  }

  it('of a matrix code lose the length prefix and keep GS', async () => {
    const raw = Buffer.from('\0\0\0\x070104\x1d9\x1d');
    const wrapped = raw.toString('base64').replace(/=+$/, '').replace(/.{5}/g, '$&\r\n');
    const payload = await payloadFrom(
      odv(base64(wrapped), { symbology: 'Data Matrix', unusedError: 'B (3.0)' }),
    );
    assert.deepEqual(
      [payload.text, payload.raw, payload.unusedError],
      ['0104\x1d9\x1d', raw, { letter: 'B', value: 3 }],
    );
  });

  it('of a stacked code keep four bytes that are no length', async () => {
    const payload = await payloadFrom(
      odv(base64(btoa('ABCDEFG')), { symbology: 'PDF 417', codewordYield: '90' }),
    );
    assert.deepEqual([payload.text, payload.codewordYield, payload.grade], ['ABCDEFG', 90, null]);
  });

  it('give the reason of a failure, also without data', async () => {
    const payload = await payloadFrom(
      odv('', { gradeOverall: 'F (0.0)' }, 'Missing Barcode').replace('"ODV"', '"odv"'),
    );
    assert.deepEqual(
      [payload.failure, payload.reason, payload.text, payload.grade],
      [true, 'Missing Barcode', null, { letter: 'F', value: 0 }],
    );
  });
});
