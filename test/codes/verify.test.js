const assert = require('node:assert/strict');
const fs = require('node:fs');
const { parse } = require('csv-parse/sync');
const { openPool, openStation, sqliteOptions } = require('../support/codes');
const { verifySuite } = require('../support/verify-suite');
const { fails } = require('../support/waiting');

describe('a station on a SQLite ledger', () => {
  verifySuite(sqliteOptions);

  it('passes nothing when the file is gone', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 2 });
    await ledger.claim();
    const { verify, failure } = openStation(ledger);
    fs.rmSync(ledger.options.file);
    assert.equal((await verify('1')).verdict, 'unchecked');
    assert.match((await failure.find()).message, /rejected as unchecked.*deleted or replaced/);
  });
});

describe("a report's text", () => {
  const HOSTILE = '=1+1,"<script>\x1d';

  async function start() {
    const ledger = openPool({ ...sqliteOptions(), label: HOSTILE, test: true });
    await ledger.generate({ count: 4, batch: HOSTILE });
    await ledger.claim({ count: 2, device: HOSTILE, job: HOSTILE, reason: HOSTILE });
    const { verdicts, verifier } = openStation(ledger, { station: HOSTILE });
    verifier.observing(false);
    await verdicts('1', HOSTILE);
    return { ledger, report: (format, more) => ledger.report({ batch: HOSTILE, format, ...more }) };
  }

  it('is one CSV table whose sums add up, with no formula, and is no code list', async () => {
    const { ledger, report } = await start();
    const csv = await report('csv');
    const rows = parse(csv, { columns: true });
    const total = (section) =>
      rows.reduce((sum, row) => sum + (row.section === section ? Number(row.count) : 0), 0);
    assert.deepEqual(['codes', 'printed codes', 'reads'].map(total), [4, 1, 2]);
    assert.deepEqual(
      rows.flatMap(({ section, count }) => (section === 'total' ? count : [])),
      ['4', '1', '2'],
    );
    assert.deepEqual(
      rows.slice(-3).map(({ section, state, code }) => [section, state, code]),
      [
        ['rejected read', 'foreign', `'${HOSTILE}`],
        ['unverified code', 'claimed', '2'],
        ['gap', '', ''],
      ],
    );
    assert.deepEqual(
      rows.flatMap(Object.values).filter((cell) => cell.startsWith('=')),
      [],
    );
    await fails(ledger.import({ codes: csv, column: 'code' }), 'INVALID_INPUT', /export/);
  });

  it('is a page in which text stays text, and says what limits it', async () => {
    const { ledger, report } = await start();
    const page = await report('html');
    assert.doesNotMatch(page, /<script|\x1d/);
    assert.equal(page.split('&lt;script&gt;␝').length - 1, 9);
    assert.match(page, /test ledger/);
    await ledger.pool.transact((books) => books.putOnHold('<b>'));
    assert.match(await report('html', { limit: 0 }), /on hold.*&lt;b&gt;[^]*3 further entries/);
  });

  it('goes into a file', async () => {
    const { report } = await start();
    const { file } = await report('object', sqliteOptions());
    assert.deepEqual({ ...JSON.parse(fs.readFileSync(file)), time: 0 }, { ...(await report()), time: 0 });
    await fails(report('csv', { file }), 'INVALID_INPUT', /exists/);
  });
});
