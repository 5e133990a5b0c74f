const assert = require('node:assert/strict');
const fs = require('node:fs');
const { openPool, sqliteOptions } = require('../support/codes');
const { ledgerSuite } = require('../support/ledger-suite');
const { plantSuite } = require('../support/plant-suite');
const { fails } = require('../support/waiting');

describe('a ledger in SQLite', () => {
  describe('as any store', () => ledgerSuite(sqliteOptions));
  describe('in a plant', () => plantSuite(sqliteOptions));

  it('fails clearly on a full disk, and loses nothing', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 3 });
    await ledger.pool.transact(({ query }) => query('PRAGMA max_page_count = 30'));
    await fails(ledger.generate({ from: 4, count: 20_000 }), 'NOT_SENT', /disk is full/);
    await ledger.pool.transact(({ query }) => query('PRAGMA max_page_count = 100000'));
    assert.deepEqual(await ledger.codes(), ['1', '2', '3']);
  });

  it('claims nothing once its file is gone', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 3 });
    fs.rmSync(ledger.options.file);
    await fails(ledger.claim(), 'NOT_SENT', /deleted or replaced/);
  });

  it('leaves a file alone that is no ledger, and explains a place that cannot be written', async () => {
    const { file } = sqliteOptions();
    fs.writeFileSync(file, 'some notes\n'.repeat(100));
    await fails(openPool({ file }).counts(), 'NOT_SENT', /not a database/);
    assert.equal(fs.readFileSync(file, 'utf8'), 'some notes\n'.repeat(100));
    await fails(openPool({ file: `${file}/below/codes.sqlite` }).counts(), 'NOT_SENT', /ENOTDIR/);
  });
});

describe('generating codes', () => {
  for (const [pattern, codes] of [
    [{ prefix: 'SN', from: 9, to: 10, padding: 4, suffix: '-x' }, ['SN0009-x', 'SN0010-x']],
    [{ alphabet: 'ABC', from: 2, count: 2, padding: 3 }, ['AAC', 'ABA']],
    [{ prefix: '400638133', from: 393, count: 1, checkDigit: true }, ['4006381333931']],
  ]) {
    it(`gives ${codes}`, async () => {
      const ledger = openPool();
      await ledger.generate(pattern);
      assert.deepEqual(await ledger.codes(), codes);
    });
  }

  it('draws as many new random codes as were asked for', async () => {
    const ledger = openPool();
    for (let round = 0; round < 3; round++)
      assert.equal((await ledger.generate({ random: true, count: 100, padding: 3 })).added, 100);
    assert.ok((await ledger.codes()).every((code) => /^\d{3}$/.test(code)));
  });

  it('refuses a pattern that cannot work', async () => {
    const ledger = openPool();
    for (const [pattern, reason] of [
      [{}, /count or to/],
      [{ count: 100, padding: 2 }, /too short for 100/],
      [{ count: 100, padding: 2, random: true }, /too short/],
      [{ count: 1, prefix: 'A', checkDigit: true }, /digits only/],
      [{ count: 1, alphabet: 'AA' }, /twice/],
      [{ from: 5, to: 4 }, /range/],
    ])
      await fails(ledger.generate(pattern), 'INVALID_INPUT', reason);
  });
});
