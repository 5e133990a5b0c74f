// What an operator's page asks of a queue and its pool, in either store.
const assert = require('node:assert/strict');
const { openPool } = require('./codes');
const { assertLabels, openQueue, SERIAL, startPrinter, zpl } = require('./queue');
const { fails } = require('./waiting');

const svgOf = ({ image }) =>
  Buffer.from(image.replace('data:image/svg+xml;base64,', ''), 'base64').toString();

function operatorSuite(newStore, newPool) {
  async function start() {
    const line = await startPrinter('pxml', {}, { timeout: 1000 });
    const ledger = openPool(await newPool());
    await ledger.generate({ prefix: 'C', from: 1, to: 50, batch: 'L1' });
    const jobs = openQueue({ ...(await newStore()), printers: [line.printer], pool: ledger.pool });
    return { ...line, ledger, jobs };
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
    const { jobs, simulator, setLabelMs } = await start();
    assert.deepEqual(await jobs.attention({}), { labels: [], more: false });
    for (const key of ['a', 'b']) {
      setLabelMs(60_000);
      const job = await jobs.add({ ...order, key, count: 1 });
      await jobs.heard('job', ({ id, inPrinter }) => id === job.id && inPrinter > 0);
      setLabelMs(0);
      simulator.powerCycle(0);
      await jobs.ended(job);
    }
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

  it('list finds the open jobs, and one text as a key, a batch, a code or a value', async () => {
    const { jobs, setLabelMs } = await start();
    const done = await jobs.ended(await jobs.add(order));
    assert.deepEqual([done.total, done.progress], [3, 100]);
    setLabelMs(60_000);
    const { id } = await jobs.add({ data: zpl('Green 100% tea'), count: 20, batch: 'other' });
    await jobs.heard('job', (job) => job.id === id && job.inPrinter > 0);
    await jobs.add({ data: zpl('Coffee') });
    const found = async (search) => (await jobs.list(search)).jobs.map((job) => job.id).join();
    assert.equal(await found({ state: 'open' }), '3,2');
    const page = await jobs.list({ state: 'open', limit: 1 });
    assert.equal(await found({ state: 'open', cursor: page.cursor }), '2');
    const searches = { k: '1', L1: '1', C2: '1', other: '2', 'N 100% T': '2', '1%a': '', C4: '' };
    for (const [search, ids] of Object.entries(searches)) assert.equal(await found({ search }), ids, search);
    setLabelMs(0);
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
  });
}

module.exports = { operatorSuite };
