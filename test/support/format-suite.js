// How every store takes over a ledger of format 1. `newOptions` gives the options of an empty place.
const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const { once } = require('node:events');
const { ReapiClient } = require('../..');
const { declareUse } = require('../../dist/src/codes/usage');
const { feed, openPool, openStation } = require('./codes');
const { runSql, usedCodes, writeFormat1 } = require('./format-1');
const { owned } = require('./hooks');
const { simulatedCoder } = require('./simulated');

const gs1 = (serial) => `010460123456789321${serial}`;

/** Adds `[code, state, wasClaimed]` rows behind the fixture's, with gaps between them as duplicates leave. */
function withCodes(rows) {
  const statements = rows.flatMap(([code, state, wasClaimed], at) => [
    `INSERT INTO markline_codes VALUES (1, ${10 + 30_000 * at}, '${code}', '${state}', NULL)`,
    `UPDATE markline_counts SET ${state} = ${state} + 1`,
    ...[wasClaimed ? 'claimed' : [], state === 'free' ? [] : state]
      .flat()
      .map(
        (step) =>
          `INSERT INTO markline_history (pool, seq, state, time) VALUES (1, ${10 + 30_000 * at}, '${step}', 5)`,
      ),
  ]);
  const last = 30_000 * rows.length;
  return `${statements.join(';')}; UPDATE markline_pools SET last_seq = ${last};
    INSERT INTO markline_imports VALUES (1, ${last}, 4, 'imported');`;
}

exports.formatSuite = (newOptions) => {
  let options;
  beforeEach(async () => (options = await newOptions()));

  it('opens it whole', async () => {
    await writeFormat1(options);
    const ledger = openPool(options);
    assert.deepEqual(await ledger.counts(), {
      free: 1,
      claimed: 1,
      printed: 1,
      voided: 0,
      unknown: 0,
      verified: 0,
    });
    assert.deepEqual(
      (await ledger.lookup({ code: '007' })).history.map(({ state }) => state),
      ['free', 'claimed', 'printed'],
    );
    assert.equal((await ledger.openClaims({ olderThan: 0 })).claims[0].feeder, 'serialno on coder:22171');
    assert.deepEqual(await ledger.claim(), ['009']);
  });

  it('verifies its codes, and reports on them', async () => {
    await writeFormat1(options);
    const ledger = openPool(options);
    assert.deepEqual(await openStation(ledger).verdicts('007', '008', '009'), ['good', 'good', 'unreleased']);
    const { imported, printed, verified } = await ledger.report();
    assert.deepEqual([imported, printed, verified], [3, 3, 2]);
  });

  for (const prints of [1, 2]) {
    it(`takes up the code that its feeder had ${prints === 1 ? 'in the buffer' : 'not yet seen printed'}`, async () => {
      const serialNumber = randomUUID();
      await writeFormat1(
        options,
        `UPDATE markline_feeders SET track = replace(track, '"1"', '"${serialNumber}"')`,
      );
      const { simulator } = await simulatedCoder({ serialNumber });
      const { engine } = simulator;
      engine.load('serial_buffer.job');
      engine.job.objects[1].contents[0].planValues(['007', '008'], true, Infinity)();
      engine.start();
      simulator.trigger(prints);
      const ledger = openPool(options);
      const coder = owned(new ReapiClient({ host: 'localhost', port: simulator.port }));
      const { shows, first } = feed(coder, ledger.pool, { group: '1' });
      await shows('pool empty');
      simulator.trigger(3 - prints);
      assert.deepEqual(await first(2, 'printed'), ['008', '009']);
      assert.deepEqual(await ledger.counts(), {
        free: 0,
        claimed: 0,
        printed: 3,
        voided: 0,
        unknown: 0,
        verified: 0,
      });
    });
  }

  it('keeps both spellings of a code, and hands out at most one', async () => {
    const rows = [
      ...[
        [gs1('A'), 'free'],
        [`]d2${gs1('A')}`, 'free'],
      ],
      ...[
        [gs1('B'), 'free'],
        ['(01)04601234567893(21)B', 'printed', true],
      ],
      ...[
        [gs1('C'), 'voided', true],
        [`${gs1('C')}\x1d`, 'free'],
      ],
      ...[
        [gs1('D'), 'voided'],
        [`\x1d${gs1('D')}`, 'free'],
      ],
    ];
    await writeFormat1(options, withCodes(rows));
    const ledger = openPool(options);
    assert.deepEqual(
      (await ledger.codes()).slice(3),
      rows.map(([code]) => code),
    );
    assert.deepEqual(await ledger.counts(), {
      free: 3,
      claimed: 1,
      printed: 2,
      voided: 5,
      unknown: 0,
      verified: 0,
    });
    assert.deepEqual(await ledger.claim({ count: 3 }), ['009', gs1('A'), `\x1d${gs1('D')}`]);
    assert.match((await ledger.lookup({ code: gs1('B') })).history[1].reason, /another spelling of \(01\)/);
    assert.equal((await ledger.lookup({ code: `]Q3${gs1('B')}` })).state, 'printed');
    assert.deepEqual(await ledger.import({ codes: [`]Q3${gs1('D')}`] }), { added: 0, duplicates: 1 });
  });

  it("ignores an old flow's own batch, until an import has named one", async () => {
    await writeFormat1(options);
    const ledger = openPool(options);
    assert.deepEqual(await ledger.claim({ batch: 'lot 7' }), ['009']);
    await ledger.import({ codes: ['010'], batch: 'A' });
    await assert.rejects(ledger.claim({ batch: 'lot 7' }), /no import has named/);
    assert.deepEqual(await ledger.claim({ batch: null }), ['010']);
  });

  it('stops a gateway that still runs on format 1 from claiming', async () => {
    await writeFormat1(options);
    await openPool(options).counts();
    await assert.rejects(runSql(options, 'SELECT last_seq FROM markline_pools'), /last_seq/);
  });

  it('goes on as a test ledger, or as a real one', async () => {
    await writeFormat1(options);
    const { simulator, coder } = await simulatedCoder();
    simulator.engine.load('serial_buffer.job');
    const test = feed(coder, openPool({ ...options, test: true }).pool, { simulated: true });
    await test.shows('pool empty');
    await test.feeder.close();

    const real = await newOptions();
    await writeFormat1(real);
    await declareUse(openPool(real).pool);
    const { failure } = feed(coder, openPool({ ...real, test: true }).pool, { simulated: true });
    assert.match((await failure.find()).message, /for real/);
  });

  for (const statement of [
    'ALTER TABLE markline_codes',
    'INSERT INTO markline_gs1',
    'UPDATE markline_schema',
  ]) {
    it(`loses nothing to a kill behind ${statement}`, async () => {
      await writeFormat1(options, usedCodes(options, 3000));
      const child = fork(require.resolve('./killed-migration'), [JSON.stringify({ options, statement })]);
      assert.deepEqual(await once(child, 'exit'), [null, 'SIGKILL']);
      await runSql(options, 'SELECT last_seq FROM markline_pools');
      const ledger = openPool(options);
      const records = await ledger.export({ format: 'json', state: 'printed' });
      assert.equal(records.filter(({ history }) => history.length === 3).length, 3000);
      assert.equal((await ledger.import({ codes: [`]d2${records[2999].code}`] })).added, 0);
    });
  }
};
