// What a station does in either store. `newOptions` gives the options of an empty pool.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { MarklineError } = require('../..');
const { feed, openPool, openStation, sqliteOptions, stall } = require('./codes');
const { writeFormat1 } = require('./format-1');
const { owned } = require('./hooks');
const { simulatedCoder } = require('./simulated');
const { fails } = require('./waiting');

const GTIN = '0104006381333931';
const NO_READ = { code: null, noRead: true };
const sum = (counts) => counts.reduce((total, count) => total + count, 0);

/** Lets the test set the clock by which reads arrive. */
function ownClock() {
  const { now } = Date;
  const clock = owned({ time: now(), close: () => (Date.now = now) });
  Date.now = () => clock.time;
  return clock;
}

exports.verifySuite = (newOptions) => {
  /** C1 to C9, of which the first are claimed. */
  async function start(options, claimed = 5, poolOptions = {}) {
    const ledger = openPool({ ...(await newOptions()), ...poolOptions });
    await ledger.generate({ prefix: 'C', to: 9, batch: 'A' });
    if (claimed > 0) await ledger.claim({ count: claimed, device: 'Coder' });
    return {
      ledger,
      stateOf: async (code) => (await ledger.lookup({ code })).state,
      ...openStation(ledger, options),
    };
  }

  it('reports that a ledger was a test ledger, once it serves a real line', async () => {
    const options = await newOptions();
    const trial = openPool({ ...options, test: true });
    await trial.generate({ prefix: 'C', to: 9 });
    await trial.claim({});
    await trial.pool.close();
    const ledger = openPool({ ...options, test: false });
    await ledger.claim({});
    const { test, testUntil } = await ledger.report({});
    assert.deepEqual([test, testUntil], [undefined, (await ledger.lookup({ code: 'C2' })).history[1].time]);
    assert.match(await ledger.report({ format: 'html' }), /this was a test ledger/);
    assert.match(await ledger.report({ format: 'csv' }), /testUntil/);
    assert.equal((await (await start()).ledger.report({})).testUntil, undefined);
  });

  describe('a read', () => {
    it('gets the verdict of its code, in the order of the reads', async () => {
      const { ledger, verify, stateOf } = await start({ minGrade: 'C' });
      for (const [code, state] of Object.entries({ C2: 'unknown', C3: 'printed', C4: 'voided' }))
        await ledger.settle({ codes: code, state });
      const reads = [
        ...['C1', 'C2', 'C3', 'C4', 'C9', 'X'].map((code) => ({ code, grade: 'B' })),
        { code: 'C5', grade: 1.4 },
        NO_READ,
      ];
      const answers = [];
      await Promise.all(
        reads.map((read) => verify(read).then(({ code, verdict }) => answers.push(`${code} ${verdict}`))),
      );
      assert.deepEqual(answers, [
        'C1 good',
        'C2 good',
        'C3 good',
        'C4 voided',
        'C9 unreleased',
        'X foreign',
        'C5 lowGrade',
        'null noRead',
      ]);
      assert.deepEqual(await Promise.all(['C1', 'C2', 'C4', 'C5'].map(stateOf)), [
        'printed',
        'printed',
        'voided',
        'printed',
      ]);
      assert.deepEqual(await ledger.counts({ batch: 'A' }), {
        free: 3,
        claimed: 0,
        printed: 5,
        voided: 1,
        unknown: 0,
        verified: 3,
      });
      const { verified, reads: recorded, history } = await ledger.lookup({ code: 'C1' });
      assert.deepEqual([verified, recorded[0].verdict, recorded[0].grade], [true, 'good', 'B']);
      assert.match(history.at(-1).reason, /read at the station "default"/);
    });

    it('is a duplicate the second time, but not within the window of the first, nor at another station', async () => {
      const clock = ownClock();
      const { ledger, verify, verdicts } = await start();
      assert.deepEqual(await Promise.all([verify('C1'), verify('C1')]), [
        { code: 'C1', verdict: 'good' },
        { code: 'C1', verdict: 'good', repeat: true },
      ]);
      clock.time += 999;
      assert.equal((await verify('C1')).repeat, true);
      clock.time += 1;
      assert.deepEqual(await verdicts('C1'), ['duplicate']);
      clock.time -= 1500;
      assert.deepEqual(await verdicts('C1'), ['duplicate']);
      assert.deepEqual(await openStation(ledger).verdicts('C1'), ['duplicate']);
      assert.deepEqual(
        await openStation(ledger, { station: 'packer', repeatWindow: 0 }).verdicts('C1', 'C1'),
        ['good', 'duplicate'],
      );
      assert.equal((await ledger.counts()).verified, 1);
    });

    it('is no repeat by a clock that was set back, nor at a copy of its gateway', async () => {
      ownClock();
      const { ledger, verdicts } = await start({ owner: 'a' });
      const { now } = performance;
      owned({ close: () => (performance.now = now) });
      await verdicts('C1', 'C2');
      assert.deepEqual(await openStation(ledger, { owner: 'a' }).verdicts('C1'), ['duplicate']);
      // Stored together, so that the first is still remembered.
      const first = verdicts('C3');
      performance.now = () => now.call(performance) + 1000;
      assert.deepEqual([await verdicts('C3', 'C2'), await first], [['duplicate', 'duplicate'], ['good']]);
    });

    it('is no repeat with another lot, in one read or in two', async () => {
      ownClock();
      const { ledger, verify, verdicts } = await start({ repeatWindow: 60_000 }, 9);
      await ledger.import({ codes: [`${GTIN}21A`] });
      await ledger.claim();
      const [one, other] = ['L1', 'L2'].map((lot) => `${GTIN}10${lot}\x1d21A`);
      assert.equal((await verify({ code: one, codes: [one, other] })).verdict, 'duplicate');
      assert.equal((await ledger.counts()).verified, 0);
      assert.deepEqual(await verdicts(one, `${GTIN}21A`, other), ['good', 'good', 'duplicate']);
    });

    it('may have its code in two symbologies, each with its own grade', async () => {
      const { ledger, verify } = await start({ repeatWindow: 0 });
      assert.equal((await verify({ code: 'C1', codes: [']d2C1', ']C1C1'] })).verdict, 'good');
      const { verdicts } = openStation(ledger, { minGrade: 'C', repeatWindow: 60_000 });
      const mark = (symbology, grade) => ({ code: 'C2', symbology, grade });
      assert.deepEqual(
        await verdicts(mark(']d2', 'A'), mark(']d2', 'F'), mark(']Q3', 'B'), mark(']C1', 'F')),
        [...Array(3).fill('good'), 'lowGrade'],
      );
    });

    it('is kept in memory no longer than its window', async () => {
      const { verdicts, verifier } = await start({ repeatWindow: 0 });
      for (const code of ['C1', 'C2']) await verdicts(code);
      assert.equal(verifier.backlog.station.looks.bySeq.size, 1);
    });

    it('keeps the verdict of a product that is seen twice', async () => {
      const { verdicts, verifier } = await start({ minGrade: 2.5 });
      assert.deepEqual(await verdicts({ code: 'C1', grade: 'D' }, { code: 'C1', grade: 'A' }), [
        'lowGrade',
        'lowGrade',
      ]);
      assert.equal(verifier.tally.rejected, 1);
    });

    it('passes only once where two gateways get it together', async () => {
      const { ledger, verdicts } = await start();
      const other = openStation(openPool(ledger.options));
      const codes = ['C1', 'C2', 'C3', 'C4', 'C5'];
      const all = await Promise.all([verdicts(...codes), other.verdicts(...codes.toReversed())]);
      assert.deepEqual(all.flat().sort(), [...Array(5).fill('duplicate'), ...Array(5).fill('good')]);
    });

    it('needs a grade that reaches minGrade', async () => {
      const { verdicts } = await start({ minGrade: 'b' }, 6);
      const grades = [2.5, { letter: 'B', value: 3.1 }, '2.4', 'C', undefined, 'fine'];
      assert.deepEqual(await verdicts(...grades.map((grade, at) => ({ code: `C${at + 1}`, grade }))), [
        'good',
        'good',
        ...Array(4).fill('lowGrade'),
      ]);
    });

    it('has the worse grade where its letter and its number disagree', async () => {
      const { verify } = await start();
      const grades = ['F(3.5)', '4.0 (d)', { letter: 'F', value: 4 }, 'A(0.5)', 'B 3.9/08/660'];
      const reads = await Promise.all(grades.map((grade) => verify({ code: 'X', grade })));
      assert.deepEqual(
        reads.map(({ grade }) => grade),
        ['F', 'D', 'F', 0.5, 3.9],
      );
    });

    it('may be any text, and what is no read is refused', async () => {
      const { verify, verdicts } = await start();
      assert.deepEqual(
        await verdicts(
          'C1\r\n',
          { input: 'C2\r' },
          Buffer.from(']C0C3\n'),
          ' C4',
          '',
          'C4\0',
          '\ud800',
          'x'.repeat(1e6),
        ),
        [...['good', 'good', 'good', 'foreign', 'noRead', 'foreign', 'foreign', 'foreign']],
      );
      for (const [read, problem] of [
        [4711, /lost digits/],
        [{ code: 'C4', state: 'printed' }, /no read/],
        [{}, /no code/],
        [['C4'], /no read/],
        [{ code: 'C4', codes: Object.assign([], { 1: 'C4' }) }, /no read/],
      ])
        await fails(verify(read), 'INVALID_INPUT', problem);
    });

    it('passes with several codes only if all are good', async () => {
      const { ledger, verify } = await start();
      const read = (...list) => verify({ code: list[0], codes: list.map((code) => ({ code })) });
      assert.equal((await read('C1', 'C2')).verdict, 'good');
      const { code, verdict, codes } = await read('C3', 'X');
      assert.deepEqual([code, verdict, codes[0].verdict], ['X', 'foreign', 'sameRead']);
      assert.equal((await ledger.counts()).verified, 2);
      assert.equal((await read('C3', 'C4')).verdict, 'good');
      assert.equal((await read('C5', 'C5')).verdict, 'duplicate');
      assert.equal((await verify({ code: 'C4', again: true })).verdict, 'duplicate');
    });

    it("of a GS1 code may add fields to the pool's, but not lack or change one", async () => {
      const { ledger, verify, verdicts, stateOf } = await start({}, 9);
      const stored = '(01)04006381333931(21)A(93)Zz';
      await ledger.import({ codes: [stored] });
      await ledger.claim();
      assert.deepEqual(await verdicts(`${GTIN}21A`, `${GTIN}21A\x1d93Zy`, `${GTIN}21A93Zz`), [
        'foreign',
        'foreign',
        'foreign',
      ]);
      assert.equal(await stateOf(stored), 'claimed');
      assert.deepEqual(await verify(`]d2${GTIN}10L7\x1d21A\x1d93Zz`), {
        code: stored,
        symbology: ']d2',
        verdict: 'good',
      });
    });

    it('of a link must be that link, and of two codes that have run together is none', async () => {
      const { ledger, verdicts } = await start({}, 9);
      const link = 'https://id.example/01/04006381333931/21/L?17=271231';
      await ledger.import({ codes: [link, `${GTIN}21A`] });
      await ledger.claim({ count: 2 });
      const wrong = [
        link.replace('27', '28'),
        link.replace('id.', 'test.'),
        `${link}1`,
        `${GTIN}21L`,
        `${GTIN}21A\x1d${GTIN}21B`,
        `${link}&17=281231`,
        `${link}&21=M`,
        link.replace('/L', '/%00'),
        `${link}&10=7${link}`,
      ];
      assert.deepEqual(await verdicts(...wrong, `${link}&10=7`), [...Array(9).fill('foreign'), 'good']);
    });

    it('in a ledger of format 1 is not taken for a spare spelling of its code', async () => {
      const options = await newOptions();
      const twins = [
        ...['(01)04006381333931(21)A', `${GTIN}21A`],
        ...['(01)04006381333931(21)B', `${GTIN}21B\x1d93Zz`],
        ...['(01)04006381333931(21)C', `${GTIN}21C`],
      ].map((code, at) => `(1, ${4 + at}, '${code}', '${at < 4 ? 'free' : 'claimed'}', NULL)`);
      await writeFormat1(
        options,
        `INSERT INTO markline_codes VALUES ${twins.join()}; UPDATE markline_pools SET last_seq = 9;
        INSERT INTO markline_history (pool, seq, state, time) VALUES (1, 8, 'claimed', 1), (1, 9, 'claimed', 1);
        INSERT INTO markline_imports VALUES (1, 9, 1, 'imported'); INSERT INTO markline_counts VALUES (1, 63, 4, 2, 0, 0, 0);`,
      );
      const ledger = openPool(options);
      await ledger.claim({ count: 3 });
      await ledger.settle({ codes: `${GTIN}21C`, state: 'voided' });
      const reads = ['A', 'B\x1d93Zz', 'C'].map((serial) => `]d2${GTIN}21${serial}`);
      assert.deepEqual(await openStation(ledger).verdicts(...reads), ['good', 'voided', 'voided']);
    });

    it('finds a serial within what is printed around it', async () => {
      const { ledger } = await start();
      const at = (station, printedAs) => openStation(ledger, { station, printedAs }).verdicts;
      const reads = [`${GTIN}17301231` + '21C1', '010400638133394821C2', 'C3'];
      assert.deepEqual(await at('a', '(01)04006381333931(21){{code}}')(...reads), [
        'good',
        'foreign',
        'foreign',
      ]);
      assert.deepEqual(await at('b', 'x/{{code}}/y')('x/C1/y', 'z/C2/y', 'x/C3/z'), [
        'good',
        'foreign',
        'foreign',
      ]);
      const link = 'https://id.example/01/04006381333931/21/';
      assert.deepEqual(await at('d', '(21){{code}}')(`${link}C1?21=C2`, `${link}C1`), ['foreign', 'good']);
      assert.throws(() => at('c', '(01)123(21){{code}}'), /wrong length/);
    });

    it('can be required to come from a GS1 symbol', async () => {
      const { verdicts } = await start({ requireGs1: true });
      assert.deepEqual(await verdicts(']d2C1', ']d1C2', 'C3'), ['good', 'lowGrade', 'lowGrade']);
    });

    it('of a simulator counts only for a test pool', async () => {
      const real = await start();
      assert.equal((await real.verify('C1', { simulated: true })).verdict, 'unchecked');
      assert.match((await real.failure.find()).message, /simulated.*test pool/);
      assert.deepEqual([await real.stateOf('C1'), (await real.ledger.report()).reads], ['claimed', 0]);
      const mixed = await Promise.all([real.verify('C2'), real.verify('C3', { simulated: true })]);
      assert.deepEqual(
        mixed.map(({ verdict }) => verdict),
        ['good', 'unchecked'],
      );
      assert.equal(
        (await (await start({}, 5, { test: true })).verify('C1', { simulated: true })).verdict,
        'good',
      );
    });
  });

  describe('a free code that is read', () => {
    it('is one alarm, is never handed out, and passes no later station', async () => {
      const { ledger, verdicts, alarm } = await start({}, 0);
      assert.deepEqual(await verdicts('C2', 'C2'), ['unreleased', 'unreleased']);
      assert.deepEqual(
        alarm.items.map(({ alarm, code }) => [alarm, code]),
        [['unreleased', 'C2']],
      );
      assert.deepEqual(await ledger.claim({ count: 2 }), ['C1', 'C3']);
      assert.deepEqual(await openStation(ledger, { station: 'packer' }).verdicts('C2'), ['unreleased']);
    });

    it('is in the claim log, so that a restore does not free it', async () => {
      const { ledger, verdicts } = await start({}, 0, { claimLog: `${sqliteOptions().file}.claims` });
      await verdicts('C2');
      assert.deepEqual(
        (await ledger.pool.ledger.log.samples()).map(({ code }) => code),
        ['C2'],
      );
    });

    it('can put the pool on hold, which only lastUsed ends', async () => {
      const { ledger, verdicts } = await start({ holdOnUnreleased: true }, 1, {
        claimLog: `${sqliteOptions().file}.claims`,
      });
      await verdicts('C4');
      await fails(ledger.claim(), 'NOT_SENT', /on hold.*has read "C4"/);
      await fails(ledger.recover(), 'INVALID_INPUT', /lastUsed/);
      await ledger.recover({ lastUsed: 'C4' });
      assert.deepEqual(await ledger.claim(), ['C5']);
    });
  });

  describe('a code that was read', () => {
    it('stays printed when a flow settles it as unknown, and is no longer verified when a person voids it', async () => {
      const { ledger, verdicts, stateOf } = await start();
      await verdicts('C1');
      assert.equal((await ledger.settle({ codes: ['C1', 'C2'], state: 'unknown' })).settled, 1);
      assert.equal(await stateOf('C1'), 'printed');
      await ledger.settle({ codes: 'C1', state: 'voided' });
      assert.equal((await ledger.counts()).verified, 0);
    });

    it('stays printed when its feeder loses the evidence, and the feeder says so', async () => {
      const { ledger, verdicts } = await start({}, 0);
      const { simulator, coder } = await simulatedCoder();
      simulator.engine.load('serial_buffer.job');
      const { shows, settled } = feed(coder, ledger.pool, { lookahead: 4 });
      await shows('feeding');
      assert.deepEqual(await verdicts('C1', 'C2'), ['good', 'good']);
      simulator.powerCycle(0);
      simulator.engine.load('serial_buffer.job');
      const told = (await settled.first(4)).map(({ code, state }) => `${code} ${state}`);
      assert.deepEqual(told, ['C1 printed', 'C2 printed', 'C3 unknown', 'C4 unknown']);
      assert.deepEqual(await ledger.codes('printed'), ['C1', 'C2']);
    });

    it('stays voided when its feeder loses the evidence, so that it passes no station', async () => {
      const { ledger, verdicts } = await start({}, 0);
      const { simulator, coder } = await simulatedCoder();
      simulator.engine.load('serial_buffer.job');
      const { shows, settled } = feed(coder, ledger.pool, { lookahead: 4 });
      await shows('feeding');
      await ledger.settle({ codes: 'C1', state: 'voided', force: true });
      assert.deepEqual(await verdicts('C1'), ['voided']);
      simulator.powerCycle(0);
      simulator.engine.load('serial_buffer.job');
      await settled.find(({ code }) => code === 'C4');
      assert.deepEqual(await openStation(ledger, { station: 'packer' }).verdicts('C1'), ['voided']);
    });

    it('does not give way to a correction, though it was voided and never handed out', async () => {
      const { ledger, verdicts } = await start();
      await ledger.import({ codes: [`${GTIN}21A\x1d93Zz`] });
      await ledger.settle({ codes: `${GTIN}21A`, state: 'voided' });
      assert.deepEqual(await verdicts(`${GTIN}21A\x1d93Zz`), ['voided']);
      assert.equal((await ledger.import({ codes: [`${GTIN}21A\x1d93Yy`] })).added, 0);
    });

    it('is a duplicate in a backup too', async () => {
      const { ledger, verdicts, verifier } = await start();
      verifier.observing(false);
      await verdicts('C1', 'X');
      const { file } = await ledger.backup(sqliteOptions());
      const copy = openPool({ file });
      const { verified, rejected, gaps } = await copy.report({ batch: 'A' });
      assert.deepEqual(
        [verified, rejected.foreign, gaps.length, (await copy.counts()).verified],
        [1, 1, 1, 1],
      );
      assert.deepEqual(await openStation(copy, { repeatWindow: 0 }).verdicts('C1'), ['duplicate']);
    });
  });

  it('raises one alarm for rejects in a row, and another after a pass or a reset', async () => {
    const { verdicts, alarm, verifier } = await start({ stopAfter: 2 });
    const alarmsAfter = async (...reads) => (await verdicts(...reads), alarm.items.length);
    assert.equal(await alarmsAfter('X', 'C1', 'X', 'C2'), 0);
    assert.equal(await alarmsAfter('X', 'C2', NO_READ, 'X', 'X'), 1);
    assert.equal(await alarmsAfter('C3', 'X', 'X'), 2);
    verifier.reset();
    assert.equal(await alarmsAfter('X', 'X'), 3);
    assert.deepEqual([alarm.items[0].alarm, alarm.items[0].verdict], ['stopAfter', 'noRead']);
  });

  it('passes no read that comes while it closes, and records it', async () => {
    const { ledger, verdicts, verifier } = await start();
    const closing = verifier.close();
    assert.deepEqual(await verdicts('C1'), ['unchecked']);
    await closing;
    const { verified, reads } = await ledger.report();
    assert.deepEqual([verified, reads], [0, 1]);
  });

  it('goes on when its listeners throw', async () => {
    const { ledger, verdicts, verifier, warning } = await start({ stopAfter: 1 });
    const fail = () => assert.fail('no stop');
    verifier.on('alarm', fail).on('failure', fail).on('warning', fail);
    ledger.pool.on('found', fail);
    await ledger.settle({ codes: 'C1', state: 'unknown' });
    assert.deepEqual(await verdicts('C9', 'C1', 'C2'), ['unreleased', 'good', 'good']);
    assert.equal((await verifier.verify('C3', { simulated: true })).verdict, 'unchecked');
    assert.deepEqual(warning.items, Array(5).fill('a listener failed: no stop'));
  });

  describe('a ledger that cannot answer', () => {
    /** Runs `after` behind the next transaction that commits. */
    function afterNextCommit({ pool }, after) {
      const { transactAtOnce } = pool;
      pool.transactAtOnce = (work) => {
        pool.transactAtOnce = transactAtOnce;
        return transactAtOnce(work).then(after);
      };
    }

    it('passes nothing, says so once, and records the reads when it is back', async () => {
      const { ledger, verdicts, failure, alarm, verifier } = await start({ timeout: 50, repeatWindow: 0 });
      const release = stall(ledger);
      assert.deepEqual(
        [await verdicts('C1', 'C9'), await verdicts(NO_READ)].flat(),
        Array(3).fill('unchecked'),
      );
      assert.deepEqual(
        failure.items.map(({ code }) => code),
        ['NOT_SENT'],
      );
      release();
      await alarm.find();
      const { printed, verified, rejected } = await ledger.report();
      assert.deepEqual(
        [printed, verified, rejected.unchecked, rejected.unreleased, rejected.noRead],
        [2, 0, 1, 1, 1],
      );
      verifier.settings.timeout = 5000;
      assert.deepEqual(await verdicts('C1', 'C1'), ['good', 'duplicate']);
    });

    it('takes back a pass that was stored too late', async () => {
      const { ledger, verify, verifier } = await start({ timeout: 500 });
      afterNextCommit(ledger, (result) => judged.then(() => result));
      const judged = verify('C1');
      assert.equal((await judged).verdict, 'unchecked');
      await verifier.storing;
      const { verified, passed, reads } = await ledger.report();
      assert.deepEqual([verified, passed, reads, (await ledger.counts()).verified], [0, 0, 1, 0]);
    });

    it("takes back neither another station's pass, nor that of a repeat's first read", async () => {
      ownClock();
      const { ledger, verdicts, verifier } = await start({ repeatWindow: 60_000 });
      await openStation(ledger, { station: 'coder' }).verdicts('C1');
      await verdicts('C2');
      afterNextCommit(ledger, () => Promise.reject(new MarklineError('OUTCOME_UNKNOWN', 'the disk is gone')));
      assert.deepEqual(await verdicts('C1', 'C2'), ['unchecked', 'unchecked']);
      await verifier.storing;
      const { verified, passed } = await ledger.report();
      assert.deepEqual([verified, passed], [2, 2]);
    });

    it('records a read whose commit has failed, and takes it for no first one', async () => {
      const clock = ownClock();
      const options = { owner: 'a', repeatWindow: 60_000 };
      const { ledger, verdicts, verifier } = await start(options);
      const copy = openStation(openPool(ledger.options), options);
      await Promise.all([verifier.storing, copy.verifier.storing]);
      const { pool } = ledger;
      const { transactAtOnce } = pool;
      let release;
      pool.transactAtOnce = (work) => {
        pool.transactAtOnce = transactAtOnce;
        release = stall(ledger);
        return transactAtOnce((books) => work(books).then(() => assert.fail('the disk is full')));
      };
      assert.deepEqual(await verdicts('C1'), ['unchecked']);
      clock.time += 1;
      assert.deepEqual(await copy.verdicts('C1'), ['good']);
      release();
      assert.deepEqual(await verdicts('C1'), ['duplicate']);
      assert.equal((await ledger.report()).reads, 3);
    });

    it('records a read once when the answer to its commit is lost', async () => {
      const { ledger, verdicts, verifier } = await start();
      afterNextCommit(ledger, () => Promise.reject(new MarklineError('OUTCOME_UNKNOWN', 'the disk is gone')));
      assert.deepEqual(await verdicts('C1', 'X'), ['unchecked', 'unchecked']);
      await verifier.storing;
      const { verified, reads, rejected } = await ledger.report();
      assert.deepEqual([verified, reads, rejected.unchecked, rejected.foreign], [0, 2, 1, 1]);
    });

    it('holds 10,000 entries, keeps the order past them, and tells what it lost at its close', async () => {
      const { ledger, verify, verifier, warning, failure } = await start({ timeout: 60_000 });
      owned({ close: stall(ledger) });
      const order = [];
      const answers = Array.from({ length: 10_001 }, (_, at) =>
        verify('C1').then(({ verdict }) => order.push(`${at} ${verdict}`)),
      );
      assert.match(failure.items[0].message, /10000 reads are waiting/);
      await Promise.all([verifier.close(), ...answers]);
      assert.deepEqual(
        order,
        answers.map((_, at) => `${at} unchecked`),
      );
      assert.match(warning.items.join(), /missing in the ledger: 2\..*missing in the ledger: 9999/);
    });
  });

  describe('a report', () => {
    it('adds up, and agrees with the verdicts, whatever is read and settled', async () => {
      const step = fc.record({
        act: fc.constantFrom('read', 'read', 'read', 'voided', 'unknown', 'printed'),
        n: fc.nat(11),
        station: fc.nat(1),
        grade: fc.nat(4),
      });
      const ledger = openPool(await newOptions());
      const stations = ['a', 'b'].map((station, at) =>
        openStation(ledger, { station, minGrade: 2, repeatWindow: 60_000 * at }),
      );
      let round = 0;
      const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
        const batch = `B${++round}-`;
        await ledger.generate({ prefix: batch, to: 10, batch });
        await ledger.claim({ count: 7, batch });
        const told = {};
        for (const { act, n, station, grade } of steps) {
          const code = batch + (1 + (n % 10));
          if (act !== 'read') await ledger.settle({ codes: code, state: act }).catch(() => {});
          else {
            const { verdict, repeat } = await stations[station].verify({ code, grade });
            told[repeat ? 'repeat' : verdict] = (told[repeat ? 'repeat' : verdict] ?? 0) + 1;
          }
        }
        const report = await ledger.report({ batch });
        const { free, claimed, printed, voided, unknown, verified, notPassed, notObserved, rejected } =
          report;
        assert.deepEqual(
          { free, claimed, printed, voided, unknown, verified },
          await ledger.counts({ batch }),
        );
        assert.deepEqual(
          [report.imported, verified + notPassed + notObserved, report.reads],
          [10, printed, sum(Object.values(told))],
        );
        const counted = Object.entries({ ...rejected, good: report.passed, repeat: report.repeats });
        assert.deepEqual(Object.fromEntries(counted.filter(([, count]) => count > 0)), told);
        const unobserved = report.reads > 0 ? notObserved : 0;
        assert.deepEqual(
          [report.exceptions.length, report.omitted],
          [sum([...Object.values(rejected), claimed, voided, unknown, unobserved]), 0],
        );
      });
      await fc.assert(property, { numRuns: fc.readConfigureGlobal().numRuns / 10 });
    });

    it('lists exceptions up to a limit for each cause, and counts the rest', async () => {
      const { ledger, verdicts } = await start({}, 2);
      await verdicts(...Array.from({ length: 1200 }, (_, at) => `X${at}`), NO_READ);
      const { exceptions, omitted } = await ledger.report({ batch: 'A', limit: 1100 });
      assert.deepEqual(
        exceptions.slice(1099).map(({ cause, code, device }) => [cause, code, device].join()),
        ['foreign,X1099,', 'noRead,,', 'claimed,C1,Coder', 'claimed,C2,Coder'],
      );
      assert.equal(omitted, 100);
      await fails(ledger.report({ batch: 'Z' }), 'INVALID_INPUT', /no import has named/);
    });

    it('counts a no-read for the batch at the station, and after a rest for the one in print', async () => {
      const clock = ownClock();
      const { ledger, verdicts } = await start();
      await ledger.generate({ prefix: 'D', to: 3, batch: 'B' });
      await ledger.claim({ batch: 'B' });
      await verdicts('C1', NO_READ);
      clock.time += 11_000;
      await verdicts(NO_READ, NO_READ);
      const noReads = async (batch) => (await ledger.report({ batch })).rejected.noRead;
      assert.deepEqual([await noReads('A'), await noReads('B'), await noReads()], [1, 2, 3]);
    });

    it('counts a no-read for a batch that was printed long before', async () => {
      const { ledger, verdicts } = await start({}, 0);
      await ledger.generate({ count: 10_001, batch: 'B' });
      await ledger.settle({ codes: await ledger.claim({ count: 10_001, batch: 'B' }), state: 'printed' });
      await verdicts(NO_READ);
      assert.equal((await ledger.report({ batch: 'B', limit: 0 })).rejected.noRead, 1);
    });

    it("keeps each verifier's gaps, through its restart, its removal and a clock that is set back", async () => {
      const clock = ownClock();
      const start0 = clock.time;
      const at = (seconds) => (clock.time = start0 + 1000 * seconds);
      const { ledger, verdicts, verifier } = await start({ owner: 'a' });
      const gaps = async (...verifiers) => {
        for (const one of verifiers) await one.storing;
        const seconds = (iso) => iso && (Date.parse(iso) - start0) / 1000;
        return (await ledger.report()).gaps.map(({ from, to }) => [from, to].map(seconds));
      };
      await verdicts('C1');
      at(1);
      await verifier.close();
      const [again, other] = ['a', 'b'].map((owner) => openStation(ledger, { owner, station: owner }));
      other.verifier.observing(true);
      await other.verdicts('C2');
      assert.deepEqual(await gaps(again.verifier), [[0, null]]);
      at(2);
      await again.verdicts('C3');
      again.verifier.observing(false);
      at(-9);
      await again.verifier.close();
      assert.deepEqual(await gaps(), [
        [0, 2],
        [2, 2],
      ]);
    });

    it('shows a gap ahead of the first read, and where a copy has taken the place of a verifier', async () => {
      const clock = ownClock();
      const iso = () => new Date((clock.time += 1000)).toISOString();
      const { ledger, verifier } = await start({ owner: 'a' });
      const times = [iso()];
      verifier.observing(true);
      await verifier.storing;
      for (const [owner, code] of Object.entries({ a: 'C1', copy: 'C2' })) {
        times.push(iso());
        await openStation(ledger, { owner }).verdicts(code);
      }
      assert.deepEqual(
        (await ledger.report()).gaps.map(({ from, to }) => [from, to]),
        [times.slice(0, 2), times.slice(1)],
      );
    });

    for (const isConnected of [true, false])
      it(`shows the reads that found no room as a gap, ${isConnected ? 'up to the last' : 'open if the reader is gone'}`, async () => {
        const clock = ownClock();
        const iso = () => new Date((clock.time += 1000)).toISOString();
        const { ledger, verify, verifier } = await start({ timeout: 60_000 });
        await verify('C1');
        const release = stall(ledger);
        const from = iso();
        const many = { code: null, codes: Array(1000).fill(NO_READ) };
        const answers = Array.from({ length: 10 }, () => verify(many));
        let to;
        for (let lost = 0; lost < 3; lost++) answers.push(verify(((to = iso()), 'C2')));
        if (!isConnected) verifier.observing(false);
        assert.equal(verifier.backlog.entries.length, 11);
        release();
        await Promise.all([...answers, verifier.storing]);
        assert.equal(verifier.backlog.size, 0);
        assert.deepEqual((await ledger.report({ limit: 5 })).gaps, [
          { station: 'default', from, to: isConnected ? to : null },
        ]);
      });

    it('shows a gap from the last read on, and calls its codes not observed', async () => {
      const clock = ownClock();
      const { ledger, verdicts, verifier } = await start({ owner: 'camera' }, 3);
      const iso = () => new Date((clock.time += 1000)).toISOString();
      verifier.observing(true);
      const times = [iso()];
      await verdicts('C1');
      iso();
      await ledger.settle({ codes: ['C2', 'C3'], state: 'printed' });
      // A flapping connection makes one gap.
      for (const isUp of [false, true, false]) verifier.observing((iso(), isUp));
      times.push(iso());
      verifier.observing(true);
      times.push(iso());
      await verdicts('C3');
      const restarted = openStation(ledger, { owner: 'camera' }).verifier;
      times.push(iso());
      restarted.observing(true);
      await restarted.storing;
      const { gaps, printed, notObserved, exceptions } = await ledger.report({ batch: 'A' });
      assert.deepEqual(
        gaps.flatMap(({ from, to }) => [from, to]),
        times,
      );
      assert.deepEqual(
        [printed, notObserved, exceptions.map(({ cause, code }) => cause + code)],
        [3, 1, ['notObservedC2']],
      );
      await ledger.generate({ prefix: 'D', to: 3, batch: 'B' });
      await ledger.claim({ batch: (iso(), 'B') });
      assert.deepEqual((await ledger.report({ batch: 'B' })).gaps, []);
    });
  });
};
