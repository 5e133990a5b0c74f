const assert = require('node:assert/strict');
const fs = require('node:fs');
const { MarklineError, pxmlPrint } = require('../..');
const { claim } = require('../../dist/src/codes/store/claims');
const { openPool } = require('../support/codes');
const { runSql } = require('../support/format-1');
const {
  assertLabels,
  numbered,
  openQueue,
  SERIAL,
  sqliteQueue,
  startPrinter,
  zpl,
} = require('../support/queue');
const { fails } = require('../support/waiting');

async function start(options, simulator) {
  const [line, store, ledger] = [await startPrinter('pxml', simulator), sqliteQueue(), openPool()];
  await ledger.generate({ prefix: 'C', from: 1, to: 100 });
  const reopen = () => openQueue({ ...store, printers: [line.printer], pool: ledger.pool, ...options });
  return { ...line, store, ledger, reopen, jobs: reopen() };
}

/** Until `mend`, each change is undone at its commit, as on a disk that is full. */
async function breakDisk(database) {
  const { transaction } = database;
  database.transaction = (work, options) =>
    transaction.call(
      database,
      async (query) => {
        let hasWritten = false;
        const result = await work(
          (sql, ...values) => ((hasWritten ||= !/^\s*SELECT/.test(sql)), query(sql, ...values)),
        );
        if (hasWritten) throw new Error('database or disk is full');
        return result;
      },
      options,
    );
  return () => delete database.transaction;
}

/** The next change whose statements match is stored, but its answer is lost. */
function loseCommit(database, pattern) {
  const { transaction } = database;
  database.transaction = async (work, options) => {
    let matches = false;
    const watched = (query) =>
      work((sql, ...values) => ((matches ||= pattern.test(sql + values.join())), query(sql, ...values)));
    const result = await transaction.call(database, watched, options);
    if (!matches) return result;
    delete database.transaction;
    throw new MarklineError('OUTCOME_UNKNOWN', 'the answer was lost');
  };
}

