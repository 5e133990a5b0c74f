const assert = require('node:assert/strict');
const { Client } = require('pg');
const { ReapiClient } = require('../..');
const { declareUse } = require('../../dist/src/codes/usage');
const { audit, brokenPromises, FedLine } = require('../support/campaign');
const { feed, openPool } = require('../support/codes');
const { runSql } = require('../support/format-1');
const { formatSuite } = require('../support/format-suite');
const { owned } = require('../support/hooks');
const { ledgerSuite } = require('../support/ledger-suite');
const { plantSuite } = require('../support/plant-suite');
const { startPostgres } = require('../support/servers');
const { simulatedCoder } = require('../support/simulated');
const { statementsOfALine } = require('../support/statements');
const { verifySuite } = require('../support/verify-suite');
const { fails } = require('../support/waiting');

describe('a ledger in PostgreSQL', () => {
  let server;
  let databases = 0;
  before(async () => (server = await startPostgres()));
  after(() => server?.close());

  async function newOptions() {
    const admin = new Client(server.urlOf('postgres'));
    await admin.connect();
    await admin.query(`CREATE DATABASE test${++databases}`);
    await admin.end();
    return { store: 'postgres', url: server.urlOf(`test${databases}`), ledger: 'serials' };
  }

  describe('as any store', () => ledgerSuite(newOptions));

  describe('in a plant', () => plantSuite(newOptions));
  describe('with a station', () => verifySuite(newOptions));
  describe('of format 1', () => formatSuite(newOptions));

  it('commits to disk whatever the default of the database', async () => {
    const options = await newOptions();
    await runSql(options, `ALTER DATABASE test${databases} SET synchronous_commit = off`);
    const rows = await openPool(options).pool.transact(({ query }) => query('SHOW synchronous_commit'));
    assert.deepEqual(rows, [{ synchronous_commit: 'on' }]);
  });

  it('compares an import with the other ledgers of its database', async () => {
    const options = await newOptions();
    const [tea, coffee] = ['tea', 'coffee'].map((ledger) => openPool({ ...options, ledger }));
    await tea.import({ codes: ['7', '010460123456789321A'] });
    assert.equal((await coffee.generate({ count: 9 })).shared, 1);
    await fails(coffee.import({ codes: ['(01)04601234567893(21)A'] }), 'INVALID_INPUT', /in the pool "tea"/);
  });

  it("gives no other pool's codes when the tables are made anew", async () => {
    const options = await newOptions();
    const ledger = openPool(options);
    await ledger.generate({ count: 9 });
    await ledger.claim({ count: 2 });
    await runSql(options, 'DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    await openPool({ ...options, ledger: 'other' }).generate({ prefix: 'X', count: 9 });
    for (let round = 0; round < 2; round++) await fails(ledger.claim(), 'NOT_SENT', /deleted or replaced/);
    await openPool(options).generate({ count: 9 });
    await fails(ledger.claim(), 'NOT_SENT', /on hold/);
    await fails(openPool(options).claim(), 'NOT_SENT', /on hold/);
    await fails(ledger.recover(), 'INVALID_INPUT', /other gateways/);
    await ledger.recover({ lastUsed: '2' });
    assert.deepEqual(await ledger.claim(), ['3']);
  });

  it('notices a failover to a copy that lags, also where another gateway has claimed since', async () => {
    const options = await newOptions();
    const ledger = openPool(options);
    await ledger.generate({ count: 9 });
    await ledger.claim();
    await runSql(options, "DELETE FROM markline_history; UPDATE markline_codes SET state = 'free'");
    await openPool(options).claim();
    await fails(ledger.claim(), 'NOT_SENT', /on hold.*"1" was handed out/);
  });

  describe('that two gateways share', () => {
    let options, first, second;
    const gateway = (name, extra) => openPool({ ...options, gateway: { id: name, name }, ...extra });
    const goBack = () =>
      runSql(options, "DELETE FROM markline_history; UPDATE markline_codes SET state = 'free'");
    beforeEach(async () => {
      options = await newOptions();
      [first, second] = [gateway('first'), gateway('second')];
      await first.generate({ count: 9 });
    });

    it('stays on hold after a restore until both have recovered it', async () => {
      for (const one of [first, second]) await one.claim({ count: 2 });
      await goBack();
      assert.deepEqual((await first.recover({ used: 'none' })).waitingFor, ['second']);
      await fails(first.claim(), 'NOT_SENT', /on the other gateways too/);
      assert.equal((await second.recover({ lastUsed: '4' })).waitingFor, undefined);
      assert.deepEqual(await first.claim(), ['5']);
    });

    it('goes on by force without one that is gone, and does not wait for it again', async () => {
      for (const one of [second, first]) await one.claim();
      await goBack();
      await first.recover({ lastUsed: '2', force: true });
      assert.deepEqual(await first.claim(), ['3']);
      await goBack();
      assert.equal((await first.recover({ lastUsed: '3' })).waitingFor, undefined);
    });

    it("gives a test pool none of another gateway's production codes, even before the first claim", async () => {
      await declareUse(first.pool);
      await fails(
        gateway('laptop', { test: true }).claim(),
        'INVALID_INPUT',
        /production pool on the gateway "first"/,
      );
    });
  });

  it('leaves no backend waiting for a table lock', async () => {
    const ledger = openPool({ ...(await newOptions()), timeout: 300 });
    await ledger.generate({ count: 9 });
    const other = new Client(ledger.options.url);
    await other.connect();
    await other.query('BEGIN; LOCK markline_codes');
    for (let round = 0; round < 4; round++)
      await fails(ledger.claim(), 'NOT_SENT', /canceling statement due to/);
    assert.equal((await other.query('SELECT 1 FROM pg_locks WHERE NOT granted')).rowCount, 0);
    await other.end();
    assert.deepEqual(await ledger.claim(), ['1']);
  });

  it('reads no used code for a claim, a settlement or a lookup, whatever its statistics say', async () => {
    const ledger = openPool(await newOptions());
    await ledger.generate({ prefix: '010460123456789321', count: 30_000, batch: 'A' });
    await runSql(ledger.options, 'ALTER TABLE markline_codes SET (autovacuum_enabled = off)');
    for (const count of [20_000, 1]) await ledger.claim({ count });
    const blocks = [];
    for (const [sql, values] of await statementsOfALine(ledger)) {
      const few = values.map((value) =>
        Array.isArray(value) ? value.slice(0, 1) : value === 300 ? 1 : value,
      );
      const explain = ({ query }) => query(`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${sql}`, ...few);
      const [{ Plan }] = (await ledger.pool.transact(explain))[0]['QUERY PLAN'];
      blocks.push([Plan['Shared Hit Blocks'] + Plan['Shared Read Blocks'], sql]);
    }
    assert.ok(blocks.length > 8);
    // A claim may pass over the latest 600 codes, in up to two blocks each, but not the 20,000 before them.
    assert.deepEqual(
      blocks.filter(([count, sql]) => count > (/state = 'free'/.test(sql) ? 1500 : 50)),
      [],
    );
  });

  it('keeps a feeder of another pool and gateway off a field', async () => {
    const options = await newOptions();
    const [tea, coffee] = ['tea', 'coffee'].map((ledger) => openPool({ ...options, ledger }));
    await tea.generate({ count: 1000 });
    const line = await new FedLine().start({ pool: tea.options });
    await line.fed();
    const coder = owned(new ReapiClient({ host: 'localhost', port: line.simulator.port }));
    assert.match((await feed(coder, coffee.pool).failure.find()).message, /another feeder is already/);
  });

  it('keeps the ledgers of one database apart', async () => {
    const options = await newOptions();
    for (const ledger of ['a', 'b'])
      assert.equal((await openPool({ ...options, ledger }).generate({ count: 5 })).added, 5);
  });

  it('shares no code among four processes, one of which is killed', async () => {
    const ledger = openPool(await newOptions());
    await ledger.generate({ count: 50_000 });
    const lines = await Promise.all([1, 2, 3, 4].map(() => new FedLine().start({ pool: ledger.options })));
    const work = (count) =>
      Promise.all(
        lines.map(async (line) => {
          while (line.handed.length < count) await line.fed();
        }),
      );
    await work(100);
    await lines[0].inject({ kind: 'kill', step: 7 });
    await work(400);
    await Promise.all(lines.map((line) => line.finish()));
    const result = await audit(ledger, lines);
    assert.deepEqual([brokenPromises(result), result.counts.unknown], [[], 0]);
  });

  it('stops feeding while the database is away, and goes on when it is back', async () => {
    const ledger = openPool(await newOptions());
    await ledger.generate({ count: 100 });
    const { simulator, coder } = await simulatedCoder();
    simulator.engine.load('serial_buffer.job');
    simulator.engine.start();
    const { shows, failure, first } = feed(coder, ledger.pool);
    await shows('feeding');
    await server.stop('SIGQUIT');
    simulator.trigger(20);
    assert.match((await failure.find()).message, /feeding has stopped: the ledger in PostgreSQL failed/);
    assert.doesNotMatch((await fails(ledger.claim(), 'NOT_SENT')).message, /secret/);
    await server.start();
    assert.equal((await first(10, 'printed')).length, simulator.printCount);
  });
});
