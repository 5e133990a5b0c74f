const assert = require('node:assert/strict');
const { loadFlow } = require('../support/flow');

const variables = (values) => Object.entries(values).map(([name, value]) => ({ name, value, type: 'str' }));
const subflow = (first, env = []) => ({
  id: 'sub',
  type: 'subflow',
  name: 'sub',
  env,
  in: [{ wires: [{ id: first }] }],
  out: [{ wires: [{ id: first, port: 0 }] }],
});

describe('inside subflows', () => {
  it('each instance has its own device, set by its own variables', async () => {
    const flow = await loadFlow([
      subflow('job'),
      {
        id: 'coder',
        type: 'reapi-device',
        z: 'sub',
        name: '${NAME}',
        simulate: '${SIMULATE}',
        simulateRate: '${RATE}',
      },
      {
        id: 'job',
        type: 'reapi-job',
        z: 'sub',
        device: 'coder',
        action: '${ACTION}',
        args: { filename: '${JOB}' },
        wires: [[]],
      },
      ...['1', '2'].map((n) => ({
        id: `line${n}`,
        type: 'subflow:sub',
        env: variables({
          NAME: `Coder ${n}`,
          SIMULATE: 'true',
          RATE: n,
          ACTION: 'change',
          JOB: `demojob_${n}ph.job`,
        }),
      })),
      { id: 'look', type: 'printer-simulator', action: 'state' },
    ]);
    await Promise.all([flow.send('line1'), flow.send('line2')]);
    for (const n of [1, 2]) {
      const { job, rate } = (await flow.send('look', { device: `Coder ${n}` })).payload;
      assert.deepEqual([job, rate], [`demojob_${n}ph.job`, n]);
    }
  });

  it('each instance can choose a config node, and a failure reaches the outer Catch', async () => {
    const choice = (value) => [{ name: 'PRINTER', type: 'conf-type', value }];
    const flow = await loadFlow([
      subflow('status', [{ name: 'PRINTER', type: 'pxml-printer', value: '', ui: { type: 'conf-types' } }]),
      { id: 'status', type: 'pxml-status', z: 'sub', device: '${PRINTER}', action: 'fault', wires: [[]] },
      ...['a', 'b'].map((id) => ({ id, type: 'pxml-printer', simulate: true })),
      ...['a', 'b', 'gone'].map((id) => ({ id: `ask-${id}`, type: 'subflow:sub', env: choice(id) })),
      { id: 'break', type: 'printer-simulator', device: 'b', action: 'fault' },
    ]);
    await flow.send('break');
    assert.equal((await flow.send('ask-a')).payload.description, 'No Fault');
    assert.equal((await flow.send('ask-b')).payload.description, 'Paper Out');
    assert.equal((await flow.send('ask-gone')).error.code, 'INVALID_INPUT');
  });
});
