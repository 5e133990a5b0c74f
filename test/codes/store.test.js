const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { preparePool } = require('../../dist/src/codes/store/schema');
const { SqliteDatabase } = require('../../dist/src/store/sqlite');
const { SqliteConnection } = require('../../dist/src/store/sqlite-connection');
const { openPool, sqliteOptions } = require('../support/codes');
const { runSql, writeFormat1 } = require('../support/format-1');
const { temporaryFolder } = require('../support/hooks');
const { otherClient } = require('../support/plant-line');
const { statementsOfALine } = require('../support/statements');
const { fails } = require('../support/waiting');

const root = path.join(__dirname, '../..');

describe('the SQLite store', () => {
  it('syncs each commit to disk', async () => {
    const sql = 'SELECT synchronous, journal_mode FROM pragma_synchronous, pragma_journal_mode';
    assert.deepEqual(await openPool().pool.transact(({ query }) => query(sql)), [
      { synchronous: 2, journal_mode: 'wal' },
    ]);
  });

  it('keeps its locks when this process reads the file, and another client looks in', async () => {
    const ledger = openPool();
    const { file } = ledger.options;
    await ledger.generate({ count: 10 });
    for (const end of ['', '-shm']) fs.readFileSync(file + end);
    await otherClient(file, 'SELECT count(*) FROM markline_codes');
    await ledger.claim({ count: 4 });
    // What a kill would leave.
    const left = sqliteOptions();
    for (const end of ['', '-wal']) fs.copyFileSync(file + end, left.file + end);
    assert.deepEqual(await openPool(left).claim(), ['5']);
  });

  it('reaches each row by an index that skips the used codes, even after an ANALYZE of the young ledger', async () => {
    const young = openPool();
    await young.generate({ count: 2 });
    await young.pool.close();
    await otherClient(young.options.file, 'ANALYZE');
    const ledger = openPool(young.options);
    await ledger.generate({ prefix: '010460123456789321', count: 1000, batch: 'A' });
    const steps = [];
    const explainer = new SqliteConnection(young.options.file);
    for (const [sql, values] of await statementsOfALine(ledger))
      steps.push(...(await explainer.query(`EXPLAIN QUERY PLAN ${sql}`, ...values)));
    await explainer.close();
    const reads = steps
      .map(({ detail }) => detail)
      .filter((detail) => /(SCAN|SEARCH) (markline|i\b)/.test(detail));
    assert.ok(reads.some((detail) => /by_state \(pool=\? AND state=\? AND seq>/.test(detail)));
    assert.deepEqual(
      reads.filter((detail) => !/\((name=\?|rowid[=>]|pool=\? AND \w+[=>])/.test(detail)),
      [],
    );
  });

  it('moves on where the next claim begins', async () => {
    const ledger = openPool();
    for (const from of [1, 1001]) await ledger.generate({ from, count: 1000 });
    for (let round = 0; round < 15; round++) await ledger.claim({ count: 100 });
    const rows = await ledger.pool.transact(({ query }) => query('SELECT next_seq FROM markline_imports'));
    assert.deepEqual(rows, [{ next_seq: 1001 }, { next_seq: 1301 }]);
  });

  it("counts the wait behind another message for someone else's lock", async () => {
    const ledger = openPool({ ...sqliteOptions(), timeout: 400 });
    await ledger.generate({ count: 10 });
    const database = await ledger.pool.ledger.database();
    const transaction = database.transaction.bind(database);
    const waits = [];
    database.transaction = (work, options) => (waits.push(options.patience), transaction(work, options));
    await openPool(ledger.options).pool.transact(async () => {
      const first = ledger.claim();
      await promisify(setTimeout)(200);
      const claims = [first, ledger.claim(), ledger.claim(), ledger.claim()];
      await Promise.all(claims.map((claim) => fails(claim, 'NOT_SENT', /locked/)));
    });
    assert.ok(waits.reduce((sum, ms) => sum + Math.max(0, ms), 0) < 700, String(waits));
    assert.deepEqual(await ledger.claim(), ['1']);
  });

  it('stops an import short of a full disk, and gives its space back', async () => {
    const ledger = openPool();
    const { file } = ledger.options;
    await ledger.generate({ count: 10 });
    const size = () => fs.statSync(file).size + fs.statSync(`${file}-wal`).size;
    (await ledger.pool.ledger.database()).room = async () => 6e6 - size();
    await fails(
      ledger.generate({ count: 500_000, padding: 60 }),
      'NOT_SENT',
      /disk is full.*No code was added/,
    );
    assert.ok(size() < 300_000, String(size()));
    assert.equal((await ledger.claim({ count: 10 })).length, 10);
  });

  it('leaves a ledger of format 1 untouched where the disk is too full to migrate', async () => {
    const options = sqliteOptions();
    await writeFormat1(options);
    const database = await SqliteDatabase.open(options.file);
    database.room = () => database.size();
    await fails(preparePool(database, { name: 'default', onMigrating() {} }), 'NOT_SENT', /1 MiB more/);
    await database.close();
    await runSql(options, 'SELECT last_seq FROM markline_pools');
  });

  it('refuses imports past 256 MiB at once, and settles meanwhile', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 500 });
    const sender = new AbortController();
    const codes = Buffer.alloc(150 * 2 ** 20, '\n');
    const first = ledger.import({ codes }, { signal: sender.signal });
    await fails(ledger.import({ codes }), 'NOT_SENT', /queue is full/);
    const settling = ledger.settle({
      codes: Array.from({ length: 500 }, (_, at) => `${at + 1}`),
      state: 'voided',
    });
    sender.abort();
    await fails(first, 'NOT_SENT', /cancelled/);
    assert.equal((await settling).settled, 500);
  });

  it('writes no export or backup over a ledger', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 1 });
    await ledger.claim();
    for (const file of ['', '-wal', '.claims'].map((end) => ledger.options.file + end))
      for (const action of ['export', 'backup'])
        await fails(ledger[action]({ file, overwrite: true }), 'INVALID_INPUT', /belongs to a ledger/);
  });

  it('refuses an export that would not fit the heap, and writes it to a file', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 60_000, padding: 100, suffix: 'x'.repeat(300) });
    const program = `const { CodePool, codeLedger } = require(process.argv[1]);
      const pool = new CodePool({ file: process.argv[2] });
      pool.run(codeLedger.export, { format: 'json' }).catch(({ message }) => console.log(message))
        .then(() => pool.run(codeLedger.export, { format: 'json', file: process.argv[2] + '.json' }))
        .then(({ count }) => console.log(count)).then(() => pool.close());`;
    const heap = ['--max-old-space-size=48', '--max-semi-space-size=2'];
    const output = execFileSync(process.execPath, [...heap, '-e', program, root, ledger.options.file]);
    assert.match(String(output), /too many for one message. Give a file.*\n60000/);
  }).timeout(60_000);

  it('names the platform where libsql is missing', async () => {
    const folder = temporaryFolder();
    fs.cpSync(path.join(root, 'dist/src'), path.join(folder, 'src'), { recursive: true });
    fs.mkdirSync(path.join(folder, 'node_modules'));
    fs.symlinkSync(
      path.join(root, 'node_modules/valibot'),
      path.join(folder, 'node_modules/valibot'),
      'junction',
    );
    const { SqliteDatabase: Without } = require(path.join(folder, 'src/store/sqlite'));
    const problem = new RegExp(`not available on ${process.platform} ${process.arch}.*postgres`);
    await fails(Without.open(path.join(folder, 'codes.sqlite')), 'NOT_SENT', problem);
    assert.ok('libsql' in require('../../package.json').optionalDependencies);
  });
});
