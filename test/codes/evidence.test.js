const assert = require('node:assert/strict');
const { reapiJob, reapiLabelContent } = require('../..');
const { judgeBuffer } = require('../../dist/src/codes/feeder/buffer-evidence');
const { judgeAfterGap, judgeHeardPrints } = require('../../dist/src/codes/feeder/variable-evidence');
const { feed, openPool } = require('../support/codes');
const { line, numbers, variableLine } = require('../support/line');

const fates = ({ settlements }) =>
  settlements
    .flatMap(({ codes, state }) => (codes.length > 0 ? `${codes.join('')} ${state}` : []))
    .join(', ');

describe("a buffer's evidence", () => {
  // The job had printed 50 and the head 1050 before A.
  const track = {
    pending: [...'ABCD'],
    confirmed: 4,
    printed: 50,
    expired: 0,
    heads: [1000, 7],
    printedAtHeads: 0,
    lost: [],
  };

  for (const [name, [values, printed, head, expired = 0], expected, meanwhile, changes] of [
    ['all of it agrees', ['CD', 52, 1052], 'AB printed'],
    ['all of it agrees after a gap', ['', 54, 1054], 'ABCD printed', { wasUnwatched: true }],
    ['the device has no lifetime counters', ['', 54], 'ABCD printed', { wasUnwatched: true }, { heads: [] }],
    ['the heads count more than the job', ['CD', 52, 1300], 'AB printed', { wasUnwatched: true }],
    ['the heads may still count one', ['CD', 52, 1051], 'A printed', { mayBeCounting: true }],
    ['the heads have not counted one', ['CD', 52, 1051], 'AB unknown'],
    ['the heads have begun again', ['CD', 52, 2], 'AB unknown'],
    ['the values have expired', ['CD', 50, 1050, 2], 'AB voided'],
    ['one was printed and one has expired', ['CD', 51, 1051, 1], 'AB unknown'],
    ['a print was aborted', ['CD', 52, 1052], 'AB unknown', { wasAborted: true }],
    ['another value is in the buffer', ['CX', 52, 1052], 'ABCD unknown'],
    ['values are gone that the job has not counted', ['D', 51, 1051], 'ABCD unknown'],
    ['the job has counted values that are still there', ['BCD', 53, 1053], 'ABCD unknown'],
    [
      'the buffer was overwritten with as many values',
      ['', 54, 1054],
      'ABCD unknown',
      { wasOverwritten: true },
    ],
    [
      'the job was loaded again and printed as many others',
      ['', 54, 1104],
      'ABCD unknown',
      { wasUnwatched: true },
    ],
    ['a frame never came', ['B', 51, 1051], 'A printed, CD voided', {}, { confirmed: 2 }],
    ['the first frame never came', ['', 0, 1000], 'ABCD voided', {}, { confirmed: 0, printed: 0 }],
    [
      'it may have been printed before a reload',
      ['', 0, 1004],
      'ABCD unknown',
      {},
      { confirmed: 0, printed: 0 },
    ],
    ['format 1 began on a used job', ['CD', 52, 1012], 'AB printed', {}, { printedAtHeads: undefined }],
  ]) {
    it(`gives ${expected} where ${name}`, () => {
      const counters = { printed, expired };
      const reading = {
        before: counters,
        values: [...values],
        after: counters,
        heads: head ? [head, 7] : [],
      };
      assert.equal(fates(judgeBuffer({ ...track, ...changes }, reading, meanwhile ?? {})), expected);
    });
  }
});

describe("a variable's evidence", () => {
  const track = { pending: ['A'], confirmed: 1, printed: 0, heads: [1000] };
  const ended = { code: 'A', valueAgrees: true, end: { wasAborted: false, at: 0 } };

  for (const [name, print, head, now, expected] of [
    ['all of it agrees', ended, 1001, 0, 'A printed'],
    ['the print has not ended', { ...ended, end: undefined }, 1001, 9000, ''],
    ['the value has not been read back', { ...ended, valueAgrees: undefined }, 1001, 9000, ''],
    ['the field had another value', { ...ended, valueAgrees: false }, 1001, 0, 'A unknown'],
    ['the print was aborted', { ...ended, end: { wasAborted: true, at: 0 } }, 1001, 0, 'A unknown'],
    ['the head may still count it', ended, 1000, 100, ''],
    ['the head has not counted it', ended, 1000, 9000, 'A unknown'],
  ]) {
    it(`gives ${expected || 'nothing yet'} where ${name}`, () =>
      assert.equal(fates(judgeHeardPrints(track, [print], [head], now)), expected));
  }

  it('goes by the value and the lifetime counter after a gap', () => {
    const after = (value, head) => fates(judgeAfterGap(track, value, [head]));
    assert.deepEqual(
      [after('A', 1001), after('A', 1000), after('X', 1001), after('A', 3)],
      ['A printed', '', 'A unknown', 'A unknown'],
    );
  });
});

