const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { loadFlow } = require('../support/flow');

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
});
