// What happens between the steps of taking a label.
const assert = require('node:assert/strict');
const { claim } = require('../../dist/src/codes/store/claims');
const { openPool } = require('../support/codes');
const { assertLabels, openQueue, SERIAL, sqliteQueue, startPrinter, zpl } = require('../support/queue');

async function start(kind = 'pxml', simulator = {}) {
  const [line, store, ledger] = [
    await startPrinter(kind, simulator, { timeout: 1000 }),
    sqliteQueue(),
    openPool(),
  ];
  await ledger.generate({ prefix: 'C', from: 1, to: 20 });
  const open = (more) => openQueue({ ...store, printers: [line.printer], pool: ledger.pool, ...more });
  return { ...line, ledger, open, jobs: open() };
}

/** Runs `work` once, when labels are planned and claimed but not yet stored. Resolves when that step has ended. */
function meanwhile({ queue }, work) {
  const { taker } = queue.dispatcher;
  return new Promise((resolve) => {
    taker.store = async (...args) => {
      delete taker.store;
      await work();
      return taker.store(...args).finally(resolve);
    };
  });
}

const sql = ({ queue }, statement, ...values) =>
  queue.store.write(({ query }) => query(statement, ...values));

describe('a label that is planned', () => {
  for (const [name, change] of Object.entries({
    'its job is cancelled': (jobs) => jobs.cancel({ id: 1 }),
    'its job is paused': (jobs) => jobs.pause({ id: 1 }),
    'the queue is paused': (jobs) => jobs.pause(),
  }))
    it(`is not sent if ${name} meanwhile, and its code is free again`, async () => {
      const { jobs, ledger } = await start();
      const tried = meanwhile(jobs, () => change(jobs));
      await jobs.add({ template: SERIAL });
      await tried;
      assert.deepEqual((await jobs.labels({ id: 1 })).labels, []);
      await jobs.queue.settled();
      assert.equal((await ledger.counts()).free, 20);
    });

  it('is not sent if the process was frozen meanwhile, for as long as others would wait', async () => {
    const { jobs, out } = await start();
    const { store } = jobs.queue;
    const { write } = store;
    const now = performance.now.bind(performance);
    const tried = meanwhile(jobs, () => {
      store.write = async (work) => {
        store.write = write;
        const result = await write(work);
        await jobs.pause();
        performance.now = () => now() + 7000;
        return result;
      };
    });
    await jobs.add({ data: zpl('a') });
    await tried.finally(() => delete performance.now);
    await jobs.queue.recorder.flush();
    assert.deepEqual([(await jobs.get({ id: 1 })).state, out.items], ['waiting', []]);
  });

  it('gets no real code if its printer has become a simulator meanwhile', async () => {
    const { jobs, open, printer, ledger, out } = await start();
    await jobs.pause();
    await jobs.add({ template: SERIAL });
    await sql(
      jobs,
      `UPDATE markline_jobs SET terms = replace(terms, '"isForReal":true', '"isForReal":false')`,
    );
    await jobs.close();
    const again = open({ printers: [{ ...printer, simulated: true }] });
    await again.resume();
    await again.shows(({ reason }) => /the device is simulated/.test(reason));
    assert.deepEqual([out.items, (await ledger.counts()).free], [[], 20]);
  });
});

