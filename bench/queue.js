// `npm run bench:queue -- [part]`: how busy a queue keeps a printer, how soon it fails over, and what it costs.
const { execFileSync } = require('node:child_process');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { printJob, PxmlClient, ZebraClient } = require('..');
const { openPool } = require('../test/support/codes');
const { closeOwned, owned } = require('../test/support/hooks');
const { openQueue, SERIAL, sqliteQueue, startPrinter, zpl } = require('../test/support/queue');
const { serve } = require('../test/support/scripted');

const LABEL_MS = 100;
const HISTORY = Number(process.env.HISTORY ?? 1_000_000);
const TEMPLATE = '^XA^FO30,20^A0N,30^FD{{name}}^FS^FO30,80^BCN,60^FD{{order}}^FS^XZ';

const median = (numbers) => numbers.toSorted((one, other) => one - other)[numbers.length >> 1];
function report(name, text, isMet = true) {
  console.log(`${isMet ? '      ' : 'MISSED'} ${name}: ${text}`);
  if (!isMet) process.exitCode = 1;
}

/** A network whose round trip takes `ms`, the opening of a connection included. */
async function delayed(port, ms) {
  const proxy = await serve((client) => {
    const device = net.connect({ port, host: '127.0.0.1', allowHalfOpen: true }).setNoDelay(true);
    const opened = performance.now() + ms;
    client.allowHalfOpen = true;
    for (const [from, to] of [
      [client, device],
      [device, client],
    ]) {
      let turn = Promise.resolve();
      const later = (pass) => {
        const due = Math.max(performance.now(), opened) + ms / 2;
        turn = turn.then(() => sleep(Math.max(0, due - performance.now()))).then(pass);
      };
      from.on('data', (chunk) => later(() => to.write(chunk)));
      from.on('end', () => later(() => to.end()));
      from.on('error', () => later(() => to.destroy()));
    }
  });
  return proxy.port;
}

async function busy(kind, roundTrip, what) {
  const { simulator, out } = await startPrinter(kind, { labelMs: LABEL_MS });
  const address = { host: '127.0.0.1', port: await delayed(simulator.port, roundTrip) };
  const client = owned(
    kind === 'zebra'
      ? new ZebraClient(address)
      : new PxmlClient({ ...address, printPort: await delayed(simulator.printPort, roundTrip) }),
  );
  const ledger = openPool();
  await ledger.generate({ from: 1, to: 1000, padding: 8 });
  const jobs = openQueue({ ...sqliteQueue(), printers: [{ client }], pool: ledger.pool });
  const count = 200;
  if (what === 'a serial run') await jobs.add({ template: SERIAL, count });
  else await Promise.all(Array.from({ length: count }, (_, at) => jobs.add({ data: zpl(at) })));
  await out.first(1);
  const start = performance.now();
  await out.first(count);
  const share = ((count - 1) * LABEL_MS) / (performance.now() - start);
  report(`${kind}, ${what}, ${roundTrip} ms round trip`, `${(100 * share).toFixed(1)} % busy`, share >= 0.9);
}

async function failover(kind, fault) {
  const lines = [
    await startPrinter(kind, { labelMs: LABEL_MS }),
    await startPrinter(kind, { labelMs: LABEL_MS }),
  ];
  const jobs = openQueue({ ...sqliteQueue(), printers: lines.map(({ printer }) => printer) });
  await jobs.add({ data: lines[0].label('a'), count: 10_000 });
  await lines[0].out.first(25);
  const start = performance.now();
  lines[0].simulator[fault](...(fault === 'powerCycle' ? [5000] : []));
  await lines[1].out.first(1);
  const ms = performance.now() - start;
  report(
    `${kind}, ${fault}`,
    `the spare's first label is out after ${ms.toFixed(0)} ms`,
    ms < 2000 || (kind === 'epos' && fault === 'unplug'),
  );
}

async function pausedQueue() {
  const jobs = openQueue({
    ...sqliteQueue(),
    printers: [(await startPrinter('pxml')).printer],
    events: false,
  });
  await jobs.pause();
  let orders = 0;
  const add = () => {
    const order = (++orders * 7919) % 10_000_019;
    return jobs.queue.run(printJob.add, {
      template: TEMPLATE,
      data: { name: 'Müller', order },
      key: `order-${order}`,
      batch: `lot-${orders >> 5}`,
    });
  };
  const addMany = async (count, atOnce) => {
    let left = count;
    const start = performance.now();
    await Promise.all(
      Array.from({ length: atOnce }, async () => {
        while (left-- > 0) await add();
      }),
    );
    return (1000 * count) / (performance.now() - start);
  };
  return { jobs, addMany, size: () => orders };
}

