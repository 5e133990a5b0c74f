const assert = require('node:assert/strict');
const fs = require('node:fs');
const { reapiCommand, reapiJob, reapiLabelContent } = require('../..');
const { feed, openPool } = require('../support/codes');
const { line, numbers, variableLine } = require('../support/line');
const { entry, scriptedCoder, status } = require('../support/scripted');
const { fails } = require('../support/waiting');

describe('feeding a content buffer', () => {
  it('stays ahead in frames, and settles what was printed', async () => {
    const { simulator, coder, ledger, first } = await line({ frameSize: 4 });
    assert.deepEqual(
      (await coder.run(reapiLabelContent.get, { object: 'serialno' }))[0].values,
      numbers(1, 10),
    );
    simulator.trigger(3);
    assert.deepEqual(await first(3, 'printed'), numbers(1, 3));
    assert.deepEqual(await ledger.counts(), {
      free: 987,
      claimed: 10,
      printed: 3,
      voided: 0,
      unknown: 0,
      verified: 0,
    });
    assert.equal((await ledger.lookup({ code: '1' })).history[2].job, 'serial_buffer.job');
    await fails(ledger.settle({ codes: '5', state: 'voided' }), 'INVALID_INPUT', /may still be printed/);
  });

  for (const arrives of [true, false]) {
    it(`finds out that a frame without an answer ${arrives ? 'arrived' : 'did not arrive'}`, async () => {
      const { simulator, ledger, first, cutNextWrite, printed } = await line();
      const cut = cutNextWrite(arrives);
      simulator.trigger(4);
      await cut;
      simulator.trigger(20);
      assert.deepEqual(await first(arrives ? 14 : 10, 'printed'), printed());
      assert.deepEqual(await ledger.codes('voided'), arrives ? [] : numbers(11, 14));
      assert.deepEqual(await ledger.codes('unknown'), []);
    });
  }

  it('takes up where an earlier feeder stopped', async () => {
    const { simulator, coder, ledger, feeder } = await line();
    await feeder.close();
    simulator.trigger(7);
    assert.deepEqual(await feed(coder, ledger.pool).first(7, 'printed'), numbers(1, 7));
  });

  it('accounts for every code in a changeover by the flow', async () => {
    const { simulator, coder, ledger, first, shows, printed } = await line();
    const changing = coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    simulator.trigger(3);
    await changing;
    await shows('waiting: no such field');
    assert.deepEqual(await ledger.codes('printed'), printed());
    assert.deepEqual(await first(7, 'voided'), numbers(4, 10));
    assert.equal((await ledger.counts()).unknown, 0);
  });

  it('calls codes unknown that a sudden reload or a power cut has erased', async () => {
    const { simulator, first, shows } = await line();
    simulator.trigger(2);
    simulator.engine.stop();
    simulator.engine.load('serial_buffer.job');
    assert.deepEqual(await first(10, 'unknown'), numbers(1, 10));
    simulator.powerCycle(0);
    await shows('waiting: no job');
    assert.deepEqual(await first(10, 'unknown'), numbers(1, 10));
  });

  it('voids codes that expire, and does not refill a stopped job for ever', async () => {
    const { coder, ledger, feeder, first } = await line({ autoStart: false });
    await coder.run(reapiJob.stop);
    await coder.run(reapiCommand.SETCONTENTBUFFERCONTROL, { expiration: true, expireDelay: 1 });
    feeder.start();
    assert.deepEqual(await first(10, 'voided'), numbers(1, 10));
    assert.equal((await ledger.counts()).claimed, 0);
  });

  it("waits for someone else's values to run out", async () => {
    const { simulator, coder, feeder, shows, first } = await line({ autoStart: false });
    await coder.run(reapiLabelContent.add, { entries: { serialno: ['other'] } });
    await shows('waiting: other values in buffer');
    feeder.start();
    simulator.trigger();
    await shows('feeding');
    simulator.trigger();
    assert.deepEqual(await first(1, 'printed'), ['1']);
  });

  it('warns of a low pool, fails on an empty one, and goes on after an import', async () => {
    const { simulator, ledger, warning, failure, shows } = await line({ count: 15, lowAt: 4 });
    simulator.trigger(10);
    assert.match(await warning.find(), /running low/);
    assert.match((await failure.find()).message, /no free code/);
    await ledger.generate({ from: 100, count: 100 });
    await shows('feeding', 2);
  });

  it('sends nothing more when the ledger is lost', async () => {
    const { simulator, ledger, failure } = await line();
    fs.rmSync(ledger.options.file);
    simulator.trigger(4);
    assert.match((await failure.find()).message, /feeding has stopped: .*deleted/);
    simulator.trigger(100);
    assert.equal(simulator.printCount, 10);
  });

  it('refuses at once a second feeder whose settings show it', async () => {
    const { coder } = await line();
    assert.throws(
      () => feed(coder, openPool().pool, { group: '1' }),
      /another feeder is already feeding serialno/,
    );
  });

  it("settles by the manual's properties, and voids a frame that is refused", async () => {
    const buffer = { values: [], printed: 40 };
    const property = (name, value) =>
      entry('1', 'serialno', 'queue', [value]).replace(
        '</Reference>',
        `<Property>${name}@value</Property></Reference>`,
      );
    const scripted = await scriptedCoder(({ name, data, reply }) => {
      if (name === 'GETLABELCONTENT')
        return entry('1', 'serialno', 'queue', buffer.values.length ? buffer.values : [''], 'ContentBuffer');
      if (name === 'GETLABELOBJECT')
        return property('BufferPrinted', buffer.printed) + property('BufferExpired', 0);
      if (name !== 'ADDLABELCONTENT') return undefined;
      if (buffer.printed > 40) return reply('', status(102, 6, 'memory')) ?? null;
      buffer.values.push(...[...data.matchAll(/<Value>(\w+)/g)].map(([, value]) => value));
      return '';
    });
    const ledger = openPool();
    await ledger.generate({ count: 100 });
    const { shows, first, failure } = feed(scripted.client(), ledger.pool, { lookahead: 5, frameSize: 1 });
    await shows('feeding');
    // The third has left the buffer, but is not yet counted.
    Object.assign(buffer, { values: buffer.values.slice(3), printed: 42 });
    scripted.send('PRINTEND', '<Job>0</Job>');
    assert.deepEqual([await first(2, 'printed'), await first(1, 'voided')], [['1', '2'], ['6']]);
    assert.equal((await failure.find()).code, 'DEVICE_REFUSED');
    assert.deepEqual(await ledger.codes('claimed'), numbers(3, 5));
  });
});

