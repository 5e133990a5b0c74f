// What every store must do. `newOptions` gives the options of an empty pool.
const assert = require('node:assert/strict');
const { openPool } = require('./codes');
const { fails } = require('./waiting');

const EXACT = [
  '007',
  '0104\x1d21a"b,c;',
  ' a ',
  'Ü中😀',
  "'); DROP TABLE x; --",
  '\\N',
  '?',
  '{1}',
  'NULL',
  '1e3',
  'null',
];
const range = (count) => Array.from({ length: count }, (_, at) => `C${at}`);

exports.ledgerSuite = (newOptions) => {
  let ledger;
  beforeEach(async () => (ledger = openPool(await newOptions())));

  it('keeps codes exact and in order, and adds none twice', async () => {
    assert.deepEqual(await ledger.import({ codes: [...EXACT, '007'], verbatim: true }), {
      added: EXACT.length,
      duplicates: 1,
    });
    assert.deepEqual(await ledger.claim({ count: EXACT.length }), EXACT);
    assert.deepEqual(await ledger.import({ codes: EXACT, verbatim: true }), {
      added: 0,
      duplicates: EXACT.length,
    });
    assert.equal((await ledger.settle({ codes: EXACT, state: 'printed' })).settled, EXACT.length);
    assert.deepEqual(await ledger.counts(), {
      verified: 0,
      free: 0,
      claimed: 0,
      printed: EXACT.length,
      voided: 0,
      unknown: 0,
    });
  });

  it('imports all or nothing, and shows none of an import under way', async () => {
    await ledger.import({ codes: ['first'] });
    const during = [];
    const progress = () =>
      during.push(
        ledger.lookup({ code: 'C0' }),
        ledger.claim({ count: 2 }).catch(({ code }) => code),
      );
    await fails(
      ledger.import({ codes: [...range(12_000), '4.01E+12'] }, { progress }),
      'INVALID_INPUT',
      /codes\[12000\]/,
    );
    assert.deepEqual((await Promise.all(during)).slice(0, 2), [
      { code: 'C0', state: null, history: [] },
      'NOT_SENT',
    ]);
    assert.deepEqual(await ledger.import({ codes: ['C1'] }), { added: 1, duplicates: 0 });
    assert.deepEqual(await ledger.codes(), ['first', 'C1']);
  });

  it('gives no code to two claimants, and takes two imports at once', async () => {
    const other = openPool(ledger.options);
    const imports = await Promise.all([ledger, other].map((one) => one.import({ codes: range(200) })));
    assert.deepEqual(imports.map(({ added }) => added).sort(), [0, 200]);
    const claims = await Promise.all(range(40).map((_, at) => (at % 2 ? ledger : other).claim({ count: 5 })));
    assert.equal(new Set(claims.flat()).size, 200);
    await fails(ledger.claim(), 'NOT_SENT', /only 0 of the 1/);
  });

  it('keeps a history, also after being opened again', async () => {
    await ledger.import({ codes: ['A'] });
    await ledger.generate({ count: 1 });
    await ledger.claim({ device: 'Dock', job: 'pallet' });
    await ledger.settle({ codes: 'A', state: 'unknown' });
    await ledger.settle({ codes: 'A', state: 'printed', reason: 'seen on the pallet' });
    await ledger.pool.close();
    const records = await openPool(ledger.options).export({ format: 'json' });
    const told = records.map(({ history }) =>
      history.map(({ state, device, job, reason }) => [state, device, job, reason].filter(Boolean).join()),
    );
    assert.deepEqual(told, [
      ['free,imported', 'claimed,Dock,pallet', 'unknown', 'printed,seen on the pallet'],
      ['free,generated'],
    ]);
    assert.ok(Math.abs(Date.parse(records[0].history[3].time) - Date.now()) < 60_000);
  });

  it('settles all or nothing, and never back to free', async () => {
    await ledger.import({ codes: ['A', 'B'] });
    await ledger.claim();
    await fails(ledger.settle({ codes: ['A', 'B'], state: 'printed' }), 'INVALID_INPUT', /"B" is free/);
    await fails(
      ledger.settle({ codes: ['A', 'Z'], state: 'printed' }),
      'INVALID_INPUT',
      /"Z" is not in this pool/,
    );
    await fails(ledger.settle({ codes: ['A'], state: 'free' }), 'INVALID_INPUT', /state must be/);
    assert.deepEqual(await ledger.codes('claimed'), ['A']);
  });

  it('exports in pages, and as CSV without formulas', async () => {
    await ledger.import({ codes: ['=1+1', '-5', '@a', 'a;=b', 'x"y', ...range(4500)] });
    const cells = (await ledger.export({ limit: 5 })).split('\r\n').map((line) => line.split(',')[0]);
    assert.deepEqual(cells, ['code', "'=1+1", "'-5", "'@a", `"a;'=b"`, '"x""y"', '']);
    assert.deepEqual(
      (await ledger.export({ format: 'json', after: 'x"y' })).map(({ code }) => code),
      range(4500),
    );
  });

  it('refuses a newer format, and leaves it as it is', async () => {
    await ledger.pool.transact(({ query }) => query('UPDATE markline_schema SET version = 99'));
    await fails(openPool(ledger.options).counts(), 'INVALID_INPUT', /format 99.*Update Markline/);
    const [{ version }] = await ledger.pool.transact(({ query }) =>
      query('SELECT version FROM markline_schema'),
    );
    assert.equal(version, 99);
  });
};
