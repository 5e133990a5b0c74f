const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const os = require('node:os');
const { pxmlPrint, zebraPrint } = require('../..');
const { openPool } = require('../support/codes');
const { runSql } = require('../support/format-1');
const { owned } = require('../support/hooks');
const {
  assertLabels,
  numbered,
  openQueue,
  SERIAL,
  sqliteQueue,
  startPrinter,
  zpl,
} = require('../support/queue');
const { simulatedCoder } = require('../support/simulated');
const { fails } = require('../support/waiting');

async function start(kinds, options, simulator = { labelMs: 5 }, client = {}) {
  const lines = [];
  for (const [at, kind] of kinds.entries())
    lines.push(await startPrinter(kind, simulator, { name: `printer ${at + 1}`, ...client }));
  const store = sqliteQueue();
  const jobs = openQueue({ ...store, printers: lines.map(({ printer }) => printer), ...options });
  const addEach = (texts) => Promise.all(texts.map((text) => jobs.add({ data: lines[0].label(text) })));
  return { lines, jobs, store, addEach };
}

async function serials(count) {
  const ledger = openPool();
  await ledger.generate({ prefix: 'C', from: 1, to: count });
  return ledger;
}

/** A store whose one label was about to be sent to this printer when its process ended. */
async function crashedWith({ client }) {
  const store = sqliteQueue();
  const jobs = openQueue({ ...store, printers: [{ client }] });
  await jobs.pause();
  await jobs.add({ data: zpl('old') });
  await jobs.close();
  await runSql(
    store,
    `UPDATE markline_queues SET pause = NULL; UPDATE markline_jobs SET begun = 1, waiting = 0, sending = 1;
    INSERT INTO markline_labels (queue, job, n, state, printer, session, untold) VALUES (1, 1, 1, 'sending', '${client.name}', 'dead', 0);
    INSERT INTO markline_sessions VALUES (1, 'dead', '${os.hostname()}', ${Date.now()}, '[]')`,
  );
  return store;
}

const inOrder = (texts) => texts.toSorted((one, other) => one.slice(1) - other.slice(1));

