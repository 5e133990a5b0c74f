// What an operator's page asks of a queue and its pool, in either store.
const assert = require('node:assert/strict');
const { openPool } = require('./codes');
const { assertLabels, openQueue, SERIAL, startPrinter, zpl } = require('./queue');
const { scriptedPrinter } = require('./scripted');
const { fails } = require('./waiting');

const svgOf = ({ image }) =>
  Buffer.from(image.replace('data:image/svg+xml;base64,', ''), 'base64').toString();

function operatorSuite(newStore, newPool) {
  async function start() {
    const line = await startPrinter('pxml', {}, { timeout: 1000 });
    const ledger = openPool(await newPool());
    await ledger.generate({ prefix: 'C', from: 1, to: 50, batch: 'L1' });
    const jobs = openQueue({ ...(await newStore()), printers: [line.printer], pool: ledger.pool });
    async function loseLabel(key) {
      line.setLabelMs(60_000);
      const job = await jobs.add({ ...order, key, count: 1 });
      await jobs.heard('job', ({ id, inPrinter }) => id === job.id && inPrinter > 0);
      line.setLabelMs(0);
      line.simulator.powerCycle(0);
      await jobs.ended(job);
    }
    return { ...line, ledger, jobs, loseLabel };
  }
  const order = { template: SERIAL, data: {}, batch: 'L1', count: 3, key: 'k' };

  it('check draws the first label, and neither stores, claims nor prints', async () => {
    const { jobs, ledger, out } = await start();
    const checked = await jobs.check(order);
    assert.deepEqual([checked.total, checked.repeats], [3, undefined]);
    assert.match(svgOf(checked), />C1</);
    assert.deepEqual([(await jobs.list({})).jobs, (await ledger.counts()).free, out.items], [[], 50, []]);
  });

  it('check refuses what add refuses, and knows a job that is there already', async () => {
    const { jobs } = await start();
    await fails(jobs.check({ ...order, batch: 'L2' }), 'INVALID_INPUT', /batch/);
    await fails(jobs.check({ template: zpl('{{name}}'), data: {} }), 'INVALID_INPUT', /name/);
    const { id } = await jobs.add(order);
    const { total, repeats } = await jobs.check(order);
    assert.deepEqual([total, repeats], [0, id]);
    await fails(jobs.check({ ...order, count: 4 }), 'INVALID_INPUT', /key "k" is that of job 1/);
  });

  it('attention lists undecided labels, which resolve and reprint take as they are', async () => {
    const { jobs, loseLabel } = await start();
    assert.deepEqual(await jobs.attention({}), { labels: [], more: false });
    for (const key of ['a', 'b']) await loseLabel(key);
    assert.equal((await jobs.attention({ limit: 1 })).more, true);
    const { labels, more } = await jobs.attention({});
    assert.deepEqual(
      [more, ...labels.map(({ key, state, code }) => `${key} ${state} ${code}`)],
      [false, 'a unknown C1', 'b unknown C2'],
    );
    assertLabels(await jobs.resolve({ ...labels[0], found: 'printed' }), 'done', { printed: 1 });
    await jobs.ended(await jobs.reprint({ ...labels[1], reason: 'lost' }));
    assert.deepEqual((await jobs.attention({})).labels, []);
  });

  it('list finds one text as a key, a batch, a code or a value', async () => {
    const { jobs, setLabelMs } = await start();
    const done = await jobs.ended(await jobs.add(order));
    assert.deepEqual([done.total, done.progress], [3, 100]);
    setLabelMs(60_000);
    const { id } = await jobs.add({ data: zpl('Green 100% tea'), count: 20, batch: 'other' });
    await jobs.heard('job', (job) => job.id === id && job.inPrinter > 0);
    const found = async (search) => (await jobs.list(search)).jobs.map((job) => job.id).join();
    const searches = { k: '1', L1: '1', C2: '1', other: '2', 'N 100% T': '2', '1%a': '', C4: '' };
    for (const [search, ids] of Object.entries(searches)) assert.equal(await found({ search }), ids, search);
    setLabelMs(0);
  });

  it('list finds a code however a scanner spells it', async () => {
    const { jobs, ledger } = await start();
    await ledger.import({ codes: ['010400638133393121AB1'], batch: 'G' });
    await jobs.ended(await jobs.add({ ...order, batch: 'G', count: 1 }));
    for (const search of [']d2010400638133393121AB1', '(01)04006381333931(21)AB1'])
      assert.equal((await jobs.list({ search })).jobs.length, 1, search);
  });

  it('check warns of a batch that the jobs ahead will have used up', async () => {
    const { jobs } = await start();
    await jobs.pause({});
    await jobs.add({ ...order, key: 'ahead', count: 40 });
    assert.equal((await jobs.check({ ...order, count: 10 })).warning, undefined);
    assert.match((await jobs.check({ ...order, count: 11 })).warning, /^Free codes left for it: 10\./);
  });

  it('check warns of a pool that is on hold', async () => {
    const { jobs, ledger } = await start();
    await ledger.pool.transact((books) => books.storeHold({ evidence: 'it was restored', used: 0 }));
    assert.match((await jobs.check(order)).warning, /on hold/);
  });

  it('backlog lists the oldest jobs first, and keeps one that prints behind paused ones', async () => {
    const { jobs, setLabelMs } = await start();
    setLabelMs(60_000);
    await jobs.pause({});
    for (const key of ['a', 'b', 'c']) await jobs.add({ ...order, key });
    for (const key of ['a', 'b']) await jobs.pause({ key });
    await jobs.resume({});
    await jobs.heard('job', ({ inPrinter }) => inPrinter > 0);
    const shown = async (limit) => {
      const { jobs: found, more } = await jobs.backlog({ limit });
      return [found.map(({ name }) => name).join(), more];
    };
    assert.deepEqual(await shown(3), ['a,b,c', false]);
    assert.deepEqual(await shown(2), ['a,c', true]);
    setLabelMs(0);
  });

  it('status does not say printing while every job is paused', async () => {
    const { jobs } = await start();
    const shown = async () => jobs.status().then(({ state, reason }) => `${state}: ${reason}`);
    assert.equal(await shown(), 'idle: null');
    await jobs.pause({ reason: 'lunch' });
    await jobs.pause(await jobs.add(order));
    assert.equal(await shown(), 'paused: lunch');
    await jobs.resume({});
    assert.equal(await shown(), 'paused: each of its jobs is paused');
  });

  it('status does not say printing before any printer has answered', async () => {
    const mute = await scriptedPrinter(undefined, { probe: () => false });
    const jobs = openQueue({
      ...(await newStore()),
      printers: [{ client: mute.client({ timeout: 60_000 }) }],
    });
    await jobs.add({ data: zpl('first') });
    const { state, reason } = await jobs.status();
    assert.deepEqual([state, reason], ['unknown', 'no printer has answered yet']);
  });

  it('status does not say printing while the last label is stuck, though a spare printer is ready', async () => {
    const [line, spare] = [await startPrinter('pxml'), await startPrinter('pxml', {}, { name: 'spare' })];
    const jobs = openQueue({ ...(await newStore()), printers: [line.printer, spare.printer] });
    line.setLabelMs(60_000);
    await jobs.add({ data: zpl('last') });
    await jobs.heard('job', ({ inPrinter }) => inPrinter > 0);
    assert.equal((await jobs.status()).state, 'printing');
    line.simulator.raiseFault();
    await jobs.shows(({ printers }) => printers[0].state === 'blocked');
    const { state, reason } = await jobs.status();
    assert.deepEqual([state, reason], ['stopped', 'labels are stuck in pxml: Paper Out']);
  });

  it('attention cautions that a blocked printer may still hold an unknown label', async () => {
    const { jobs, simulator, loseLabel } = await start();
    await loseLabel('a');
    const cautionWhen = async (wanted) => {
      await jobs.shows(({ printers }) => printers[0].state === wanted);
      return (await jobs.attention({})).labels[0].caution;
    };
    assert.equal(await cautionWhen('ready'), null);
    simulator.raiseFault();
    assert.match(await cautionWhen('blocked'), /may still be in pxml \(Paper Out\)/);
  });

  it('reprint refuses an entry of attention that someone else has decided on since', async () => {
    const { jobs, ledger, loseLabel } = await start();
    await loseLabel('a');
    const [label] = (await jobs.attention({})).labels;
    await jobs.resolve({ ...label, found: 'printed' });
    await fails(
      jobs.reprint({ ...label, reason: 'lost' }),
      'INVALID_INPUT',
      /is printed by now, not unknown/,
    );
    assert.equal((await ledger.lookup({ code: 'C1' })).state, 'printed');
  });

  it('a reprint goes by the name of its order, also that of a reprint', async () => {
    const { jobs } = await start();
    let job = await jobs.ended(await jobs.add({ ...order, count: 1 }));
    for (const reason of ['torn', 'torn again']) {
      job = await jobs.ended(await jobs.reprint({ ...job, reason }));
      assert.equal(job.name, 'reprint of k');
    }
  });

  it('batches counts each batch, the latest first', async () => {
    const ledger = openPool(await newPool());
    assert.deepEqual(await ledger.batches({}), []);
    for (const [batch, count] of Object.entries({ A: 5, B: 2, C: 3 }))
      await ledger.generate({ prefix: batch, count, batch });
    await ledger.claim({ batch: 'B' });
    const counts = async (limit) =>
      (await ledger.batches({ limit })).map(({ batch, free, claimed }) => `${batch} ${free} ${claimed}`);
    assert.deepEqual(await counts(), ['C 3 0', 'B 1 1', 'A 5 0']);
    assert.deepEqual(await counts(2), ['C 3 0', 'B 1 1']);
    await ledger.claim({ batch: 'C', count: 3 });
    const usable = await ledger.batches({ limit: 2, onlyFree: true });
    assert.deepEqual(
      usable.map(({ batch }) => batch),
      ['B', 'A'],
    );
  });
}

module.exports = { operatorSuite };
