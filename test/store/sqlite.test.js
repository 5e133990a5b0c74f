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
    await writer.transaction(async () => {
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
    await writer.transaction(() => assert.rejects(other.adopt(), /database is locked/));
  });
});
