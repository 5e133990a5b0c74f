const assert = require('node:assert/strict');
const { SqliteDatabase } = require('../../dist/src/store/sqlite');
const { sqliteOptions } = require('../support/codes');
const { owned } = require('../support/hooks');

describe('a new SQLite file that another connection is writing', () => {
  async function twoConnections(timeout) {
    const { file } = sqliteOptions();
    const writer = owned(await SqliteDatabase.open(file));
    await writer.transaction((query) => query('CREATE TABLE things (name)'));
    return [writer, owned(await SqliteDatabase.open(file, timeout))];
  }

  it('is adopted once the other has finished', async () => {
    const [writer, other] = await twoConnections();
    let adopted;
    await writer.transaction(async (query) => {
      await query('SELECT 1');
      adopted = other.adopt().catch((error) => error);
      // Its turn comes after the first attempt.
      await other.size();
    });
    assert.equal(await adopted, undefined);
    const [mode] = await other.read((query) => query('SELECT * FROM pragma_journal_mode'));
    assert.equal(mode.journal_mode, 'wal');
  });

  it('is given up after the timeout', async () => {
    const [writer, other] = await twoConnections(50);
    await writer.transaction((query) =>
      query('SELECT 1').then(() => assert.rejects(other.adopt(), /database is locked/)),
    );
  });

  it('keeps nothing of a transaction whose write or work has failed', async () => {
    const [writer] = await twoConnections();
    const add = (query) => query('INSERT INTO things VALUES (?)', 'a');
    await assert.rejects(
      writer.transaction((query) => add(query).then(() => query('INSERT INTO nowhere VALUES (1)'))),
      /nowhere.*Nothing was changed/,
    );
    await assert.rejects(
      writer.transaction((query) => add(query).then(() => Promise.reject(new Error('no')))),
      /no/,
    );
    assert.deepEqual(
      await writer.transaction((query) => add(query).then(() => query('SELECT * FROM things'))),
      [{ name: 'a' }],
    );
  });
});