describe("a queue's store", () => {
  it('refuses new jobs before its disk is full, and prints those that it has', async () => {
    const { jobs } = await start();
    await jobs.pause();
    const job = await jobs.add({ data: zpl('a'), key: 'k' });
    (await jobs.queue.store.database()).room = async () => 8e6;
    await fails(jobs.add({ data: zpl('b') }), 'NOT_SENT', /disk is full/);
    assert.equal((await jobs.add({ data: zpl('a'), key: 'k' })).repeated, true);
    await jobs.resume();
    assertLabels(await jobs.ended(job), 'done', { printed: 1 });
  });

  it('that cannot be written stops the printing, loses no outcome, and repeats no event', async () => {
    const { jobs, out, ledger, printer } = await start({}, { labelMs: 10 });
    const job = await jobs.add({ template: SERIAL, count: 60 });
    await out.first(15);
    const mend = await breakDisk(await jobs.queue.store.database());
    await fails(jobs.add({ data: zpl('b') }), 'NOT_SENT', /the queue in .* disk is full/);
    await jobs.shows(({ reason }) => /disk is full/.test(reason));
    for (let round = 0; round < 3; round++) await jobs.queue.teller.chore.now();
    assert.ok(out.items.length < 40);
    await printer.client.run(pxmlPrint.print, { data: zpl('by a print node') });
    out.items.pop();
    mend();
    assertLabels(await jobs.ended(job), 'done', { printed: 60 });
    assert.deepEqual(out.items, numbered(60, 'C'));
    assert.equal(jobs.events.items.filter(({ topic }) => topic === 'label').length, 60);
    await jobs.queue.settled();
    assert.equal((await ledger.counts()).printed, 60);
  });

  it('tells an outcome once, though it cannot store that it has', async () => {
    const { jobs, out } = await start({ events: false });
    await jobs.add({ data: zpl('a') });
    await out.first(1);
    await jobs.shows(({ waiting }) => waiting === 0);
    await breakDisk(await jobs.queue.store.database());
    jobs.queue.subscribe({ events: ['label'] }, jobs.events.push);
    for (let round = 0; round < 3; round++) await jobs.queue.teller.chore.now();
    assert.equal(jobs.events.items.length, 1);
  });

  it('sends no label whose "about to send" it is unsure of, and prints it afterwards', async () => {
    const { jobs, out } = await start();
    loseCommit(await jobs.queue.store.database(), /INSERT INTO markline_labels[^]*,sending,/);
    assertLabels(await jobs.ended(await jobs.add({ template: SERIAL, count: 3 })), 'done', { printed: 3 });
    assert.deepEqual(out.items, ['C1', 'C2', 'C3']);
  });

  it('leaves no code claimed whose claim it is unsure of', async () => {
    const { jobs, out, ledger } = await start();
    loseCommit(await ledger.pool.ledger.database(), /UPDATE markline_codes SET state[^]*claimed/);
    await jobs.ended(await jobs.add({ template: SERIAL }));
    await jobs.queue.settled();
    assert.deepEqual(
      [out.items, await ledger.codes('voided'), await ledger.codes('claimed')],
      [['C2'], ['C1'], []],
    );
  });

  it("voids the claims that a crash has left, but neither a living gateway's nor a flow's", async () => {
    const { jobs, ledger, reopen } = await start();
    await jobs.status();
    const { id, uid } = jobs.queue.store.standing;
    await jobs.queue.store.write(({ query }) =>
      query("INSERT INTO markline_sessions VALUES (?, 'alive', 'other', ?, '[]')", id, Date.now()),
    );
    await jobs.close();
    for (const feeder of [`queue ${uid} dead`, `queue ${uid} alive`, 'queue another dead', undefined])
      await ledger.pool.transact((books) => claim(books, { count: 1, isReal: true, feeder }));
    const again = reopen();
    await again.status();
    await again.queue.settled();
    assert.deepEqual(
      [await ledger.codes('voided'), await ledger.codes('claimed')],
      [['C1'], ['C2', 'C3', 'C4']],
    );
  });

  it('tells a ledger that was away what it has missed', async () => {
    const { jobs, ledger, simulator, out } = await start({ ahead: 1 }, { labelMs: 50 });
    const mending = out.first(1).then(async () => breakDisk(await ledger.pool.ledger.database()));
    await jobs.ended(await jobs.add({ template: SERIAL }));
    await jobs.queue.settled();
    assert.deepEqual([simulator.printCount, await ledger.codes('printed')], [1, []]);
    (await mending)();
    await jobs.queue.settled();
    assert.deepEqual(await ledger.codes('printed'), ['C1']);
  });

  it('that was put back holds its waiting labels until a person has looked', async () => {
    const { jobs, reopen, store, simulator, out } = await start();
    simulator.raiseFault();
    const job = await jobs.add({ data: zpl('a') });
    await jobs.close();
    const backup = fs.readFileSync(store.file);
    simulator.clearFault();
    const second = reopen();
    await second.ended(job);
    await second.close();
    fs.writeFileSync(store.file, backup);
    const third = reopen();
    assert.match((await third.shows(({ paused }) => paused)).reason, /gone back in time/);
    await third.pause();
    await third.resume(job);
    await fails(third.resume(), 'INVALID_INPUT', /resume with force/);
    await third.close();
    const fourth = reopen();
    assert.equal((await fourth.status()).paused, true);
    await fourth.cancel(job);
    await fourth.add({ data: zpl('b') });
    await fourth.resume({ force: true });
    await out.first(2);
    assert.deepEqual(out.items, ['a', 'b']);
  });

  it('that is deleted while in use refuses jobs, and says so at the next start', async () => {
    const { jobs, reopen, store } = await start();
    await jobs.ended(await jobs.add({ data: zpl('a') }));
    for (const ending of ['', '-wal', '-shm']) fs.rmSync(store.file + ending);
    for (let round = 0; round < 2; round++)
      await fails(jobs.add({ data: zpl('b') }), 'NOT_SENT', /deleted or replaced/);
    assert.equal(fs.existsSync(store.file), false);
    await jobs.close();
    assert.match(await reopen().warnings.find(() => true), /not the one that it had before/);
  });

  it('of a newer format is left untouched', async () => {
    const { jobs, reopen, store } = await start();
    await jobs.status();
    await jobs.close();
    await runSql(store, 'UPDATE markline_queue_schema SET version = 99');
    await fails(reopen().add({ data: zpl('a') }), 'INVALID_INPUT', /the queue has format 99/);
  });
});
