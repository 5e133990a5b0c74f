const assert = require('node:assert/strict');
const { Client } = require('pg');
const { audit, brokenPromises, FedLine } = require('../support/campaign');
const { feed, openPool } = require('../support/codes');
const { ledgerSuite } = require('../support/ledger-suite');
const { startPostgres } = require('../support/servers');
const { simulatedCoder } = require('../support/simulated');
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
