const assert = require('node:assert/strict');
const fs = require('node:fs');
const Sqlite = require('libsql');
const { Journal } = require('../../dist/src/codes/feeder/journal');
const { openPool, sqliteOptions } = require('../support/codes');

// The fixture is a dump of a released format. It never changes: a new format gets another.
describe('a ledger of format 1', () => {
  it('opens whole, with what its feeder had under way', async () => {
    const options = sqliteOptions();
    const database = new Sqlite(options.file);
    database.exec(fs.readFileSync(require.resolve('./format-1.sql'), 'utf8'));
    database.close();
    const ledger = openPool(options);
    assert.deepEqual(await ledger.counts(), { free: 1, claimed: 1, printed: 1, voided: 0, unknown: 0 });
    assert.deepEqual(
      (await ledger.lookup({ code: '007' })).history.map(({ state }) => state),
      ['free', 'claimed', 'printed'],
    );
    const { track } = await new Journal(ledger.pool, 'serialno on coder:22171', 'later', 'Coder').open();
    assert.deepEqual([track.pending, track.printed], [['008'], 1]);
    assert.deepEqual(await ledger.claim(), ['009']);
  });
});