describe('a feeder on a line where the evidence disagrees', () => {
  const overwrite = (coder, values) =>
    coder.run(reapiLabelContent.set, { entries: [{ object: 'serialno', values }] });

  it('does not call a variable printed that something else has overwritten', async () => {
    const { simulator, connect, first, printed, nextSet, warning, ledger } = await variableLine();
    await overwrite(connect(), ['SAMPLE']);
    simulator.trigger();
    await first(1, 'unknown');
    await warning.find((text) => /Nothing else may write/.test(text));
    if (simulator.engine.job.objects[0].contents[0].value !== '2') await nextSet();
    simulator.trigger();
    assert.deepEqual(await first(1, 'printed'), ['2']);
    assert.deepEqual([await ledger.codes('unknown'), printed().includes('1')], [['1'], false]);
  });

  it('replaces an overwritten code once, and does not use up the pool on a field that keeps losing it', async () => {
    const { simulator, coder, first, ledger } = await variableLine();
    const [content] = simulator.engine.job.objects[0].contents;
    Object.defineProperty(content, 'value', { get: () => 'SAMPLE', set() {} });
    await first(2, 'unknown');
    await coder.run(reapiJob.stop);
    assert.deepEqual(await ledger.counts(), {
      free: 998,
      claimed: 0,
      printed: 0,
      voided: 0,
      unknown: 2,
      verified: 0,
    });
  });

  it('does not call a buffer printed that the flow has overwritten with as many values', async () => {
    const { simulator, coder, proxy, first } = await line({ lookahead: 1 });
    proxy.meddle = (chunk, link) =>
      void (!link.toDevice && chunk.includes('SETLABELCONTENT') && simulator.trigger());
    await overwrite(coder, ['SAMPLE']);
    assert.deepEqual(await first(1, 'unknown'), ['1']);
  });

  for (const [kind, start] of Object.entries({ buffer: line, variable: variableLine })) {
    it(`calls an aborted print of a ${kind} unknown, and the next one printed`, async () => {
      const { simulator, first } = await start();
      const { observer } = simulator.engine;
      const { event } = observer;
      observer.event = (name, ...rest) => event(name === 'PRINTEND' ? 'PRINTABORTED' : name, ...rest);
      simulator.trigger();
      assert.deepEqual(await first(1, 'unknown'), ['1']);
      observer.event = event;
      simulator.setRate(600);
      assert.deepEqual(await first(1, 'printed'), ['2']);
    });

    it(`calls a print of a ${kind} unknown that the heads do not count, and feeds on`, async () => {
      const { simulator, first, warning } = await start();
      const { hardware } = simulator.engine;
      hardware.countPrint = () => {};
      simulator.trigger();
      assert.deepEqual(await first(1, 'unknown'), ['1']);
      await warning.find((text) => /lifetime counters did not count/.test(text));
      delete hardware.countPrint;
      simulator.trigger();
      assert.deepEqual(await first(1, 'printed'), ['2']);
    });
  }

  it("does not take another pool's prints for its own, where even the lifetime counters would fit", async () => {
    const { simulator, coder, feeder, ledger } = await line();
    await feeder.close();
    await coder.run(reapiJob.change, { filename: 'serial_buffer.job' });
    const other = openPool();
    await other.generate({ prefix: 'B', count: 10 });
    const between = feed(coder, other.pool);
    await between.shows('pool empty');
    simulator.trigger(10);
    await between.first(10, 'printed');
    await between.feeder.close();
    assert.deepEqual(await feed(coder, ledger.pool).first(10, 'unknown'), numbers(1, 10));
  });
});
