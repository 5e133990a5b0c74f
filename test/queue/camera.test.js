const assert = require('node:assert/strict');
const { openPool, openStation } = require('../support/codes');
const { assertLabels, openQueue, SERIAL, sqliteQueue, startPrinter } = require('../support/queue');

describe('a queue with a camera behind it', () => {
  /** A job of `count` labels, all of them in a printer that does not get on. */
  async function start(count, elsewhere = false) {
    const [line, ledger] = [await startPrinter('pxml', { labelMs: 60_000 }, { timeout: 1000 }), openPool()];
    await ledger.generate({ prefix: 'C', to: 9 });
    const jobs = openQueue({ ...sqliteQueue(), printers: [line.printer], pool: ledger.pool });
    const job = await jobs.add({ template: SERIAL, count });
    await jobs.heard('job', ({ inPrinter }) => inPrinter > 0);
    const cutPower = async () => {
      line.setLabelMs(0);
      line.simulator.powerCycle(0);
      await jobs.ended(job);
      await jobs.queue.settled();
    };
    const stateOf = async (code) => (await jobs.queue.settled(), await ledger.lookup({ code })).state;
    return {
      ...line,
      jobs,
      job,
      cutPower,
      stateOf,
      ...openStation(elsewhere ? openPool(ledger.options) : ledger),
    };
  }

  for (const when of ['before', 'after'])
    it(`calls an unknown label printed whose code is read ${when} its printer is lost`, async () => {
      const { jobs, job, verdicts, cutPower, stateOf } = await start(1);
      if (when === 'after') await cutPower();
      assert.deepEqual(await verdicts('C1'), ['good']);
      if (when === 'before') await cutPower();
      assert.equal((await jobs.heard('label', ({ state }) => state === 'printed')).evidence, 'reader');
      assertLabels(await jobs.get(job), 'done', { printed: 1 });
      assert.equal(await stateOf('C1'), 'printed');
    });

  it("does not give up a label that another gateway's camera has passed", async () => {
    const { jobs, job, verdicts, cutPower, stateOf } = await start(1, true);
    await cutPower();
    await verdicts('C1');
    await assert.rejects(jobs.resolve({ id: job.id, found: 'failed' }), /no failed or unknown label/);
    assert.equal(await stateOf('C1'), 'printed');
  });

  it('leaves a label unknown whose print was rejected, until another station passes it', async () => {
    const { jobs, job, verifier, verdicts, cutPower } = await start(1);
    verifier.settings.minGrade = 'C';
    await verdicts('C1');
    await cutPower();
    assertLabels(await jobs.get(job), 'attention', { unknown: 1 });
    Object.assign(verifier.settings, { minGrade: undefined, station: 'by hand' });
    await verdicts('C1');
    await jobs.heard('job', ({ state }) => state === 'done');
  });

  it('voids a code that was read only when a person says so', async () => {
    const { jobs, job, verdicts, stateOf } = await start(1);
    await verdicts('C1');
    await jobs.queue.store.write(({ query }) => query("UPDATE markline_labels SET owed = 'voided'"));
    assert.equal(await stateOf('C1'), 'printed');
    await jobs.queue.store.write(({ query }) => query("UPDATE markline_labels SET state = 'printed'"));
    await jobs.reprint({ id: job.id, number: 1, reason: 'Torn' });
    assert.equal(await stateOf('C1'), 'voided');
  });
});