describe('feeding a plain variable', () => {
  it('sets a code for each print, with a warning that it could repeat', async () => {
    const { simulator, first, warning, nextSet, printed } = await variableLine();
    for (let product = 0; product < 5; product++) {
      simulator.trigger(2);
      await nextSet();
    }
    assert.deepEqual([await first(5, 'printed'), printed()], [numbers(1, 5), numbers(1, 5)]);
    assert.match(warning.items[0], /single print mode/);
  });

  for (const arrives of [true, false]) {
    it(`finds out that a value without an answer ${arrives ? 'arrived' : 'did not arrive'}`, async () => {
      const { simulator, first, cutNextWrite } = await variableLine();
      const cut = cutNextWrite(arrives);
      simulator.trigger();
      await cut;
      simulator.trigger();
      assert.deepEqual(
        await (arrives ? first(2, 'printed') : first(1, 'voided')),
        arrives ? ['1', '2'] : ['2'],
      );
    });
  }

  it('leaves the next job running when a job change has caused a refusal', async () => {
    const { simulator, proxy, first, failure, nextSet } = await variableLine();
    const { engine } = simulator;
    const change = (job) => [engine.halt(), engine.load(job), engine.start()];
    proxy.meddle = (chunk, link) => {
      if (!chunk.includes('SETLABELCONTENT')) return;
      change(link.toDevice ? 'demojob_1ph.job' : 'single_print.job');
      if (!link.toDevice) proxy.meddle = undefined;
    };
    simulator.trigger();
    assert.deepEqual(await first(1, 'voided'), ['2']);
    await nextSet();
    simulator.trigger();
    assert.deepEqual([simulator.state.running, failure.items], [true, []]);
    assert.deepEqual(await first(2, 'printed'), ['1', '3']);
  });

  it('stops a job that has repeated a code', async () => {
    const { simulator, failure } = await variableLine({ job: 'demojob_1ph.job', object: 'batch' });
    simulator.trigger(2);
    assert.match((await failure.find()).message, /more than once, so the job was stopped/);
    assert.equal(simulator.state.running, false);
  });

  it('stops the job before it can repeat the last code of the pool', async () => {
    const { simulator, warning, nextSet, printed } = await variableLine({
      job: 'demojob_1ph.job',
      object: 'batch',
      count: 3,
    });
    for (let product = 0; product < 2; product++) {
      simulator.trigger();
      await nextSet();
    }
    simulator.trigger();
    await warning.find((text) => /job was stopped/.test(text));
    simulator.trigger();
    assert.deepEqual(printed(), numbers(1, 3));
  });
});
