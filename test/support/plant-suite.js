// What every store must do in a plant's daily life. `newOptions` gives the options of an empty pool.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openPool } = require('./codes');
const { temporaryFolder } = require('./hooks');
const { numbers } = require('./line');
const { fails, warningsOf } = require('./waiting');

const gs1 = (serial) => `010460123456789321${serial}`;
const counts = (given) => ({ free: 0, claimed: 0, printed: 0, voided: 0, unknown: 0, verified: 0, ...given });

exports.plantSuite = (newOptions) => {
  let ledger;
  beforeEach(async () => (ledger = openPool(await newOptions())));

  it('knows a GS1 code in any spelling', async () => {
    const code = `${gs1('Ab12cd')}\x1d93Zz9y`;
    const others = [`\x1d${code}`, `${code}\x1d`, `]d2${code}`, '(01)04601234567893(21)Ab12cd'];
    assert.deepEqual(await ledger.import({ codes: [code, others[0]] }), { added: 1, duplicates: 1 });
    assert.deepEqual(await ledger.import({ codes: [...others, gs1('Ab12ce')] }), { added: 1, duplicates: 4 });
    await ledger.claim();
    assert.equal((await ledger.settle({ codes: others, state: 'printed' })).settled, 1);
    assert.deepEqual(await ledger.counts(), counts({ free: 1, printed: 1 }));
    assert.equal((await ledger.lookup({ code: others[3] })).code, code);
  });

  it('warns of a duplicate with other data, and takes it once the wrong code is voided', async () => {
    const warnings = warningsOf(ledger.pool);
    const [wrong, right] = ['Zz9y', 'Qq1x'].map((tail) =>
      ['A', 'B'].map((serial) => `${gs1(serial)}\x1d93${tail}`),
    );
    await ledger.import({ codes: wrong });
    assert.deepEqual(await ledger.import({ codes: right }), { added: 0, duplicates: 2 });
    assert.match(warnings.items.join(), /^2 of the duplicates.*other data/);
    await ledger.claim();
    await ledger.settle({ codes: wrong, state: 'voided' });
    assert.equal((await ledger.import({ codes: wrong.map((code) => `]d2${code}`) })).added, 0);
    assert.deepEqual(await ledger.import({ codes: right }), { added: 1, duplicates: 1 });
    assert.deepEqual(await ledger.claim(), [right[1]]);
    assert.equal((await ledger.lookup({ code: gs1('B') })).code, right[1]);
  });

  it('forgets the GS1 codes of a refused import', async () => {
    const codes = numbers(1, 6000).map(gs1);
    await fails(ledger.import({ codes: [...codes, ''] }), 'INVALID_INPUT');
    assert.deepEqual(await ledger.import({ codes }), { added: 6000, duplicates: 0 });
  });

  it('shows what an import would do, and changes nothing', async () => {
    await ledger.import({ codes: ['2'] });
    assert.deepEqual(await ledger.import({ codes: [...numbers(1, 6000), '7'], dryRun: true, batch: 'B' }), {
      dryRun: true,
      count: 6001,
      first: numbers(1, 5),
      last: [...numbers(5997, 6000), '7'],
      wouldAdd: 5999,
      duplicates: 2,
    });
    assert.equal((await ledger.generate({ count: 3, dryRun: true })).wouldAdd, 2);
    assert.deepEqual(await ledger.codes(), ['2']);
    await fails(ledger.counts({ batch: 'B' }), 'INVALID_INPUT', /no import has named the batch "B"/);
  });

  it('claims, counts and exports by batch', async () => {
    await ledger.import({ codes: ['A1', 'A2'], batch: 'A' });
    await ledger.import({ codes: ['B1', 'A2'], batch: 'B' });
    await ledger.import({ codes: ['N1'] });
    await ledger.generate({ prefix: 'B', from: 2, count: 2, batch: 'B' });
    assert.deepEqual(await ledger.claim({ batch: 'B', count: 2 }), ['B1', 'B2']);
    await fails(ledger.claim({ batch: 'B', count: 2 }), 'NOT_SENT', /only 1 of the 2 .* batch "B"/);
    await fails(ledger.claim({ batch: 'b' }), 'INVALID_INPUT', /The latest are "B", "A"/);
    assert.deepEqual(await ledger.claim({ count: 3 }), ['A1', 'A2', 'N1']);
    await ledger.settle({ codes: ['A1', 'B1'], state: 'printed' });
    assert.deepEqual(await ledger.counts({ batch: 'B' }), counts({ free: 1, claimed: 1, printed: 1 }));
    assert.deepEqual(await ledger.counts(), counts({ free: 1, claimed: 3, printed: 2 }));
    assert.deepEqual(
      (await ledger.export({ format: 'json', batch: 'B' })).map(({ code, batch }) => code + batch),
      ['B1B', 'B2B', 'B3B'],
    );
  });

  it('exports by job, device and time, and keeps device and job after a person has settled', async () => {
    await ledger.generate({ count: 4 });
    await ledger.claim({ device: 'Dock', job: 'pallet' });
    await ledger.claim({ device: 'Dock', job: 'case' });
    await ledger.claim({ device: 'Gate', job: 'case' });
    await ledger.settle({ codes: '1', state: 'printed', reason: 'seen' });
    const march = new Date(2026, 2, 1, 12).getTime();
    await ledger.pool.transact(({ query }) =>
      query('UPDATE markline_history SET time = ? WHERE seq = 2', march),
    );
    const selected = async (selection) =>
      (await ledger.export({ format: 'json', ...selection })).map(({ code }) => code).join();
    assert.match(await ledger.export({ job: 'pallet' }), /\r\n1,printed,[^,]+,Dock,pallet,seen\r\n$/);
    assert.equal(await selected({ device: 'Dock' }), '1,2');
    assert.equal(await selected({ device: 'Gate', job: 'case' }), '3');
    assert.equal(await selected({ job: 'case', state: 'printed' }), '');
    assert.equal(await selected({ since: '2026-03-01', until: '2026-03-01' }), '2');
    assert.equal(await selected({ until: '2026-03-01T12:00' }), '');
    assert.equal(await selected({ since: new Date(march + 1) }), '1,3,4');
    for (const since of ['01.03.2026', '2026-02-30', 20260301])
      await fails(ledger.export({ since }), 'INVALID_INPUT', /since must be a time/);
  });

  it('exports into a file, and replaces none unasked', async () => {
    await ledger.generate({ count: 2500 });
    const file = path.join(temporaryFolder(), 'new', 'codes');
    assert.deepEqual(await ledger.export({ file }), { file, count: 2500 });
    assert.equal(fs.readFileSync(file, 'utf8'), await ledger.export());
    await fails(ledger.export({ file, format: 'json' }), 'INVALID_INPUT', /exists/);
    await ledger.export({ file, format: 'json', overwrite: true });
    assert.deepEqual(JSON.parse(fs.readFileSync(file)), await ledger.export({ format: 'json' }));
    await fails(ledger.export({ file, overwrite: true, after: 'X' }), 'INVALID_INPUT', /after is no code/);
    assert.deepEqual(fs.readdirSync(path.dirname(file)), ['codes']);
  });

  it('makes a whole backup among claims, which is on hold when it is opened', async () => {
    await ledger.import({ codes: numbers(1, 4500).map(gs1), batch: 'A' });
    await ledger.claim({ count: 7, job: 'one' });
    const file = path.join(temporaryFolder(), 'backup.sqlite');
    const [result] = await Promise.all([
      ledger.backup({ file }),
      ...numbers(1, 20).map(() => ledger.claim()),
    ]);
    assert.deepEqual(fs.readdirSync(path.dirname(file)), ['backup.sqlite']);
    const copy = openPool({ file });
    const { claimed } = result.counts;
    assert.deepEqual(await copy.counts({ batch: 'A' }), counts({ free: 4500 - claimed, claimed }));
    assert.deepEqual(await copy.codes('claimed'), numbers(1, claimed).map(gs1));
    const respelt = { code: `]d2${gs1(7)}` };
    assert.deepEqual(await copy.lookup(respelt), await ledger.lookup(respelt));
    await fails(copy.claim(), 'NOT_SENT', /on hold.*backup made at/);
    await fails(copy.recover(), 'INVALID_INPUT', /no claim log here/);
    await copy.recover({ lastUsed: gs1(27) });
    assert.deepEqual(await copy.claim(), [gs1(28)]);
  });

  it("replaces last night's backup, but not that of another ledger", async () => {
    const target = { file: path.join(temporaryFolder(), 'backup.sqlite'), overwrite: true };
    for (const from of [1, 4]) {
      await ledger.generate({ from, count: 3 });
      assert.equal((await ledger.backup(target)).counts.free, from + 2);
    }
    await fails(openPool(await newOptions()).backup(target), 'INVALID_INPUT', /holds another ledger/);
    assert.equal((await openPool({ file: target.file }).counts()).free, 6);
  });

  it('gives a test pool none of the codes that a production pool has begun on', async () => {
    await ledger.generate({ count: 3 });
    await ledger.claim();
    const copy = openPool({ ...ledger.options, test: true });
    await fails(copy.claim(), 'INVALID_INPUT', /this is a test pool.*for real/);
  });

  it('lists the claims that were left open', async () => {
    await ledger.generate({ count: 4 });
    await ledger.claim({ count: 3, device: 'Dock' });
    await ledger.settle({ codes: '2', state: 'printed' });
    assert.deepEqual(await ledger.openClaims(), { codes: [], claims: [], more: false });
    const { codes, claims } = await ledger.openClaims({ olderThan: 0 });
    assert.deepEqual([codes, claims[0].device], [['1', '3'], 'Dock']);
    assert.equal((await ledger.openClaims({ olderThan: 0, limit: 1 })).more, true);
  });

  it('keeps the order of requests', async () => {
    await ledger.generate({ count: 30 });
    const settle = (codes, state) => ledger.settle({ codes, state });
    // Neither settlement is allowed ahead of the step before it.
    await Promise.all(
      numbers(1, 30).flatMap((code) => [ledger.claim(), settle(code, 'unknown'), settle(code, 'printed')]),
    );
    assert.deepEqual(await ledger.counts(), counts({ printed: 30 }));
  });

  it('leaves the codes of withdrawn claims free, also of the one under way', async () => {
    await ledger.generate({ count: 300 });
    const sender = new AbortController();
    const claims = numbers(1, 300).map(() =>
      ledger.claim({}, { signal: sender.signal }).catch(({ code }) => code),
    );
    await claims[4];
    sender.abort();
    assert.deepEqual((await Promise.all(claims)).flat(), [...numbers(1, 5), ...Array(295).fill('NOT_SENT')]);
    assert.deepEqual(await ledger.counts(), counts({ free: 295, claimed: 5 }));
  });

  it('finds a code that was given back behind where the claims have got to', async () => {
    const { giveBack } = require('../../dist/src/codes/store/claims');
    await ledger.generate({ count: 500 });
    await ledger.generate({ from: 501, count: 500 });
    for (const count of [499, 400, 1, 1]) await ledger.claim({ count });
    await ledger.pool.transact(async (books) => giveBack(books, await books.find(['3', '600']), {}));
    assert.deepEqual(await ledger.claim({ count: 3 }), ['3', '600', '902']);
  });

  describe('beside another pool', () => {
    async function pair(first, second) {
      const pools = [];
      const open = async (label, extra) => {
        const one = openPool({ ...(await newOptions()), label, neighbours: () => pools, ...extra });
        pools.push(one.pool);
        return one;
      };
      return [await open('Tea', first), await open('Coffee', second)];
    }

    it('warns of serials that both have', async () => {
      const [tea, coffee] = await pair();
      const warnings = warningsOf(coffee.pool);
      // Some of these have the form of an SSCC.
      await tea.generate({ count: 40, padding: 20 });
      assert.deepEqual(await coffee.generate({ from: 11, count: 40, padding: 20 }), {
        added: 40,
        duplicates: 0,
        shared: 30,
      });
      assert.match(warnings.items.join(), /^30 of these codes are in the pool "Tea" too/);
    });

    it('refuses whole GS1 codes that the other has', async () => {
      const [tea, coffee] = await pair();
      await tea.import({ codes: [gs1('A'), gs1('B')] });
      await fails(
        coffee.import({ codes: [gs1('C'), `]d2${gs1('B')}`] }),
        'INVALID_INPUT',
        /21B" is in the pool "Tea"/,
      );
      assert.deepEqual(await coffee.counts(), counts());
    });

    it('lets at most one of two imports at once have them', async () => {
      const both = await pair();
      for (const one of both) await one.counts();
      const results = await Promise.allSettled(
        both.map((one) => one.import({ codes: numbers(1, 50).map(gs1) })),
      );
      assert.ok(results.some(({ reason }) => reason?.code === 'INVALID_INPUT'));
    });

    it('lets a rehearsal in a test pool go ahead of the real import', async () => {
      const [rehearsal, real] = await pair({ test: true });
      await rehearsal.import({ codes: [gs1('A')] });
      assert.equal((await real.import({ codes: [gs1('A')] })).shared, 1);
      assert.deepEqual(await real.claim(), [gs1('A')]);
      const unticked = openPool({ ...rehearsal.options, test: false });
      await fails(unticked.claim(), 'INVALID_INPUT', /got GS1 codes for a test/);
    });

    it('does not let a dry run keep them from the other', async () => {
      const [tea, coffee] = await pair();
      async function* source() {
        yield numbers(1, 6000).map(gs1);
        assert.equal((await coffee.import({ codes: [gs1(1)] })).added, 1);
      }
      await tea.pool.add(source, 'imported', { dryRun: true });
    });
  });
};
