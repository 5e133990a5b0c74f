// What a print queue does in either store.
const assert = require('node:assert/strict');
const { openPool } = require('./codes');
const { assertLabels, numbered, openQueue, SERIAL, startPrinter, zpl } = require('./queue');
const { fails } = require('./waiting');

const DAY_MS = 86_400_000;

/** `newStore` and `newPool` give the options of an empty queue and of an empty pool. */
function queueSuite(newStore, newPool) {
  async function start({ codes, simulator, kind = 'pxml', ...options } = {}) {
    const [line, store] = [await startPrinter(kind, simulator, { timeout: 1000 }), await newStore()];
    const ledger = codes === undefined ? undefined : openPool(await newPool());
    if (codes > 0) await ledger.generate({ prefix: 'C', from: 1, to: codes });
    const reopen = (more) =>
      openQueue({ ...store, printers: [line.printer], pool: ledger?.pool, ...options, ...more });
    return { ...line, store, ledger, reopen, jobs: reopen() };
  }
  const sql = ({ queue }, statement, ...values) =>
    queue.store.write(({ query }) => query(statement, ...values));

  /** Leaves the job's first label unknown: the connection ends while that is in the printer. */
  async function loseOne({ jobs, simulator, setLabelMs }, input) {
    setLabelMs(60_000);
    const job = await jobs.add(input);
    await jobs.heard('job', ({ id, inPrinter }) => id === job.id && inPrinter > 0);
    setLabelMs(0);
    simulator.powerCycle(0);
    await jobs.heard('label', ({ id, state }) => id === job.id && state === 'unknown');
    return job;
  }

  describe('a job', () => {
    it('is printed, and keeps its data, printer, times and report', async () => {
      const { jobs, out } = await start();
      const data = { name: 'Jürgen ^ "\\ €' };
      const added = await jobs.add({ data, template: zpl('{{name}}'), count: 2, key: 'k', batch: 'b' });
      assert.deepEqual(added, { id: '1', state: 'waiting' });
      const job = await jobs.ended(added);
      assertLabels(job, 'done', { printed: 2 });
      assert.deepEqual(out.items, [data.name, data.name]);
      assert.deepEqual(await jobs.get({ key: 'k', withData: true }), {
        ...job,
        data,
        template: zpl('{{name}}'),
      });
      assert.ok(job.added <= job.started && job.started <= job.finished);
      const { labels } = await jobs.labels(added);
      assert.deepEqual(
        labels.map(({ number, state, printer, evidence, report }) => [
          number,
          state,
          printer,
          evidence,
          report.labels,
        ]),
        [1, 2].map((number) => [number, 'printed', 'pxml', 'report', 1]),
      );
      assert.match((await jobs.preview(added)).svg, /Jürgen/);
    });

    it('keeps the bytes of a Buffer', async () => {
      const { jobs } = await start();
      const data = Buffer.from('^XA^CI27^FO1,1^FD\xe4^FS^XZ\0', 'latin1');
      const job = await jobs.ended(await jobs.add({ data }));
      assert.deepEqual((await jobs.get({ id: job.id, withData: true })).data, data);
    });

    it('counts the labels that its data asks for', async () => {
      const { jobs, out } = await start();
      const job = await jobs.add({ data: '^XA^FO1,1^FDa^FS^PQ12^XZ', count: 2 });
      assertLabels(await jobs.ended(job), 'done', { printed: 24 });
      assert.equal(out.items.length, 24);
    });

    it('is printed in the order of arrival, after a restart too', async () => {
      const { jobs, reopen, out, simulator } = await start();
      simulator.raiseFault();
      const added = await Promise.all(numbered(300).map((text) => jobs.add({ data: zpl(text) })));
      await jobs.close();
      simulator.clearFault();
      await reopen().ended(added.at(-1));
      assert.deepEqual(out.items, numbered(300));
    });

    it('is added once for a key, and other data under that key is refused', async () => {
      const { jobs, reopen, out } = await start();
      const order = { data: { a: '1', b: '2' }, template: zpl('{{a}}{{b}}'), key: 'order' };
      const [first, second] = await Promise.all([jobs.add(order), jobs.add(order)]);
      assert.deepEqual(second, { ...first, repeated: true });
      await jobs.ended(first);
      await jobs.close();
      const again = reopen();
      assert.deepEqual(await again.add({ ...order, data: { b: '2', a: '1' } }), {
        id: '1',
        state: 'done',
        repeated: true,
      });
      for (const other of [
        { data: { a: '1', b: '3' } },
        { count: 2 },
        { template: zpl('{{a}}') },
        { batch: 'x' },
      ])
        await fails(again.add({ ...order, ...other }), 'INVALID_INPUT', /key "order" is that of job 1/);
      assert.equal((await again.list()).jobs.length, 1);
      assert.deepEqual(out.items, ['12']);
    });

    it('fails where the printer says so, and the run goes on', async () => {
      const { jobs, simulator } = await start();
      simulator.engine.badGrades = 1;
      const job = await jobs.ended(await jobs.add({ data: '^XA^FO9,9^BCN,50^FD4711^FS^XZ', count: 3 }));
      assertLabels(job, 'attention', { printed: 2, failed: 1 });
      const { labels } = await jobs.labels({ id: job.id, outcome: 'failed' });
      assert.deepEqual(
        labels.map(({ number, report }) => [number, report.failedLabels]),
        [[1, 1]],
      );
      assert.equal((await jobs.status()).attention, 1);
    });
  });

  describe('an unknown label', () => {
    it('is not sent again, and the rest carries on', async () => {
      const line = await start();
      const job = await loseOne(line, { data: zpl('a'), count: 3 });
      assertLabels(await line.jobs.ended(job), 'attention', { printed: 2, unknown: 1 });
      assert.equal(line.out.items.length, 2);
    });

    it('pauses the queue with onUnknown, until resume', async () => {
      const line = await start({ onUnknown: 'pause' });
      const { jobs, reopen } = line;
      const job = await loseOne(line, { data: zpl('a'), count: 3 });
      await jobs.shows(({ paused, printers }) => paused && printers[0].state === 'ready');
      await jobs.close();
      const again = reopen();
      assert.equal((await again.status()).reason, 'a label of job 1 is unknown');
      assertLabels(await again.resolve({ ...job, found: 'printed' }), 'printing', { waiting: 2, printed: 1 });
      await again.resume(job);
      assertLabels(await again.ended(job), 'done', { printed: 3 });
    });

    it('is resolved by a person, once', async () => {
      const line = await start();
      const { jobs } = line;
      const job = await loseOne(line, { data: zpl('a') });
      assertLabels(await jobs.resolve({ ...job, found: 'failed' }), 'attention', { failed: 1 });
      assertLabels(await jobs.resolve({ ...job, found: 'cancelled', reason: 'late' }), 'cancelled', {
        cancelled: 1,
      });
      const [{ evidence, resolved }] = (await jobs.labels(job)).labels;
      assert.deepEqual([evidence, resolved.was, resolved.reason], ['person', 'unknown', 'late']);
      await fails(jobs.resolve({ ...job, number: 1, found: 'printed' }), 'INVALID_INPUT', /is cancelled/);
      assert.equal((await jobs.status()).attention, 0);
    });

    it('is reprinted with a reason, once, and the two jobs are linked', async () => {
      const line = await start();
      const { jobs, out } = line;
      const job = await loseOne(line, { data: zpl('a'), count: 2, batch: 'b' });
      await jobs.ended(job);
      await fails(jobs.reprint(job), 'INVALID_INPUT', /reason is missing/);
      const next = await jobs.reprint({ ...job, reason: 'lost' });
      assert.deepEqual([next.reprintOf, next.reason, next.batch], [job.id, 'lost', 'b']);
      await fails(jobs.reprint({ ...job, number: 1, reason: 'lost' }), 'INVALID_INPUT', /already, as job 2/);
      await fails(jobs.reprint({ ...job, reason: 'lost' }), 'INVALID_INPUT', /no failed or unknown label/);
      assertLabels(await jobs.ended(next), 'done', { printed: 1 });
      assertLabels(await jobs.get(job), 'done', { printed: 1, unknown: 1 });
      assert.equal((await jobs.labels(job)).labels[0].reprintedAs, next.id);
      assert.deepEqual(out.items, ['a', 'a']);
    });

    it('must be named while its job runs, since nobody has seen those that may follow', async () => {
      const line = await start();
      const { jobs, simulator } = line;
      const job = await loseOne(line, { data: zpl('a'), count: 100_000 });
      simulator.raiseFault();
      await fails(jobs.resolve({ ...job, found: 'printed' }), 'INVALID_INPUT', /has not ended/);
      await fails(jobs.reprint({ ...job, number: 99_999, reason: 'r' }), 'INVALID_INPUT', /never sent/);
      assert.equal((await jobs.resolve({ ...job, number: 1, found: 'printed' })).labels.unknown, 0);
    });
  });

  describe('pause and cancel', () => {
    it('hold one job while later ones pass, or the whole queue', async () => {
      const { jobs, out } = await start();
      await jobs.pause();
      const [first, second] = await Promise.all(['a', 'b'].map((text) => jobs.add({ data: zpl(text) })));
      assert.equal((await jobs.pause(first)).paused, true);
      assert.equal((await jobs.resume()).paused, false);
      await jobs.ended(second);
      await jobs.resume(first);
      await jobs.ended(first);
      assert.deepEqual(out.items, ['b', 'a']);
    });

    it('take a batch, and never the whole queue for a name that is empty', async () => {
      const { jobs, out } = await start();
      await jobs.pause();
      const [first, second] = await Promise.all(
        ['a', 'b'].map((batch) => jobs.add({ data: zpl(batch), batch })),
      );
      assert.deepEqual(await jobs.pause({ batch: 'a' }), { jobs: 1, labels: 1 });
      await jobs.resume({ batch: 'b' });
      for (const empty of [{ key: null }, { batch: null }])
        await fails(jobs.resume(empty), 'INVALID_INPUT', /id is missing/);
      assert.equal((await jobs.status()).paused, true);
      await jobs.resume();
      await jobs.ended(second);
      await jobs.resume({ batch: 'a' });
      await jobs.ended(first);
      assert.deepEqual(out.items, ['b', 'a']);
    });

    it('cancel what was not sent, and leave what is in the printer to its evidence', async () => {
      const { jobs, out } = await start({ simulator: { labelMs: 5 } });
      const job = await jobs.add({ data: zpl('a'), count: 5000 });
      await out.first(15);
      await jobs.cancel(job);
      const ended = await jobs.ended(job);
      assertLabels(ended, 'cancelled', { printed: out.items.length, cancelled: 5000 - out.items.length });
      assert.equal((await jobs.status()).waiting, 0);
    });

    it('cancel a batch or all, but never without being told which', async () => {
      const { jobs } = await start();
      await jobs.pause();
      await Promise.all(
        numbered(450).map((text, at) => jobs.add({ data: zpl(text), count: 2, batch: `b${at % 2}` })),
      );
      await fails(jobs.cancel(), 'INVALID_INPUT', /id is missing/);
      assert.deepEqual(await jobs.cancel({ batch: 'b1' }), { jobs: 225, labels: 450 });
      assert.deepEqual(await jobs.cancel({ all: true }), { jobs: 225, labels: 450 });
      assert.equal((await jobs.status()).waiting, 0);
    });
  });

  describe('a serial run', () => {
    const settled = async ({ jobs, ledger }) => (await jobs.queue.settled(), ledger.counts());

    for (const kind of ['pxml', 'zebra'])
      it(`gives each label the next code, and settles it, on ${kind}`, async () => {
        const line = await start({ kind, codes: 40 });
        const { jobs, out, ledger } = line;
        assertLabels(await jobs.ended(await jobs.add({ template: SERIAL, count: 30 })), 'done', {
          printed: 30,
        });
        assert.deepEqual(out.items, numbered(30, 'C'));
        assert.deepEqual(await settled(line), {
          free: 10,
          claimed: 0,
          printed: 30,
          voided: 0,
          unknown: 0,
          verified: 0,
        });
        const { device, job, reason } = (await ledger.lookup({ code: 'C7' })).history.at(-1);
        assert.deepEqual([device, job], [kind, 'queue job 1']);
        assert.match(reason, /the printer's (report|counter)/);
        assert.match((await jobs.preview({ code: 'C7' })).svg, />C7</);
      });

    it('waits for codes, and goes on after an import', async () => {
      const { jobs, ledger, out } = await start({ codes: 0 });
      const job = await jobs.add({ data: SERIAL, count: 3 });
      await jobs.shows(({ reason }) => /has no free code/.test(reason));
      await ledger.import({ codes: ['A1', 'A2', 'A3'] });
      await jobs.ended(job);
      assert.deepEqual(out.items, ['A1', 'A2', 'A3']);
    });

    it('takes the codes of its batch, and refuses a batch that the pool lacks', async () => {
      const { jobs, ledger, out } = await start({ codes: 0 });
      await ledger.import({ codes: ['T1', 'T2'], batch: 'tea' });
      await ledger.import({ codes: ['K1', 'K2'], batch: 'coffee' });
      await fails(jobs.add({ template: SERIAL, batch: 'cofee' }), 'INVALID_INPUT', /none named "cofee"/);
      await jobs.add({ template: SERIAL, batch: 'coffee' });
      await jobs.add({ template: SERIAL, batch: 'lot 7', codeBatch: 'coffee' });
      await jobs.ended(await jobs.add({ template: SERIAL, batch: 'lot 8', codeBatch: '*' }));
      assert.deepEqual(out.items, ['K1', 'K2', 'T1']);
    });

    it('voids the code of a reprinted label, and takes a new one', async () => {
      const line = await start({ codes: 5 });
      const { jobs, ledger, out } = line;
      const job = await loseOne(line, { template: SERIAL, count: 2 });
      await jobs.ended(job);
      assert.equal((await settled(line)).unknown, 1);
      await jobs.ended(await jobs.reprint({ ...job, reason: 'lost' }));
      await jobs.ended(await jobs.reprint({ code: 'C2', reason: 'torn' }));
      assert.deepEqual(out.items, ['C2', 'C3', 'C4']);
      assert.deepEqual(await ledger.codes('voided'), ['C1', 'C2']);
    });

    it('needs a decision again when its reprint is cancelled', async () => {
      const line = await start({ codes: 5 });
      const { jobs, out } = line;
      const job = await loseOne(line, { template: SERIAL });
      await jobs.pause();
      await jobs.cancel(await jobs.reprint({ ...job, reason: 'lost' }));
      assertLabels(await jobs.get(job), 'attention', { failed: 1 });
      await fails(jobs.resolve({ ...job, found: 'printed' }), 'INVALID_INPUT', /its code is void/);
      await jobs.resume();
      await jobs.ended(await jobs.reprint({ ...job, reason: 'after all' }));
      assert.deepEqual(out.items, ['C2']);
    });

    it('gives the first job for a key, though it would now be refused', async () => {
      const { jobs, ledger } = await start({ codes: 5 });
      const order = { template: SERIAL, key: 'k', batch: 'lot' };
      await jobs.add(order);
      await ledger.import({ codes: ['X1'], batch: 'other' });
      assert.equal((await jobs.add(order)).repeated, true);
      await fails(jobs.add({ ...order, key: 'new' }), 'INVALID_INPUT', /none named "lot"/);
    });

    it('settles the code of a label that a person has found', async () => {
      const line = await start({ codes: 5 });
      await line.jobs.ended(await loseOne(line, { template: SERIAL }));
      await line.jobs.resolve({ code: 'C1', found: 'printed', reason: 'scanned' });
      const { state, history } = await line.ledger.lookup({ code: 'C1' });
      assert.deepEqual([state, history.at(-1).reason], ['printed', 'resolved by a person: scanned']);
    });

    it('fails a label whose code does not fit, and voids that code for good', async () => {
      const line = await start({ codes: 0 });
      const { jobs, ledger } = line;
      await ledger.import({ codes: ['400638133393', 'no-number-12', '400638133394'] });
      const job = await jobs.ended(
        await jobs.add({ template: '^XA^FO9,9^BEN,50^FD{{code}}^FS^XZ', count: 3 }),
      );
      assertLabels(job, 'attention', { printed: 2, failed: 1 });
      await fails(jobs.resolve({ id: job.id, found: 'printed' }), 'INVALID_INPUT', /its code is void/);
      await jobs.queue.settled();
      assert.deepEqual(await ledger.codes('voided'), ['no-number-12']);
    });

    it('takes no code of another pool than the one that it was added with', async () => {
      const { jobs, reopen, out } = await start({ codes: 5 });
      await jobs.ended(await jobs.add({ template: SERIAL }));
      await jobs.pause();
      await jobs.add({ template: SERIAL });
      await jobs.close();
      const other = openPool(await newPool());
      await other.import({ codes: ['X1'] });
      const again = reopen({ pool: other.pool });
      await again.resume();
      await again.shows(({ reason }) => /job 2 was added with another pool/.test(reason));
      await fails(again.reprint({ code: 'C1', reason: 'torn' }), 'INVALID_INPUT', /codes of another pool/);
      assert.deepEqual([out.items, (await other.counts()).free], [['C1'], 1]);
    });
  });

  describe('the history', () => {
    it('finds by key, batch, code, text, printer, state and time, in pages', async () => {
      const { jobs } = await start({ codes: 5 });
      const template = zpl('{{name}}');
      await jobs.add({ template, data: { name: 'MÜLLER 100%' }, key: 'k1', batch: 'b' });
      await jobs.add({ template: SERIAL, batch: 'b' });
      await jobs.ended(await jobs.add({ data: zpl('Meier_1') }));
      await jobs.pause();
      await jobs.add({ template, data: { name: 'Müller' }, batch: 'b' });
      const found = async (search) => (await jobs.list(search)).jobs.map(({ id }) => Number(id));
      for (const [search, ids] of [
        [{}, [4, 3, 2, 1]],
        [{ key: 'k1' }, [1]],
        [{ batch: 'b' }, [4, 2, 1]],
        [{ code: 'C1' }, [2]],
        [{ code: 'C2' }, []],
        [{ text: 'müller' }, [4, 1]],
        [{ text: '%' }, [1]],
        [{ text: 'r_1' }, [3]],
        [{ printer: 'pxml' }, [3, 2, 1]],
        [{ state: 'waiting' }, [4]],
        [{ state: 'done', batch: 'b', text: 'müller' }, [1]],
        [{ since: Date.now() + 60_000 }, []],
        [{ until: Date.now() + 60_000, since: Date.now() - 60_000 }, [4, 3, 2, 1]],
      ])
        assert.deepEqual(await found(search), ids, JSON.stringify(search));
      const { cursor } = await jobs.list({ batch: 'b', limit: 2 });
      assert.deepEqual(await found({ batch: 'b', limit: 2, cursor }), [1]);
      assert.equal((await jobs.list({ batch: 'b', limit: 3 })).cursor, null);
    });

    it('finds text far back, past gaps', async () => {
      const { jobs } = await start();
      await jobs.pause();
      await jobs.add({ data: zpl('needle') });
      await sql(
        jobs,
        'UPDATE markline_queues SET last_job = 90000000 WHERE id = ?',
        jobs.queue.store.standing.id,
      );
      await jobs.add({ data: zpl('hay') });
      assert.deepEqual(
        (await jobs.list({ text: 'needle' })).jobs.map(({ id }) => id),
        ['1'],
      );
    });

    it('forgets finished jobs after keepDays, with all that is theirs, and keeps the others', async () => {
      const line = await start();
      const { jobs, reopen } = line;
      const order = { template: zpl('{{a}}'), data: { a: 'a' } };
      const lost = await loseOne(line, order);
      const [old, recent] = [await jobs.add({ ...order, count: 1050 }), await jobs.add({ data: zpl('b') })];
      await jobs.ended(await jobs.add({ template: zpl('{{c}}'), data: { c: 'c' } }));
      const queue = jobs.queue.store.standing.id;
      const age = (days, which) =>
        sql(
          jobs,
          `UPDATE markline_jobs SET finished = finished - ? WHERE queue = ? AND ${which}`,
          days * DAY_MS,
          queue,
        );
      await age(89, 'id > 0');
      await age(2, `id <> ${recent.id}`);
      await jobs.close();
      const again = reopen();
      while ((await again.list()).jobs.length > 2) await again.queue.keeper.purging.now();
      assert.deepEqual(
        (await again.list()).jobs.map(({ id }) => id),
        [recent.id, lost.id],
      );
      await fails(again.get(old), 'INVALID_INPUT', /no job has the id 2/);
      assert.match((await again.preview(lost)).svg, />a</);
      const rows = async (table) =>
        (await sql(again, `SELECT 1 FROM markline_${table} WHERE queue = ?`, queue)).length;
      assert.deepEqual([await rows('labels'), await rows('job_data'), await rows('templates')], [2, 2, 1]);
    }).timeout(60_000);
  });

  describe('outcomes', () => {
    it('that nobody has heard are told after a restart, once, and labels before their job', async () => {
      const { jobs, reopen, out } = await start({ events: false });
      const job = await jobs.add({ data: zpl('a'), count: 150 });
      await out.first(150);
      await jobs.close();
      const second = reopen({ events: ['job', 'label'] });
      await second.ended(job);
      const told = ({ events }) =>
        events.items.map(({ topic, payload }) => `${topic} ${payload.number ?? payload.id}`);
      assert.deepEqual(told(second), [...numbered(150, 'label '), 'job 1']);
      await second.close();
      const third = reopen({ events: ['label'] });
      await third.add({ data: zpl('b') });
      assert.equal((await third.heard('label', () => true)).id, '2');
    });

    it('that have waited wait for the backlogDelay of a listener that has just begun', async () => {
      const { jobs } = await start({ events: false });
      await jobs.add({ data: zpl('a') });
      await jobs.shows(({ waiting }) => waiting === 0);
      jobs.queue.subscribe({ events: ['label'], backlogDelay: 600 }, jobs.events.push);
      await jobs.queue.teller.chore.now();
      assert.equal(jobs.events.items.length, 0);
      await jobs.events.first(1);
    });

    it('wait while a listener says that it is not listening', async () => {
      const { jobs, out } = await start({ events: false });
      let isListening = false;
      const heard = [];
      jobs.queue.subscribe({ events: ['label'], isListening: () => isListening }, (event) =>
        heard.push(event),
      );
      await jobs.add({ data: zpl('a') });
      await out.first(1);
      await jobs.shows(({ waiting }) => waiting === 0);
      await jobs.queue.teller.chore.now();
      assert.equal(heard.length, 0);
      isListening = true;
      await jobs.queue.teller.chore.now();
      assert.equal(heard.length, 1);
    });
  });

  describe('two gateways', () => {
    it('print each label once, and keep a job on one printer', async () => {
      const { jobs, out, reopen } = await start({ owner: 'one', simulator: { labelMs: 10 } });
      const far = await startPrinter('pxml', { labelMs: 5 });
      const first = await jobs.add({ data: zpl('a'), count: 200 });
      await out.first(1);
      const other = reopen({ owner: 'two', printers: [far.printer], markFile: false, events: false });
      const second = await other.add({ data: zpl('b'), count: 20 });
      await Promise.all([jobs.ended(first), jobs.ended(second)]);
      assert.deepEqual([out.items, far.out.items], [Array(200).fill('a'), Array(20).fill('b')]);
    });

    it('call the labels of one that has fallen silent unknown, and take its late proof', async () => {
      const { jobs, reopen, simulator } = await start({
        owner: 'one',
        onUnknown: 'pause',
        simulator: { labelMs: 60_000 },
      });
      const job = await jobs.add({ data: zpl('a') });
      await jobs.heard('job', ({ inPrinter }) => inPrinter > 0);
      const other = reopen({ owner: 'two', printers: [], markFile: false, events: false });
      await other.queue.keeper.presence.now();
      assertLabels(await other.get(job), 'printing', { waiting: 1 });
      jobs.queue.keeper.presence.end();
      await sql(
        other,
        'UPDATE markline_sessions SET time = time - 21000 WHERE queue = ?',
        jobs.queue.store.standing.id,
      );
      const { keeper } = other.queue;
      const lookLater = ({ overdueFor, awayFor }) => {
        for (const [token, since] of keeper.overdue) keeper.overdue.set(token, since - overdueFor);
        keeper.lookedAt -= awayFor;
        return keeper.presence.now();
      };
      await keeper.presence.now();
      // Its own outage does not count against the other.
      await lookLater({ overdueFor: 30_000, awayFor: 30_000 });
      assertLabels(await other.get(job), 'printing', { waiting: 1 });
      await lookLater({ overdueFor: 8000, awayFor: 0 });
      assertLabels(await jobs.ended(job), 'attention', { unknown: 1 });
      clearTimeout(simulator.engine.timer);
      simulator.engine.onLabelDue(simulator.engine.steps[0]);
      assertLabels(await jobs.ended(job, 2), 'done', { printed: 1 });
      assert.equal((await jobs.status()).paused, false);
    });

    it('keep the order on a printer that both use', async () => {
      const line = await start({ kind: 'zebra', printers: [], owner: 'idle', simulator: { labelMs: 5 } });
      const { jobs, out, reopen } = line;
      const at = (owner) =>
        reopen({ owner, printers: [{ ...line.another(), address: 'dock' }], markFile: false, events: false });
      const first = at('one');
      const added = [
        await first.add({ data: zpl('a'), count: 60 }),
        await first.add({ data: zpl('b'), count: 5 }),
      ];
      await out.first(12);
      await first.pause();
      await first.shows(() => first.queue.dispatcher.stations.every(({ inPrinter }) => inPrinter === 0));
      first.queue.dispatcher.chore.end();
      await at('two').resume();
      await jobs.ended(added[1]);
      assert.equal(out.items.join(''), 'a'.repeat(60) + 'b'.repeat(5));
    });

    it('go on with the job of one that has lost its ledger', async () => {
      const { jobs, out, reopen } = await start({ codes: 100, owner: 'one', simulator: { labelMs: 5 } });
      const job = await jobs.add({ template: SERIAL, count: 100 });
      await out.first(5);
      jobs.queue.codes.claim = () => Promise.reject(new Error('the ledger is away'));
      reopen({
        owner: 'two',
        printers: [(await startPrinter('pxml')).printer],
        markFile: false,
        events: false,
      });
      assertLabels(await jobs.ended(job), 'done', { printed: 100 });
    });
  });
}

module.exports = { queueSuite };