async function adding() {
  const { addMany } = await pausedQueue();
  await addMany(2000, 100);
  report('add, each after the last answer', `${(await addMany(2000, 1)).toFixed(0)} jobs/s`);
  for (const atOnce of [10, 100]) {
    const rate = await addMany(10_000, atOnce);
    report(`add, ${atOnce} under way`, `${rate.toFixed(0)} jobs/s`, rate >= 1000);
  }
}

/** Printing a million would take a day, so their ends are written in place. */
async function withHistory(count) {
  const made = await pausedQueue();
  await made.addMany(count, 1000);
  const database = await made.jobs.queue.store.database();
  await database.transaction(
    async (query) => {
      await query(`INSERT INTO markline_labels (queue, job, n, state, code, printer, sent, ended, evidence, untold, report)
        SELECT queue, id, 1, 'printed', 'C' || (id * 7919 % 10000019), 'pxml', added, added, 'report', 0, '{"labels":1}' FROM markline_jobs`);
      await query(
        "UPDATE markline_jobs SET state = 'done', begun = 1, waiting = 0, printed = 1, finished = added",
      );
      await query('UPDATE markline_queues SET waiting = 0');
    },
    { isLong: true },
  );
  await database.tidy([]);
  return { ...made, count, bytes: await database.size() };
}

async function history() {
  const [young, old] = [await withHistory(1000), await withHistory(HISTORY)];
  const some = ({ count }) => 32 + Math.floor(Math.random() * (count - 64));
  const find = (searchOf) => async (one) => {
    if ((await one.jobs.list(searchOf(some(one)))).jobs.length === 0)
      throw new Error('the search found nothing');
  };
  const works = {
    'search by key': find((n) => ({ key: `order-${(n * 7919) % 10_000_019}` })),
    'search by batch': find((n) => ({ batch: `lot-${n >> 5}` })),
    'search by code': find((n) => ({ code: `C${(n * 7919) % 10_000_019}` })),
    'one add': ({ addMany }) => addMany(1, 1),
    '100 adds at once': ({ addMany }) => addMany(100, 100),
  };
  for (const [name, work] of Object.entries(works)) {
    const times = [[], []];
    for (let round = 0; round < 200; round++)
      for (const [at, one] of [young, old].entries()) {
        const start = performance.now();
        await work(one);
        times[at].push(performance.now() - start);
      }
    const [few, many] = times.map(median);
    report(
      `${name}, with ${HISTORY} jobs against 1000`,
      `${many.toFixed(2)} ms against ${few.toFixed(2)}: ${(many / few).toFixed(2)}×`,
      many / few <= 1.5,
    );
  }
  const start = performance.now();
  await old.jobs.list({ text: 'nobody' });
  report('search for a text that no job has', `${(performance.now() - start).toFixed(0)} ms`);
  report('on disk', `${(old.bytes / HISTORY).toFixed(0)} bytes a job`);
}

async function memory() {
  const { addMany, jobs } = await pausedQueue();
  const measure = async () => {
    await sleep(500);
    global.gc();
    const children = String(execFileSync('ps', ['-o', 'rss=', '--ppid', String(process.pid)])).split('\n');
    const { heapUsed, external } = process.memoryUsage();
    return [(heapUsed + external) / 1e6, (Math.max(...children.map(Number)) * 1024) / 1e6];
  };
  await addMany(2000, 100);
  await jobs.cancel({ all: true });
  const before = await measure();
  await addMany(100_000, 100);
  const [own, sqlite] = (await measure()).map((after, at) => after - before[at]);
  report(
    '100,000 waiting jobs of one label',
    `${own.toFixed(1)} MB of heap, ${sqlite.toFixed(1)} MB in SQLite's process`,
    own + sqlite < 50,
  );
}

const each = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((one) => [...row, one])), [[]]);
const PARTS = {
  memory: [memory],
  busy: each(['pxml', 'zebra'], [20, 40], ['a serial run', 'single jobs']).map(
    (given) => () => busy(...given),
  ),
  failover: each(['pxml', 'zebra', 'epos'], ['raiseFault', 'powerCycle', 'unplug']).map(
    (given) => () => failover(...given),
  ),
  add: [adding],
  history: [history],
};

async function main() {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
    for (const run of PARTS[name]) await run().finally(closeOwned);
}

void main();
