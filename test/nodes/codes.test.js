const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { gatewayId } = require('../../dist/nodes/codes/gateway-id');
const { loadFlow } = require('../support/flow');
const { temporaryFolder } = require('../support/hooks');

describe('the code nodes', () => {
  const nodes = (test) => [
    { id: 'coder', type: 'reapi-device', simulate: true, simulateRate: 6000 },
    { id: 'pool', type: 'code-pool', name: 'Line 1', test },
    { id: 'ledger', type: 'code-ledger', pool: 'pool' },
    { id: 'job', type: 'reapi-job', device: 'coder', action: 'change' },
    {
      id: 'feeder',
      type: 'reapi-feeder',
      device: 'coder',
      pool: 'pool',
      object: 'serialno',
      autoStart: false,
    },
  ];

  it('import a column, feed it, and keep the ledger through a redeploy', async () => {
    const flow = await loadFlow(nodes(true));
    const imported = await flow.send('ledger', {
      action: 'import',
      payload: Buffer.from('n;sn\n1;007\n2;008'),
      column: 'sn',
    });
    assert.deepEqual(imported.payload, { added: 2, duplicates: 0 });
    await flow.send('job', { payload: 'serial_buffer.job' });
    await flow.send('feeder', { action: 'start' });
    assert.deepEqual((await flow.event('printed', 2)).payload, { code: '008', state: 'printed' });
    assert.equal((await flow.caught.find()).error.code, 'NOT_SENT');
    await flow.redeploy(nodes(true), 'full');
    assert.equal((await flow.send('ledger', { action: 'lookup', payload: '007' })).payload.state, 'printed');
    assert.ok(fs.existsSync(path.join(flow.userDir, 'markline/pools/line-1-f65eb553.sqlite')));
  });

  it('keep a simulated device away from real codes', async () => {
    const flow = await loadFlow(nodes(false));
    assert.match((await flow.send('feeder', { action: 'start' })).error.message, /simulated.*test pool/);
  });

  const pool = (id, fields) => [
    { id: `${id} pool`, type: 'code-pool', name: id, ...fields },
    { id: `${id} ledger`, type: 'code-ledger', pool: `${id} pool` },
  ];
  const logged = (flow, pattern) => flow.logged().filter((line) => pattern.test(line));

  it('keep it away from a copy of a production pool that is ticked as a test pool', async () => {
    const flow = await loadFlow([...nodes(true), ...pool('Production', { ledger: 'Line 1' })]);
    await flow.send('job', { payload: 'serial_buffer.job' });
    assert.match((await flow.caught.find()).error.message, /simulated.*no test pool/);
    assert.equal(logged(flow, /are one ledger/).length > 0, true);
    await flow.send('Production ledger', { action: 'generate', payload: { count: 5 } });
    await flow.send('Production ledger', { action: 'claim' });
    await flow.redeploy(nodes(true), 'full');
    await flow.send('job', { payload: 'serial_buffer.job' });
    await flow.caught.find(({ error }) => /simulated.*handed out codes for real/.test(error.message));
  });

  it('warn of two pools without a name, and of a list in two pools', async () => {
    const flow = await loadFlow([...pool('a', { name: '' }), ...pool('b', { name: '' }), ...pool('c')]);
    assert.equal(logged(flow, /are one ledger/).length, 1);
    for (const id of ['a', 'b', 'c'])
      await flow.send(`${id} ledger`, { action: 'import', payload: ['1', '2'] });
    assert.deepEqual(
      logged(flow, /of these codes/).map((line) => line.slice(0, 19)),
      ['c: 2 of these codes'],
    );
  });

  it("take no option from another node's leftovers, and say once that msg.batch selects nothing", async () => {
    const flow = await loadFlow(pool('a'));
    const leftovers = { header: { from: 'erp' }, sheet: null, batch: '' };
    const file = { payload: '1;x\n2;y', column: 1, separator: ';' };
    assert.equal((await flow.send('a ledger', { action: 'import', ...file, ...leftovers })).payload.added, 2);
    for (const code of ['1', '2'])
      assert.deepEqual((await flow.send('a ledger', { action: 'claim', batch: 'B' })).payload, [code]);
    assert.equal(logged(flow, /msg.batch selects nothing/).length, 1);
  });

  it('tell a copy of the user directory from its original where they share a store', () => {
    const [original, copy] = [temporaryFolder(), temporaryFolder()];
    const id = gatewayId(original, true);
    fs.cpSync(original, copy, { recursive: true });
    assert.equal(gatewayId(original, true), id);
    assert.notEqual(gatewayId(copy, true), id);
    assert.equal(gatewayId(copy, false), gatewayId(original, false));
  });

  it("keep a node's messages in order behind an import", async () => {
    const flow = await loadFlow(pool('a'));
    flow.send('a ledger', { action: 'generate', payload: { count: 3000 } });
    assert.deepEqual((await flow.send('a ledger', { action: 'claim' })).payload, ['1']);
  });

  it('fail waiting claims as not sent at a deploy, and tell of those that were left open', async () => {
    const flow = await loadFlow(pool('a'));
    await flow.send('a ledger', { action: 'generate', payload: { count: 3000 } });
    const claims = Array.from({ length: 500 }, () => flow.send('a ledger', { action: 'claim' }));
    await claims[0];
    await flow.redeploy(pool('a', { ledger: 'a' }));
    const ends = await Promise.all(claims);
    const given = ends.filter(({ error }) => !error).length;
    assert.deepEqual([...new Set(ends.map(({ error }) => error?.code))], [undefined, 'NOT_SENT']);
    const open = await flow.send('a ledger', { action: 'openClaims', payload: { olderThan: 0 } });
    assert.equal(open.payload.codes.length, given);
    while (logged(flow, /claims left open/).length === 0) await flow.send('a ledger', { action: 'counts' });
    assert.match(logged(flow, /claims left open/)[0], new RegExp(`left open: ${given},`));
  });

  it('notice that the folder of the ledgers was lost', async () => {
    const flow = await loadFlow(pool('a'));
    const generate = () => flow.send('a ledger', { action: 'generate', payload: { count: 3 } });
    await generate();
    await flow.send('a ledger', { action: 'claim' });
    await flow.redeploy([], 'full');
    fs.rmSync(path.join(flow.userDir, 'markline/pools'), { recursive: true });
    await flow.redeploy(pool('a'), 'full');
    await generate();
    assert.match((await flow.send('a ledger', { action: 'claim' })).error.message, /on hold/);
    await flow.send('a ledger', { action: 'recover' });
    assert.deepEqual((await flow.send('a ledger', { action: 'claim' })).payload, ['2']);
    const { payload } = await flow.send('a ledger', { action: 'backup', payload: 'backups/a.sqlite' });
    assert.equal(payload.file, path.join(flow.userDir, 'backups/a.sqlite'));
  });
});