describe("a queue's printers", () => {
  for (const kind of ['pxml', 'zebra', 'epos']) {
    it(`print in order, on ${kind}`, async () => {
      const { lines, jobs, addEach } = await start([kind], {}, { labelMs: 0 });
      assertLabels(await jobs.ended((await addEach(numbered(40))).at(-1)), 'done', { printed: 1 });
      assert.deepEqual(lines[0].out.items, numbered(40));
    });

    it(`get nothing during a fault, and all after it, on ${kind}`, async () => {
      const { lines, jobs, addEach } = await start([kind]);
      const [{ simulator, out }] = lines;
      simulator.raiseFault();
      const added = await addEach(numbered(3));
      const { reason } = await jobs.shows((status) => status.reason !== null);
      assert.match(reason, /^printer 1: paper out$/i);
      assertLabels(await jobs.get(added[0]), 'waiting', { waiting: 1 });
      simulator.clearFault();
      await jobs.ended(added[2]);
      assert.deepEqual(out.items, numbered(3));
    });

    it(`fail over without the labels that are stuck, and come back, on ${kind}`, async () => {
      const { lines, jobs, addEach } = await start([kind, kind], {}, { labelMs: 5 }, { timeout: 2000 });
      const [first, spare] = lines;
      const added = await addEach(numbered(60));
      await first.out.first(15);
      assert.deepEqual(spare.out.items, []);
      first.simulator.raiseFault();
      await jobs.ended(added.at(-1));
      first.simulator.clearFault();
      const ended = await Promise.all(added.map((job) => jobs.ended(job)));
      const lost = ended.filter(({ state }) => state !== 'done').map(({ id }) => `L${id}`);
      // A receipt printer fails the receipt that meets the fault.
      assert.ok(lost.length <= (kind === 'epos' ? 1 : 0));
      assert.deepEqual(inOrder([...first.out.items, ...spare.out.items, ...lost]), numbered(60));
      for (const { out } of lines) assert.deepEqual(out.items, inOrder(out.items));
      await jobs.shows(({ printers }) => printers[0].state === 'ready');
      assert.equal((await jobs.ended((await addEach(['back']))[0])).printer, 'printer 1');
    });
  }

  for (const kind of ['pxml', 'zebra']) {
    it(`fail over from a pulled cable before any timeout, on ${kind}`, async () => {
      const { lines, jobs } = await start(
        [kind, kind],
        {},
        { labelMs: 5 },
        { timeout: 600_000, heartbeat: 0 },
      );
      await jobs.add({ data: zpl('a'), count: 1000 });
      await lines[0].out.first(15);
      lines[0].simulator.unplug();
      await lines[1].out.first(1);
      assert.equal((await jobs.status()).printers[0].state, 'blocked');
    });

    it(`do not fail over from a slow label, on ${kind}`, async () => {
      const { lines, jobs } = await start([kind, kind], {}, { labelMs: 2000 });
      await jobs.ended(await jobs.add({ data: zpl('a'), count: 2 }));
      assert.deepEqual(lines[1].out.items, []);
    });

    it(`keep labels waiting in the printer for longer than jobTimeout, on ${kind}`, async () => {
      const { lines, jobs } = await start([kind], { jobTimeout: 400 }, { labelMs: 20 }, { timeout: 1000 });
      const [{ simulator, out }] = lines;
      const job = await jobs.add({ data: zpl('a'), count: 20 });
      await out.first(4);
      simulator.raiseFault();
      setTimeout(() => simulator.clearFault(), 1200);
      assertLabels(await jobs.ended(job), 'done', { printed: 20 });
    });

    it(`have no more labels than ahead, each stored as about to be sent before it comes, on ${kind}`, async () => {
      const { lines, jobs } = await start([kind], { ahead: 4 });
      const [{ printer, simulator }] = lines;
      let [sent, marked, most] = [0, 0, 0];
      const { store } = jobs.queue;
      const { write } = store;
      store.write = async (work) => {
        let job;
        const result = await write(async (sheet) => {
          const done = await work(sheet);
          [job] = await sheet.load([1]);
          return done;
        });
        [marked, most] = [job?.begun ?? 0, Math.max(most, job?.sending ?? 0)];
        return result;
      };
      const early = [];
      printer.client.wire.tap(({ event, bytes }) => {
        if (event === 'sent') sent += String(bytes).split('^FD').length - 1;
        if (sent > marked || sent - simulator.printCount > 4) early.push(sent);
      });
      await jobs.ended(await jobs.add({ data: zpl('a'), count: 40 }));
      assert.deepEqual({ early, sent, most }, { early: [], sent: 40, most: 4 });
    });

    it(`finish their labels when the queue closes, on ${kind}`, async () => {
      const { lines, jobs, store } = await start([kind], {}, { labelMs: 20 });
      const job = await jobs.add({ data: zpl('a'), count: 40 });
      await lines[0].out.first(5);
      await jobs.close();
      assertLabels(await openQueue({ ...store, printers: [lines[0].printer] }).ended(job), 'done', {
        printed: 40,
      });
      assert.equal(lines[0].out.items.length, 40);
    });

    it(`leave a stuck label unknown when the queue closes, and do not send it again, on ${kind}`, async () => {
      const { lines, jobs, store } = await start([kind], { ahead: 1 }, { labelMs: 200 }, { timeout: 1000 });
      const [{ simulator, out, printer }] = lines;
      const job = await jobs.add({ data: zpl('a'), count: 2 });
      await new Promise((resolve) =>
        printer.client.wire.tap(({ bytes }) => String(bytes).includes('^FD') && resolve()),
      );
      simulator.raiseFault();
      await jobs.shows(({ reason }) => reason !== null);
      await jobs.close();
      assert.match(jobs.warnings.items.join(), /unknown labels: 1, of job 1/);
      simulator.clearFault();
      assertLabels(await openQueue({ ...store, printers: [printer] }).ended(job), 'attention', {
        printed: 1,
        unknown: 1,
      });
      assert.equal(out.items.length, 2);
    });

    it(`make way for a print node's job, on ${kind}`, async () => {
      const { lines, jobs } = await start([kind]);
      const job = await jobs.add({ data: zpl('a'), count: 100_000 });
      await lines[0].out.first(1);
      const { print } = kind === 'pxml' ? pxmlPrint : zebraPrint;
      assert.equal((await lines[0].printer.client.run(print, { data: zpl('b') })).labels, 1);
      await lines[0].out.first(lines[0].out.items.length + 1);
      assert.equal((await jobs.get(job)).labels.unknown, 0);
    });
  }

  it('let a label wait behind others of its queue for longer than jobTimeout', async () => {
    const { jobs } = await start(['pxml'], { jobTimeout: 500 }, { labelMs: 100 });
    assertLabels(await jobs.ended(await jobs.add({ data: zpl('a'), count: 15 })), 'done', { printed: 15 });
  });

  it("give up a label that has vanished, though another sender's go on", async () => {
    const { lines, jobs } = await start(['pxml'], { jobTimeout: 300 }, { labelMs: 60_000 });
    const [{ simulator, setLabelMs }] = lines;
    const job = await jobs.add({ data: zpl('a') });
    await new Promise((resolve) =>
      lines[0].printer.client.subscribe(
        { events: ['jobStart'] },
        ({ topic }) => topic === 'jobStart' && resolve(),
      ),
    );
    simulator.engine.cancel();
    setLabelMs(0);
    const { host, printPort } = simulator;
    const foreign = `!PTX_SETUP\nPRINTJOB-START;7\nPTX_END\n${zpl('b')}\n!PTX_SETUP\nPRINTJOB-END;7\nPTX_END\n`;
    const sender = setInterval(
      () =>
        net
          .connect(printPort, host)
          .on('error', () => {})
          .end(foreign),
      50,
    );
    owned({ close: () => clearInterval(sender) });
    assertLabels(await jobs.ended(job), 'attention', { unknown: 1 });
  });

  it('empty a Printronix printer that a crash may have left with half a label', async () => {
    const { simulator, printer, out } = await startPrinter('pxml');
    const store = await crashedWith(printer);
    const half = net.connect(simulator.printPort, simulator.host).resume().end('^XA^FO1,1^FDhalf^FS');
    await once(half, 'close');
    const jobs = openQueue({ ...store, printers: [printer] });
    await jobs.ended(await jobs.add({ data: zpl('next') }));
    assert.deepEqual(out.items, ['next']);
  });

  it("do not credit a Zebra's hidden label from before a crash to the next", async () => {
    const hiding = { labelMs: 1000, switches: { hidesPrinting: true } };
    const { simulator, printer, out } = await startPrinter('zebra', hiding, { timeout: 4000 });
    const store = await crashedWith(printer);
    await once(net.connect(simulator.port, simulator.host).resume().end(zpl('old')), 'close');
    const jobs = openQueue({ ...store, printers: [printer] });
    assertLabels(await jobs.ended(await jobs.add({ data: zpl('next') })), 'done', { printed: 1 });
    assert.deepEqual(out.items, ['old', 'next']);
  });

  it('share jobs that come one by one, and those that come together', async () => {
    const { lines, jobs, addEach } = await start(['pxml', 'zebra'], { mode: 'share' }, { labelMs: 20 });
    await jobs.shows(
      ({ printers }) => printers.length > 0 && printers.every(({ state }) => state === 'ready'),
    );
    for (const text of numbered(4, 'A')) await jobs.ended((await addEach([text]))[0]);
    assert.deepEqual(
      lines.map(({ out }) => out.items.splice(0).length),
      [2, 2],
    );
    await Promise.all((await addEach(numbered(40))).map((job) => jobs.ended(job)));
    assert.deepEqual(inOrder(lines.flatMap(({ out }) => out.items)), numbered(40));
    for (const { out } of lines) {
      assert.ok(out.items.length >= 10, String(out.items));
      assert.deepEqual(out.items, inOrder(out.items));
    }
  });

  it('that share keep a job on one of them, until that has a fault', async () => {
    const { lines, jobs } = await start(['pxml', 'pxml'], { mode: 'share' });
    const job = await jobs.add({ data: zpl('a'), count: 200 });
    const busy = await Promise.race(lines.map((line) => line.out.first(40).then(() => line)));
    const other = lines.find((line) => line !== busy);
    assert.deepEqual(other.out.items, []);
    busy.simulator.raiseFault();
    await other.out.first(50);
    busy.simulator.clearFault();
    assertLabels(await jobs.ended(job), 'done', { printed: 200 });
  });

  it('get labels back whose connection ended before they were sent, with their codes', async () => {
    const ledger = await serials(3);
    const { lines, jobs } = await start(['pxml'], { pool: ledger.pool });
    const [{ simulator, printer, out }] = lines;
    const { claim } = jobs.queue.codes;
    jobs.queue.codes.claim = async (...args) => {
      jobs.queue.codes.claim = claim;
      const lost = new Promise((resolve) => printer.client.once('state', resolve));
      simulator.dropConnections();
      await lost;
      return claim.apply(jobs.queue.codes, args);
    };
    assertLabels(await jobs.ended(await jobs.add({ template: SERIAL, count: 3 })), 'done', { printed: 3 });
    assert.deepEqual(out.items, ['C1', 'C2', 'C3']);
    assert.deepEqual(
      (await ledger.lookup({ code: 'C1' })).history.slice(1, 4).map(({ state }) => state),
      ['claimed', 'free', 'claimed'],
    );
  });

  it('let no later label overtake those that come back from a fault', async () => {
    const { lines, jobs, addEach } = await start(['pxml', 'pxml']);
    const { taker } = jobs.queue.dispatcher;
    const { take } = taker;
    taker.take = async (...args) => {
      const copies = await take.apply(taker, args);
      taker.take = take;
      lines[0].simulator.raiseFault();
      // As the watch on an earlier label does.
      jobs.queue.dispatcher.stations[0].block('Paper Out');
      // The spare is asking for labels by then.
      await new Promise((resolve) =>
        lines[1].printer.client.wire.tap(({ port }) => port === 'print' && setTimeout(resolve, 50)),
      );
      return copies;
    };
    await jobs.pause();
    const added = await addEach(numbered(3));
    await jobs.shows(({ printers }) => printers.every(({ state }) => state === 'ready'));
    await jobs.resume();
    for (const job of added) await jobs.ended(job);
    assert.deepEqual(lines[1].out.items, numbered(3));
  });

  it('do not print a cancelled label that comes back unsent', async () => {
    const { lines, jobs } = await start(['pxml']);
    const { taker } = jobs.queue.dispatcher;
    const { take } = taker;
    taker.take = async (...args) => {
      const copies = await take.apply(taker, args);
      taker.take = take;
      await jobs.cancel({ id: 1 });
      const lost = new Promise((resolve) => lines[0].printer.client.once('state', resolve));
      lines[0].simulator.dropConnections();
      return lost.then(() => copies);
    };
    assertLabels(await jobs.ended(await jobs.add({ data: zpl('a'), count: 2 })), 'cancelled', {
      cancelled: 2,
    });
  });

  it('pause the queue when one confirms nothing, before it has used up all jobs', async () => {
    const { lines, jobs } = await start(['pxml'], {}, { labelMs: 0, switches: { missingLabelReports: 1 } });
    const job = await jobs.add({ data: zpl('a'), count: 500 });
    assert.match(
      (await jobs.shows(({ paused }) => paused)).reason,
      /printer 1 has confirmed none of its last 25/,
    );
    assert.ok((await jobs.get(job)).labels.waiting > 450 && lines[0].out.items.length >= 25);
  });

  describe('from Zebra', () => {
    it('record drained as the weak evidence that it is', async () => {
      const ledger = await serials(3);
      const { jobs } = await start(
        ['zebra'],
        { pool: ledger.pool },
        { labelMs: 5, switches: { noCounter: true } },
      );
      const job = await jobs.ended(await jobs.add({ template: SERIAL, count: 3 }));
      assert.deepEqual([job.state, job.drained], ['done', 3]);
      assert.equal((await jobs.labels({ id: job.id })).labels[2].evidence, 'drained');
      await jobs.queue.settled();
      assert.match((await ledger.lookup({ code: 'C3' })).history.at(-1).reason, /^drained/);
    });

    it('do not repeat a unique label that a fault has stopped, and call its batch unknown', async () => {
      const ledger = await serials(40);
      const { lines, jobs } = await start(
        ['zebra'],
        { pool: ledger.pool },
        { labelMs: 30 },
        { timeout: 600 },
      );
      const [{ simulator, out }] = lines;
      const job = await jobs.add({ template: SERIAL, count: 30 });
      await out.first(5);
      simulator.raiseFault();
      await jobs.shows(({ reason }) => reason !== null);
      simulator.clearFault();
      const { labels } = await jobs.ended(job);
      assert.ok(labels.unknown >= 1 && labels.unknown <= 10, JSON.stringify(labels));
      assert.deepEqual(
        simulator.printed.map(({ texts }) => texts[0]),
        numbered(30, 'C'),
      );
    });

    it('call a batch unknown that is counted too high', async () => {
      const { lines, jobs } = await start(['zebra'], {}, { labelMs: 10 }, { timeout: 600 });
      const job = await jobs.add({ data: zpl('a'), count: 30 });
      await lines[0].out.first(15);
      lines[0].simulator.engine.counts.labels++;
      const { state, labels } = await jobs.ended(job);
      assert.deepEqual([state, labels.unknown > 0, lines[0].out.items.length], ['attention', true, 30]);
    });

    const TAGGED = '^XA^FO1,1^FDa^FS^RFW,H^FD3034257BF400B78000000001^FS^XZ';

    it('get RFID labels one at a time, so that a failure is that of one label', async () => {
      const { lines, jobs } = await start(['zebra'], {}, { labelMs: 1 }, { timeout: 600 });
      await jobs.ended(await jobs.add({ data: zpl('a'), count: 3 }));
      lines[0].simulator.engine.badTags = 3;
      const [, job] = await Promise.all([jobs.add({ data: zpl('b') }), jobs.add({ data: TAGGED, count: 4 })]);
      assertLabels(await jobs.ended(job), 'attention', { printed: 3, failed: 1 });
    });

    it('call a batch unknown, not failed, if one of its labels has failed', async () => {
      const { lines, jobs } = await start(['zebra'], {}, { labelMs: 1 }, { timeout: 600 });
      await jobs.ended(await jobs.add({ data: zpl('a'), count: 3 }));
      await jobs.pause();
      const job = await jobs.add({ data: TAGGED, count: 4 });
      // As a job is that was added while the queue had only Printronix printers.
      const together = `UPDATE markline_jobs SET terms = replace(terms, '"goesAlone":true', '"goesAlone":false')`;
      await jobs.queue.store.write(({ query }) => query(together));
      lines[0].simulator.engine.badTags = 3;
      await jobs.resume();
      assertLabels(await jobs.ended(job), 'attention', { unknown: 4 });
    });
  });

  describe('from Epson', () => {
    it('fill a template with codes, and draw the receipt again', async () => {
      const { lines, jobs } = await start(['epos'], { pool: (await serials(2)).pool });
      const job = await jobs.ended(
        await jobs.add({ template: '{{a}} {{code}}', data: { a: 'Ticket' }, count: 2 }),
      );
      assert.deepEqual(lines[0].out.items, ['Ticket C1', 'Ticket C2']);
      assert.equal((await jobs.preview({ id: job.id })).png.toString('latin1', 1, 4), 'PNG');
    });

    it('give back a receipt that was refused for being one too many', async () => {
      const { lines, jobs } = await start(['epos']);
      const { printer } = lines[0].simulator;
      printer.waiting = Infinity;
      const job = await jobs.add({ data: 'Tea' });
      await jobs.shows(({ reason }) => /too many requests/.test(reason));
      printer.waiting = 0;
      assertLabels(await jobs.ended(job), 'done', { printed: 1 });
    });
  });

  describe('that are simulated', () => {
    const simulated = ({ printer }) => [{ ...printer, simulated: true }];

    it('get only the codes of a test pool', async () => {
      const line = await startPrinter('pxml');
      const real = openQueue({ ...sqliteQueue(), printers: simulated(line), pool: (await serials(1)).pool });
      await fails(real.add({ template: SERIAL }), 'INVALID_INPUT', /simulated.*no test pool/);
    });

    it('get no job that was added for real printers', async () => {
      const { lines, jobs, store } = await start(['pxml']);
      await jobs.pause();
      await jobs.add({ data: zpl('a') });
      await jobs.close();
      const again = openQueue({ ...store, printers: simulated(lines[0]) });
      await again.resume();
      await again.shows(({ reason }) => /job 1 was added for real printers/.test(reason));
      assert.deepEqual(lines[0].out.items, []);
    });
  });

  describe('and their language', () => {
    const PGL = '~CREATE;A;144\nALPHA\n2;3;0;0;"a"\nSTOP\nEND\n~EXECUTE;A;1\n~NORMAL\n';

    it('must be one', async () => {
      await fails(
        (await start(['pxml', 'epos'])).jobs.add({ data: zpl('a') }),
        'INVALID_INPUT',
        /no language in common/,
      );
      await fails((await start(['pxml', 'zebra'])).jobs.add({ data: PGL }), 'INVALID_INPUT', /PGL/);
      const printers = [{ client: (await simulatedCoder()).coder }];
      await fails(
        openQueue({ ...sqliteQueue(), printers }).add({ data: 'a' }),
        'INVALID_INPUT',
        /takes no labels/,
      );
      await fails(openQueue({ ...sqliteQueue(), printers: [] }).add({ data: 'a' }), 'NOT_SENT', /no printer/);
    });

    it('holds a job back from a printer that has taken the place of its own', async () => {
      const { jobs, store } = await start(['pxml']);
      await jobs.pause();
      await jobs.add({ data: PGL });
      await jobs.close();
      const again = openQueue({ ...store, printers: [(await startPrinter('zebra')).printer] });
      await again.resume();
      await again.shows(({ reason }) => reason === 'job 1 is in PGL, which zebra does not read');
      assert.equal((await again.get({ id: 1 })).state, 'waiting');
    });
  });
});