describe('a label in the printer', () => {
  async function stuck(options) {
    const line = await start('pxml', { labelMs: 60_000 });
    await line.jobs.close();
    const jobs = line.open({ printers: [{ ...line.printer, address: 'dock' }], ...options });
    const job = await jobs.add({ template: SERIAL });
    await jobs.heard('job', ({ inPrinter }) => inPrinter > 0);
    const finish = async () => {
      const { engine } = line.simulator;
      await new Promise((resolve) =>
        engine.timer
          ? resolve()
          : line.printer.client.subscribe({ events: ['engine'] }, () => engine.timer && resolve()),
      );
      clearTimeout(engine.timer);
      engine.onLabelDue(engine.steps[0]);
    };
    return { ...line, jobs, job, finish };
  }

  it('keeps its code through a sweep for lost claims', async () => {
    const { jobs, ledger, finish } = await stuck();
    jobs.queue.codes.needsSweep = true;
    await jobs.queue.settled();
    assert.deepEqual(await ledger.codes('claimed'), ['C1']);
    await finish();
  });

  it("keeps another gateway's labels out of it", async () => {
    const { jobs, open, finish } = await stuck({ owner: 'one' });
    const far = await startPrinter('zebra');
    const other = open({
      owner: 'two',
      printers: [{ ...far.printer, address: 'dock' }],
      markFile: false,
      events: false,
    });
    await other.shows(({ printers }) => printers[0]?.state === 'ready');
    const next = await other.add({ data: zpl('b') });
    const [station] = other.queue.dispatcher.stations;
    const wish = { station, room: 1, most: 1, held: [], sharers: 1 };
    assert.deepEqual(await other.queue.dispatcher.taker.take(wish, async () => ({})), []);
    assert.equal((await other.get(next)).state, 'waiting');
    void jobs.queue.dispatcher.close();
    await finish();
    await jobs.ended(next);
    assert.deepEqual(far.out.items, ['b']);
  });

  it('keeps what a person has found, whatever proof comes late', async () => {
    const { jobs, job, finish } = await stuck();
    await jobs.queue.keeper.leave();
    await jobs.reprint({ ...job, reason: 'lost' }).then(({ id }) => jobs.pause({ id }));
    const confirmed = new Promise((resolve) => jobs.queue.once('confirmed', resolve));
    await finish();
    await confirmed;
    await jobs.queue.recorder.flush();
    assertLabels(await jobs.get(job), 'done', { unknown: 1 });
  });
});

describe('a lost claim', () => {
  const claimAs = ({ jobs, ledger }, token) =>
    ledger.pool.transact((books) =>
      claim(books, { count: 1, isReal: true, feeder: `queue ${jobs.queue.store.standing.uid} ${token}` }),
    );

  it('is unknown, not void, in a queue that has gone back in time', async () => {
    const line = await start();
    const { jobs, ledger } = line;
    await jobs.status();
    await sql(jobs, 'SELECT 1');
    await (
      await jobs.queue.store.database()
    ).transaction((query) => query('UPDATE markline_queues SET revision = 0'));
    await claimAs(line, 'dead');
    jobs.queue.codes.needsSweep = true;
    await jobs.queue.settled();
    assert.deepEqual(await ledger.codes('unknown'), ['C1']);
  });

  it('is settled when a gateway without the pool has struck its holder off', async () => {
    const line = await start();
    const { jobs, ledger } = line;
    await sql(jobs, "INSERT INTO markline_sessions VALUES (1, 'dead', 'other', ?, '[]')", Date.now());
    await claimAs(line, 'dead');
    await jobs.queue.keeper.presence.now();
    await jobs.queue.settled();
    await sql(jobs, "DELETE FROM markline_sessions WHERE token = 'dead'");
    await jobs.queue.keeper.presence.now();
    await jobs.queue.settled();
    assert.deepEqual(await ledger.codes('voided'), ['C1']);
  });
});

describe("a Zebra printer's baseline", () => {
  it('is read again if storing has taken long, since another label may have come', async () => {
    const { jobs, simulator } = await start('zebra', { labelMs: 5 });
    void meanwhile(jobs, async () => {
      simulator.engine.counts.labels++;
      await new Promise((resolve) => setTimeout(resolve, 300));
    });
    assertLabels(await jobs.ended(await jobs.add({ data: zpl('a') })), 'done', { printed: 1 });
  });

  it('does not trust that reprints are still off after a power cut', async () => {
    const { jobs, simulator } = await start('zebra', { labelMs: 5 });
    await jobs.ended(await jobs.add({ template: SERIAL }));
    simulator.powerCycle(0);
    await jobs.ended(await jobs.add({ template: SERIAL }));
    assert.equal(simulator.engine.reprints, false);
  });

  it('does not take a label that has only begun for printed, if the buffer never showed it', async () => {
    const { jobs, simulator, out } = await start('zebra', { labelMs: 150, switches: { countsEarly: true } });
    await jobs.ended(await jobs.add({ data: zpl('a') }));
    // The last format is read only when the printer has said that it is idle.
    const { engine } = simulator;
    const { handle } = simulator.variables;
    let last;
    engine.steps.push = (...steps) =>
      engine.steps.length === 1 ? (last = steps) : Array.prototype.push.apply(engine.steps, steps);
    simulator.variables.handle = (line) => {
      if (last && engine.steps.length === 0) {
        delete engine.steps.push;
        engine.steps.push(...last.splice(0));
        engine.run();
      }
      return handle.call(simulator.variables, line);
    };
    await jobs.ended(await jobs.add({ data: zpl('b'), count: 2 }));
    assert.deepEqual(out.items, ['a', 'b', 'b']);
  });
});
