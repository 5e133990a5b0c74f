const assert = require('node:assert/strict');
const { feed, openPool } = require('../support/codes');
const { FedLine } = require('../support/fed-line');
const { line, numbers, variableLine } = require('../support/line');
const { simulatedCoder } = require('../support/simulated');

const setLease = ({ pool }, change) =>
  pool.transact(({ query }) => query(`UPDATE markline_feeders SET ${change}`));

describe("a feeder's field", () => {
  it('is refused to a second feeder under another address, which leaves the job running', async () => {
    const { simulator, connect } = await variableLine();
    const { failure, shows } = feed(connect({ host: 'localhost' }), openPool().pool, { group: '1' });
    await shows('ledger refused');
    assert.match(failure.items[0].message, /already feeding 1\/serialno\/text_1 on the device SIM/);
    assert.equal(simulator.state.running, true);
  });

  it("is refused to another gateway's feeder, until the first has gone", async () => {
    const ledger = openPool();
    await ledger.generate({ count: 1000 });
    const first = await new FedLine().start({ pool: ledger.options, rate: 0 });
    while (first.handed.length < 12) await first.fed();
    const { connect } = await simulatedCoder();
    const second = feed(connect({ host: 'localhost', port: first.simulator.port }), ledger.pool, {
      group: '1',
    });
    assert.match((await second.failure.find()).message, /another feeder is already/);
    await first.close();
    // The clock was set back an hour.
    await setLease(ledger, 'time = time + 3600000');
    await second.shows('feeding');
    first.simulator.trigger(12);
    assert.deepEqual(await second.first(12, 'printed'), numbers(1, 12));
  });

  it('gets no more codes from a feeder that was replaced, even by one of its own name', async () => {
    const { simulator, ledger, failure } = await line();
    await setLease(ledger, "token = 'a clone'");
    simulator.trigger(4);
    assert.match((await failure.find()).message, /another feeder has taken over/);
    await failure.find(({ message }) => /already feeding/.test(message));
    assert.deepEqual(await ledger.counts(), {
      free: 990,
      claimed: 10,
      printed: 0,
      voided: 0,
      unknown: 0,
      verified: 0,
    });
  });

  it('is free at once, with its codes, when pool and feeder were closed together', async () => {
    const { simulator, coder, ledger, feeder } = await line();
    await Promise.all([ledger.pool.close(), feeder.close()]);
    simulator.trigger(3);
    const next = feed(coder, openPool(ledger.options).pool, { owner: 'another host', group: '1' });
    assert.deepEqual(await next.first(3, 'printed'), numbers(1, 3));
    assert.deepEqual(next.failure.items, []);
  });

  it('is given up when its feeder is set to another device', async () => {
    const { ledger, feeder } = await line({ owner: 'node' });
    await feeder.close();
    const { coder } = await simulatedCoder();
    assert.deepEqual(await feed(coder, ledger.pool, { owner: 'node' }).first(10, 'unknown'), numbers(1, 10));
  });

  it('shows its codes as left open once its feeder has been away for a while', async () => {
    const { ledger, feeder } = await line();
    await feeder.close();
    assert.deepEqual((await ledger.openClaims({ olderThan: 0 })).codes, []);
    await setLease(ledger, 'time = time - 120000');
    assert.deepEqual((await ledger.openClaims({ olderThan: 0 })).codes, numbers(1, 10));
  });
});

describe('a feeder', () => {
  it('takes the codes of one batch, and waits for one that is not there yet', async () => {
    const { simulator, ledger, feeder, failure, first } = await line({ autoStart: false, batch: 'B' });
    feeder.start();
    assert.match((await failure.find()).message, /the batch "B" has no free code/);
    await ledger.import({ codes: ['B1'], batch: 'B' });
    await ledger.import({ codes: ['C1'], batch: 'C' });
    simulator.setRate(6000);
    await first(1, 'printed');
    await feeder.startBatch('C');
    assert.deepEqual(await first(2, 'printed'), ['B1', 'C1']);
  });

  it('keeps to the chosen batch after a restart', async () => {
    const { simulator, coder, ledger, feeder } = await line({ autoStart: false, owner: 'node' });
    await feeder.startBatch('C');
    await feeder.close();
    await ledger.import({ codes: ['C1'], batch: 'C' });
    const next = feed(coder, ledger.pool, { autoStart: false, owner: 'node' });
    next.feeder.start();
    simulator.setRate(6000);
    assert.deepEqual(await next.first(1, 'printed'), ['C1']);
    await next.feeder.close();
    assert.deepEqual(await feed(coder, ledger.pool, { owner: 'node' }).first(1, 'printed'), ['1']);
  });

  it('stays stopped when stop overtakes startBatch', async () => {
    const { feeder } = await line({ autoStart: false });
    await Promise.all([feeder.startBatch('C'), feeder.stop()]);
    assert.equal(feeder.state.feeding, false);
  });

  it('changes its batch only if a restart would not change it back', async () => {
    const { feeder } = await line();
    await assert.rejects(feeder.startBatch('C'), /Turn autoStart off/);
  });

  for (const [name, mode] of Object.entries({ waits: 'waitInfinite', rejects: 'reject' })) {
    it(`counts the products that pass unmarked where the device ${name}`, async () => {
      const { NO_BUFFER_MODE } = require('../../dist/src/devices/reapi/simulator/no-buffer');
      const { simulator, feeder, failure, shows } = await line();
      simulator.engine.noBuffer.mode = NO_BUFFER_MODE[mode];
      simulator.trigger(17);
      simulator.engine.halt();
      const { code, cause } = await failure.find();
      assert.deepEqual([code, cause, simulator.state.missed], ['PRINT_FAILED', { unmarked: 7, total: 7 }, 7]);
      await shows('feeding: unmarked 7');
      assert.equal(feeder.state.unmarked, 7);
    });
  }

  it('raises no error for an empty pool while the coder has no job', async () => {
    const { coder } = await simulatedCoder();
    const { shows, failure } = feed(coder, openPool().pool);
    await shows('waiting: no job');
    assert.deepEqual(failure.items, []);
  });
});
