const assert = require('node:assert/strict');
const { zebraCommand, zebraPrint } = require('../../..');
const { hasRestarted } = require('../../../dist/src/devices/zebra/counters');
const { hostStatus, scriptedZebra, uptime } = require('../../support/scripted-zebra');
const { fails, warningsOf } = require('../../support/waiting');

const { print } = zebraPrint;
const copies = (count, more = '') => `^XA${more}^FO9,9^FDx^FS^PQ${count}^XZ`;
const tags = (count) => copies(count, '^RFW,H^FD0102^FS');
const UNCOUNTED = '^XA^XFE:STORED.ZPL^FS^XZ';
const NO_COUNTER = { count: undefined };
const paperOut = { paperOut: 1, paused: 1, queued: 1 };
const ready = { paperOut: 0, paused: 0, queued: 0, left: 0 };

/** After the job has come, each status question moves the printer on to its next state. */
async function printerThat(states, { script, ...initial } = {}) {
  const next = [...states];
  const printer = await scriptedZebra({
    ...initial,
    script: (line, state, socket) => {
      if (line === '~HS' && printer.jobs.items.length > 0) {
        const { hangsUp, ...change } = next.shift() ?? {};
        Object.assign(state, change);
        if (hangsUp) socket.destroy();
      }
      return script?.(line, state, socket);
    },
  });
  return printer;
}

const printThrough = async (states, input, initial) =>
  (await printerThat(states, initial)).client().run(print, input);

