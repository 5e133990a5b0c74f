const assert = require('node:assert/strict');
const fs = require('node:fs');
const { feed, openPool, sqliteOptions } = require('../support/codes');
const { numbers } = require('../support/line');
const { simulatedCoder } = require('../support/simulated');
const { fails, warningsOf } = require('../support/waiting');

const ON_HOLD = /on hold, because it may have gone back in time.*run the action recover/;

describe('a ledger that has gone back in time', () => {
  let options, log, ledger;

  /** Does something to the files while no pool has them. */
  async function reopen(meanwhile) {
    await ledger.pool.close();
    meanwhile?.();
    ledger = openPool(options);
  }
  const save = () => fs.copyFileSync(options.file, `${options.file}.old`);
  const putBack = () => fs.copyFileSync(`${options.file}.old`, options.file);
  const editLog = (edit) => {
    const lines = fs
      .readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    fs.writeFileSync(
      log,
      edit(lines)
        .map((line) => `\n${JSON.stringify(line)}`)
        .join(''),
    );
  };
  const justWritten = (line) => ({ ...line, lag: Date.now() - line.time });

  /** The old copy has handed out 1 to 10, and the ledger 1 to 30. */
  beforeEach(async () => {
    options = sqliteOptions();
    log = `${options.file}.claims`;
    ledger = openPool(options);
    await ledger.generate({ count: 100 });
    await ledger.claim({ count: 10 });
    await reopen(save);
    for (const count of [5, 5, 10]) await ledger.claim({ count });
  });

  it('claims nothing until it is recovered, and then none of the codes used since', async () => {
    await reopen(putBack);
    assert.match((await fails(ledger.claim(), 'NOT_SENT', ON_HOLD)).cause.hold, /"30" was handed out/);
    await reopen(() => fs.renameSync(log, `${log}.away`));
    await fails(ledger.claim(), 'NOT_SENT', ON_HOLD);
    await reopen(() => {
      fs.renameSync(`${log}.away`, log);
      editLog((lines) => lines.map(justWritten));
    });
    assert.equal((await ledger.recover()).setAside, 20);
    assert.deepEqual(await ledger.codes('unknown'), numbers(11, 30));
    await reopen();
    assert.deepEqual(await ledger.claim(), ['31']);
    assert.equal((await ledger.recover()).setAside, 0);
  });

  it('is noticed a second time', async () => {
    for (let round = 0; round < 2; round++) {
      await reopen(putBack);
      await fails(ledger.claim(), 'NOT_SENT', ON_HOLD);
      assert.equal((await ledger.recover()).setAside, 20);
    }
  });

  for (const order of ['before', 'after']) {
    it(`was lost, and its list is imported again ${order} the recovery`, async () => {
      await reopen(() => fs.rmSync(options.file));
      if (order === 'before') await ledger.generate({ count: 100 });
      await fails(ledger.claim(), 'NOT_SENT', ON_HOLD);
      await ledger.recover();
      await ledger.generate({ count: 100 });
      assert.deepEqual(await ledger.claim(), ['31']);
    });
  }

  it('is noticed when the file is swapped under running pools, which one recovery serves', async () => {
    const twin = openPool(options);
    await twin.counts();
    fs.renameSync(`${options.file}.old`, options.file);
    for (const one of [ledger, twin]) await fails(one.claim(), 'NOT_SENT', /replaced/);
    for (const one of [ledger, twin]) await fails(one.claim(), 'NOT_SENT', ON_HOLD);
    await ledger.recover();
    assert.deepEqual(await twin.claim(), ['31']);
  });

  it('is noticed by an earlier claim where it has the latest', async () => {
    for (let round = 0; round < 20; round++) await ledger.claim();
    await ledger.pool.transact(({ query }) =>
      query('DELETE FROM markline_history WHERE seq BETWEEN 11 AND 49'),
    );
    await reopen();
    await fails(ledger.claim(), 'NOT_SENT', ON_HOLD);
  });

  for (const [doubt, edit] of [
    [/itself copied or put back/, (lines) => lines.map((line) => ({ ...line, lag: -60_000 }))],
    [/lacks some claims/, (lines) => lines.toSpliced(2, 1).map(justWritten)],
  ]) {
    it(`asks the person where the claim log ${doubt.source}`, async () => {
      await reopen(() => [putBack(), editLog(edit)]);
      assert.match((await fails(ledger.recover(), 'INVALID_INPUT', doubt)).message, /lastUsed.*"30"/);
      await fails(ledger.recover({ lastUsed: 'X' }), 'INVALID_INPUT', /no code of this pool/);
      assert.equal((await ledger.counts()).unknown, 0);
      assert.equal((await ledger.recover({ lastUsed: '40' })).setAside, 30);
      assert.deepEqual(await ledger.claim(), ['41']);
    });
  }

  it('does not replace the backup that knows more', async () => {
    const target = { file: `${options.file}.backup`, overwrite: true };
    await ledger.backup(target);
    await reopen(putBack);
    await fails(ledger.backup(target), 'INVALID_INPUT', /may know more than the ledger/);
    await ledger.recover();
    await ledger.backup(target);
    await ledger.generate({ from: 101, count: 11_000 });
    await ledger.claim({ count: 11_000 });
    await ledger.backup(target);
    await reopen(() => [putBack(), fs.rmSync(log)]);
    await fails(ledger.backup(target), 'INVALID_INPUT', /may know more than the ledger/);
  });

  it('does not free a code that was voided without a claim', async () => {
    await ledger.settle({ codes: ['31'], state: 'voided' });
    await reopen(putBack);
    await ledger.recover();
    assert.deepEqual(await ledger.claim(), ['32']);
  });

  describe('as a pool that was set to a new file', () => {
    const beside = (name) => openPool({ file: `${options.file}.${name}` });

    it('is put on hold by a GS1 code that the old one has handed out', async () => {
      const pattern = { prefix: '010460123456789321A', count: 9 };
      const [old, moved] = [beside('first'), beside('second')];
      await old.generate(pattern);
      await old.claim({ count: 4 });
      await moved.generate(pattern);
      await fails(moved.claim(), 'NOT_SENT', /on hold.*21A4" is free here.*another ledger has handed it out/);
      await fails(moved.recover(), 'INVALID_INPUT', /lastUsed/);
      await moved.recover({ lastUsed: `${pattern.prefix}4` });
      assert.deepEqual(await moved.claim(), [`${pattern.prefix}5`]);
    });

    it("is warned of serials, which may be another product's", async () => {
      const moved = beside('second');
      const warnings = warningsOf(moved.pool);
      await moved.generate({ count: 100 });
      assert.match(warnings.items.join(), /"30" is free here.*another product/);
      assert.deepEqual(await moved.claim(), ['1']);
    });

    it('is not recovered on its own claim log alone when the old file comes back', async () => {
      const moved = beside('second');
      await moved.generate({ from: 31, count: 70 });
      await moved.claim({ count: 5 });
      await reopen(() => [putBack(), editLog((lines) => lines.map(justWritten))]);
      await fails(ledger.recover(), 'INVALID_INPUT', /"35" is free here/);
    });
  });

  it('gives up every free code when told to', async () => {
    assert.equal((await ledger.recover({ used: 'all' })).counts.unknown, 70);
  });

  it('takes a line of the log that a power cut has torn', async () => {
    await reopen(() => fs.appendFileSync(log, '\n{"time":17'));
    assert.deepEqual(await ledger.claim(), ['31']);
    await reopen(putBack);
    assert.equal((await ledger.recover()).setAside, 21);
  });

  it('hands nothing out, and uses up no more, while the log cannot be written', async () => {
    fs.rmSync(log);
    fs.mkdirSync(log);
    for (let round = 0; round < 3; round++) await fails(ledger.claim(), 'NOT_SENT', /claim log .* failed/);
    fs.rmdirSync(log);
    assert.deepEqual(await ledger.claim(), ['32']);
  });

  describe('together with its claim log', () => {
    async function restoredLine(job) {
      const { simulator, coder } = await simulatedCoder();
      simulator.engine.load(job);
      simulator.engine.start();
      const { feeder, shows } = feed(coder, ledger.pool);
      await shows('feeding');
      await feeder.close();
      await reopen(() => [putBack(), editLog((lines) => lines.slice(0, 1).map(justWritten))]);
      return { simulator, ...feed(coder, ledger.pool) };
    }

    for (const [job, last] of [
      ['serial_buffer.job', 40],
      ['single_print.job', 31],
    ]) {
      it(`is noticed by a free code on the device, in ${job}`, async () => {
        const { simulator, failure, shows, first } = await restoredLine(job);
        await shows('ledger on hold');
        assert.match(failure.items[0].message, new RegExp(`holds "${last}", which it calls free`));
        await fails(ledger.recover(), 'INVALID_INPUT', new RegExp(`ends too early.*"${last}"`));
        await ledger.recover({ lastUsed: String(last) });
        simulator.setRate(6000);
        if (!simulator.engine.running) simulator.engine.start();
        assert.deepEqual(await first(1, 'printed'), [String(last + 1)]);
      });
    }
  });

  it("is not suspected for a label whose sample is the pool's next code", async () => {
    const { simulator, coder } = await simulatedCoder();
    simulator.engine.load('single_print.job');
    simulator.engine.job.objects[0].contents[0].value = '31';
    await feed(coder, ledger.pool).shows('feeding');
    assert.deepEqual([await ledger.codes('unknown'), await ledger.claim()], [['31'], ['33']]);
  });

  it('is not suspected for a label whose sample is a placeholder', async () => {
    await ledger.import({ codes: ['12345'] });
    const { simulator, coder } = await simulatedCoder();
    simulator.engine.load('single_print.job');
    simulator.engine.job.objects[0].contents[0].value = '12345';
    await feed(coder, ledger.pool).shows('feeding');
    assert.deepEqual([await ledger.codes('unknown'), await ledger.claim()], [['12345'], ['32']]);
  });

  it('may be a test ledger, which starts afresh', async () => {
    options = { ...sqliteOptions(), test: true };
    for (let round = 0; round < 2; round++) {
      await reopen(() => fs.rmSync(options.file, { force: true }));
      await ledger.generate({ count: 1 });
      assert.deepEqual(await ledger.claim(), ['1']);
    }
  });
});
