const assert = require('node:assert/strict');
const { brokenPromises } = require('../support/campaign');
const { runSql } = require('../support/format-1');
const { assertLabels, numbered, openQueue, startPrinter, zpl } = require('../support/queue');
const { queueCampaign } = require('../support/queue-campaign');
const { operatorSuite } = require('../support/operator-suite');
const { queueFormatSuite } = require('../support/queue-format');
const { twoGateways } = require('../support/queue-servers');
const { queueSuite } = require('../support/queue-suite');
const { startPostgres } = require('../support/servers');
const { fails } = require('../support/waiting');

describe('a print queue in PostgreSQL', () => {
  let server;
  let databases = 0;
  before(async () => (server = await startPostgres()));
  after(() => server?.close());

  async function newOptions() {
    const name = `test${++databases}`;
    await runSql({ store: 'postgres', url: server.urlOf('postgres') }, `CREATE DATABASE ${name}`);
    return { store: 'postgres', url: server.urlOf(name) };
  }

  describe('as any store', () => queueSuite(newOptions, newOptions));
  describe("for an operator's page", () => operatorSuite(newOptions, newOptions));
  describe('of format 1', () => queueFormatSuite(newOptions));

  it('keeps the queues of one database apart', async () => {
    const store = await newOptions();
    for (const storedAs of ['dock', 'gate']) {
      const { printer, out } = await startPrinter('pxml');
      const jobs = openQueue({ ...store, storedAs, printers: [printer] });
      assert.equal((await jobs.ended(await jobs.add({ data: zpl(storedAs), key: 'same' }))).id, '1');
      assert.deepEqual(out.items, [storedAs]);
    }
  });

  it('refuses jobs while the server is away, and loses none', async () => {
    const { printer, out } = await startPrinter('pxml', { labelMs: 10 });
    const jobs = openQueue({ ...(await newOptions()), printers: [printer] });
    const added = await Promise.all(numbered(80).map((text) => jobs.add({ data: zpl(text) })));
    await out.first(20);
    await server.stop();
    await fails(jobs.add({ data: zpl('late') }), 'NOT_SENT', /the queue in PostgreSQL failed/).finally(
      server.start,
    );
    for (const job of added) assertLabels(await jobs.ended(job), 'done', { printed: 1 });
    assert.deepEqual(out.items, numbered(80));
  });

  it('keeps its promise for two gateways under faults', async () => {
    const result = await queueCampaign({
      seed: 1,
      faults: 24,
      mode: 'share',
      ...twoGateways((await newOptions()).url),
    });
    assert.deepEqual(brokenPromises(result), []);
  }).timeout(240_000);
});