describe("a Zebra job's verdict, on scripted bytes", () => {
  it('asks, sends and asks again, one thing at a time and on one socket', async () => {
    const printer = await printerThat([
      { queued: 1, left: 2 },
      { ...ready, count: 502 },
    ]);
    const report = await printer.client().run(print, { data: copies(2) });
    assert.deepEqual(report, {
      labels: 2,
      expectedLabels: 2,
      failedLabels: 0,
      evidence: 'counter',
      interruptions: [],
    });
    const counted = ['! U1 getvar "odometer.total_label_count"', '! U1 getvar "device.uptime"'];
    assert.deepEqual(printer.lines.items, ['~HS', '~HQES', ...counted, copies(2), '~HS', '~HS', ...counted]);
    assert.deepEqual([await printer.endings.first(1), printer.sockets.items.length], [['FIN'], 1]);
  });

  for (const [what, states, data, expected, initial] of [
    [
      'the buffer is empty before the format is read',
      [{}, {}, { queued: 1 }, { ...ready, count: 501 }],
      copies(1),
      { labels: 1 },
    ],
    [
      'the count is there early, and then the buffer empties',
      [{ count: 501, left: 1 }, ready],
      copies(1),
      { labels: 1 },
    ],
    ['the last label waits to be taken', [{ count: 501, waiting: 1 }], copies(1), { labels: 1 }],
    ['it pauses after the job', [{ count: 501, paused: 1 }], copies(1), { labels: 1 }],
    [
      'the connection breaks, and the printer has not restarted',
      [{ hangsUp: true }, { count: 501 }],
      copies(1),
      { labels: 1 },
    ],
    ['the data does not tell its count', [{ count: 504 }], UNCOUNTED, { labels: 4, expectedLabels: null }],
    ['the data prints nothing', [], '^XA^DFE:A.ZPL^FS^FO9,9^FDx^FS^XZ', { labels: 0, evidence: 'counter' }],
    [
      'a tag is retried, and voids count',
      [{ count: 503, valid: 12, voided: 2 }],
      tags(2),
      { labels: 2, failedLabels: 1 },
    ],
    [
      'a tag is retried, and voids do not count',
      [{ count: 502, valid: 12, voided: 2 }],
      tags(2),
      { labels: 2, failedLabels: 1 },
    ],
    ['a model has no counter', [], copies(2), { labels: 2, evidence: 'drained' }, NO_COUNTER],
    ['its counter stays at 0', [], copies(1), { evidence: 'drained' }, { count: 0 }],
    [
      'a model answers nothing but its status',
      [{ queued: 1 }, ready],
      copies(1),
      { evidence: 'drained' },
      { script: (line) => (line === '~HS' ? undefined : null) },
    ],
  ]) {
    it(`is a success when ${what}`, async () => {
      const report = await printThrough(states, { data }, initial);
      assert.deepEqual(report, { ...report, ...expected });
    });
  }

  const noListing = { ...NO_COUNTER, script: (line) => (line.includes('^HW') ? null : undefined) };
  for (const [what, states, data, text, initial] of [
    [
      'Cancel has emptied the buffer',
      [
        { queued: 1, left: 3 },
        { ...ready, count: 501 },
      ],
      copies(3),
      /1 good label, where the data asks for 3/,
    ],
    ['nothing is counted', [], copies(1), /counted no label/],
    ['nothing is counted of data that does not tell its count', [], UNCOUNTED, /counted no label/],
    ['another sender has printed', [{ count: 503 }], copies(2), /3 good labels.*Another sender/],
    ['a reprint is counted', [paperOut, { ...ready, count: 503 }], copies(2), /again after Paper Out/],
    [
      'a reprint is counted a moment after the rest',
      [paperOut, { ...ready, count: 502 }, {}, { count: 503 }],
      copies(2),
      /3 good labels/,
    ],
    [
      'a reprint follows a fault with an empty buffer',
      [{ ...paperOut, queued: 0, count: 501 }, {}, {}, { ...ready, count: 502 }],
      copies(1),
      /2 good labels/,
    ],
    [
      'a label is counted as it begins, and then spoilt',
      [{ count: 501 }, paperOut, { ...ready, count: 502 }],
      copies(1),
      /2 good labels/,
    ],
    ['the printer has restarted', [{ count: 501, uptime: uptime(31) }], copies(1), /has restarted/],
    ['the counter goes back', [{ count: 3 }], copies(1), /gone back/],
    [
      'the connection breaks, and it tells no uptime',
      [{ hangsUp: true }, { count: 501 }],
      copies(1),
      /cannot show/,
      { uptime: '?' },
    ],
    [
      'the data forbids the reprint of an interrupted label',
      [paperOut, { ...ready, count: 501 }],
      copies(1, '^JZN'),
      /told not to print it again/,
    ],
    [
      'it was paused, and the data does not tell its count',
      [
        { paused: 1, queued: 1 },
        { ...ready, count: 501 },
      ],
      UNCOUNTED,
      /cancel at the panel/,
    ],
    [
      'voids make up the count of a job with plain labels',
      [{ count: 502, voided: 2 }],
      tags(1) + copies(1),
      /RFID labels were voided/,
    ],
    [
      'a model without a counter was paused',
      [{ paused: 1, queued: 1 }, ready],
      copies(1),
      /held up/,
      NO_COUNTER,
    ],
    ['a model without a counter is paused and empty', [{ paused: 1 }], copies(1), /held up/, NO_COUNTER],
    [
      'the paused printer has lost its labels',
      [
        { paused: 1, queued: 1, left: 9 },
        { queued: 0, left: 0 },
      ],
      copies(10),
      /cancelled/,
    ],
    ['a model without a counter hangs up', [{ hangsUp: true }], copies(1), /cannot show/, NO_COUNTER],
    ['a model without a counter never shows the job', [], copies(1), /never seen/, noListing],
  ]) {
    it(`is OUTCOME_UNKNOWN when ${what}`, () =>
      fails(printThrough(states, { data }, initial), 'OUTCOME_UNKNOWN', text));
  }

  for (const [what, state] of [
    ['voids count', { count: 503, voided: 4 }],
    ['voids do not count', { voided: 4 }],
  ]) {
    it(`is PRINT_FAILED when three bad tags drop a format of three labels, and ${what}`, async () => {
      const { cause } = await fails(
        printThrough([state], { data: tags(3) }),
        'PRINT_FAILED',
        /gave up on an RFID tag/,
      );
      assert.deepEqual([cause.labels, cause.failedLabels], [0, 3]);
    });
  }

  it('sends no further piece after one that may not have arrived', async () => {
    const printer = await printerThat([{ hangsUp: true }]);
    const data = `^XA^FX${'.'.repeat(40_000)}^FS^FDa^FS^XZ${copies(1)}`;
    await fails(printer.client().run(print, { data }), 'OUTCOME_UNKNOWN', /middle of it.*not sent/);
    assert.equal(printer.jobs.items.length, 1);
  });

  it('sees a restart that has left more uptime than there was', () => {
    const before = { seconds: 60, answeredAt: 0 };
    assert.deepEqual(
      [200, 359].map((seconds) => hasRestarted(before, { seconds, askedAt: 300_000 })),
      [true, false],
    );
  });

  it('tells of a fault that may have doubled a label, though the count is right', async () => {
    const client = (await printerThat([paperOut, { ...ready, count: 501 }])).client();
    const warnings = warningsOf(client);
    assert.deepEqual((await client.run(print, { data: copies(1) })).interruptions, ['paperOut']);
    assert.match(warnings.items[0], /Paper Out.*twice/);
  });

  it('forbids reprints for unique codes, also in an export, and allows them again afterwards', async () => {
    const printer = await scriptedZebra({ onJob: (state) => state.count++ });
    const client = printer.client();
    for (const input of [
      { data: copies(1, '^JZY'), uniqueCodes: true },
      { data: copies(1) },
      { data: copies(1) },
    ])
      await client.run(print, input);
    assert.deepEqual(
      printer.lines.items.filter((line) => line.startsWith('^')),
      ['^XA^JZN^XZ', copies(1, '^JZN'), '^XA^JZY^XZ', copies(1), copies(1)],
    );
  });

  it('never gives a late answer to the next question', async () => {
    let late;
    const printer = await scriptedZebra({
      script: (_line, _state, socket) => {
        if ((late ??= socket) === socket) return null;
        if (late.writable) late.write(hostStatus({ paperOut: 1 }));
        return undefined;
      },
    });
    const client = printer.client({ timeout: 200 });
    await fails(client.run(zebraCommand.status), 'NOT_SENT');
    assert.equal((await client.run(zebraCommand.status)).ready, true);
  });

  it('is no weaker because the first answer about the counter is lost', async () => {
    let asked = 0;
    const printer = await scriptedZebra({
      onJob: (state) => state.count++,
      script: (line) => (line.includes('getvar') && asked++ === 0 ? null : undefined),
    });
    assert.equal(
      (await printer.client({ timeout: 300 }).run(print, { data: copies(1) })).evidence,
      'counter',
    );
  });

  it('is no weaker because a printer with a counter once fails to tell it', async () => {
    let isMute = false;
    const printer = await scriptedZebra({
      onJob: (state) => state.count++,
      script: (line) => (isMute && line.includes('getvar') ? ((isMute = false), null) : undefined),
    });
    const client = printer.client({ timeout: 300 });
    await client.run(print, { data: copies(1) });
    isMute = true;
    assert.equal((await client.run(print, { data: copies(1) })).evidence, 'counter');
  });

  it('names the fault when a job in the printer times out', () =>
    fails(
      printThrough([paperOut], { data: copies(1), jobTimeout: 300 }),
      'OUTCOME_UNKNOWN',
      /\(Paper Out\), and may still print/,
    ));
});

describe('a Zebra printer that cannot take a job', () => {
  for (const [state, text] of [
    [{ paperOut: 1, paused: 1 }, /Paper Out/],
    [{ paused: 1 }, /paused/],
    [{ errors: '1 00000000 00000008' }, /Cutter Fault/],
    [{ queued: 1 }, /other labels/],
    [{ left: 5 }, /other labels/],
    [{ partial: 1 }, /half a format/],
    [{ script: () => null }, /no answer/],
  ]) {
    it(`is sent nothing: ${text.source}`, async () => {
      const printer = await scriptedZebra(state);
      const client = printer.client({ timeout: 300 });
      await fails(client.run(print, { data: copies(1), whenBlocked: 'fail' }), 'NOT_SENT', text);
      await fails(client.run(print, { data: copies(1), jobTimeout: 50 }), 'NOT_SENT', text);
      assert.deepEqual(printer.jobs.items, []);
    });
  }

  it('is asked again after a question that it has ignored', async () => {
    const printer = await scriptedZebra({
      script: (line, state) => (line === '~HQES' ? ((state.paused = 1), null) : undefined),
    });
    await fails(
      printer.client({ timeout: 300 }).run(print, { data: copies(1), whenBlocked: 'fail' }),
      'NOT_SENT',
      /paused/,
    );
  });

  it('refuses a job that does not wait while a label is to be taken', async () => {
    const client = (await scriptedZebra({ waiting: 1 })).client();
    await fails(client.run(print, { data: copies(1), whenBlocked: 'fail' }), 'NOT_SENT', /to be taken/);
  });

  for (const [data, text] of [
    ['~CREATE;A\nEND\n~EXECUTE;A;1\n~NORMAL\n', /PGL/],
    ['Hello', /no label language/],
    [`${copies(1)}~HS`, /asks the printer/],
    [`! U1 getvar "a"\r\n${copies(1)}`, /asks the printer/],
    [`${copies(1)}\r\n! U1 getvar "a"\r\n`, /asks the printer/],
    [`${copies(1)}^XA^DFE:A.ZPL^FS`, /\^XZ is missing/],
    [`${copies(1)}~CT+`, /prefixes changed/],
    ['~DYE:A,B,T,500,,short', /announces 500 bytes, and 5 follow/],
  ]) {
    it(`refuses ${JSON.stringify(data)}`, async () => {
      const client = (await scriptedZebra()).client();
      await fails(client.run(print, { data }), 'INVALID_INPUT', text);
      assert.equal(client.state, 'idle');
    });
  }
});
