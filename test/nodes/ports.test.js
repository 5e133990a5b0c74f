const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const { loadFlow } = require('../support/flow');
const { zpl } = require('../support/queue');

const SHARED = [
  { id: 'printer', type: 'pxml-printer', name: 'Dock', simulate: true },
  { id: 'pool', type: 'code-pool', test: true },
  { id: 'queue', type: 'print-queue', printers: ['printer'] },
  { id: 'fill', type: 'code-ledger', pool: 'pool', action: 'import' },
  { id: 'counts', type: 'code-ledger', pool: 'pool', action: 'counts' },
];
const lookup = { id: 'node', type: 'code-ledger', pool: 'pool', action: 'lookup' };
const load = (node) => loadFlow([...SHARED, node]);

describe("a node's properties", () => {
  const kinds = [
    [lookup, 'A1', ({ state }) => state === 'free'],
    [{ type: 'code-verify', pool: 'pool', wires: [[], ['output']] }, 'B', ({ code }) => code === 'B'],
    [{ type: 'pxml-print', device: 'printer' }, zpl('a'), ({ labels }) => labels === 1],
    [{ type: 'print-job', queue: 'queue', action: 'add' }, zpl('a'), ({ id }) => id === '1'],
    [{ type: 'wims-subunits', pxml: 'printer' }, undefined, ({ state }) => state === 'ok'],
  ];
  for (const [node, input, isRight] of kinds)
    it(`let ${node.type} read and write beside the payload`, async () => {
      const flow = await load({ ...node, id: 'node', inputProperty: 'in.it', outputProperty: 'out.it' });
      await flow.send('fill', { payload: ['A1'] });
      const msg = await flow.send('node', { payload: 'kept', in: { it: input } });
      assert.deepEqual([msg.error, msg.payload, msg.in], [undefined, 'kept', { it: input }]);
      assert.ok(isRight(msg.out.it), JSON.stringify(msg.out));
    });

  it('refuse a missing input, which would widen the action', async () => {
    const flow = await load({
      id: 'node',
      type: 'print-job',
      queue: 'queue',
      inputProperty: 'row',
      action: '',
    });
    assert.match((await flow.send('node', { action: 'pause' })).error.message, /msg\.row is missing/);
    assert.equal((await flow.send('node', { action: 'status' })).payload.paused, false);
  });

  for (const [outputProperty, problem] of [
    ['topic.codes', /cannot go to msg\.topic\.codes/],
    ['a..b', /no property's name/],
  ])
    it(`refuse the place ${outputProperty} before a code is claimed`, async () => {
      const flow = await load({ ...lookup, action: 'claim', outputProperty });
      await flow.send('fill', { payload: ['A1'] });
      assert.match((await flow.send('node', { topic: 'text' })).error.message, problem);
      assert.equal((await flow.send('counts')).payload.free, 1);
    });
});

describe('the output for failures', () => {
  const failing = (...wires) => ({ ...lookup, outputs: 2, wires: [[], wires] });

  it('gives a failure the shape that Catch gives it, and Catch nothing', async () => {
    const flow = await loadFlow([...SHARED, failing('output'), { ...lookup, id: 'plain' }]);
    const diverted = await flow.send('node', { payload: {} });
    const caught = await flow.send('plain', { payload: {} });
    assert.deepEqual([flow.output.items, flow.caught.items], [[diverted], [caught]]);
    const shapeOf = ({ payload, error: { message, code, source } }) => [
      payload,
      message.replace('MarklineError: ', ''),
      code,
      source.count,
    ];
    assert.deepEqual(shapeOf(diverted), shapeOf(caught));
  });

  for (const [name, nodes] of Object.entries({
    'has no wire': [failing()],
    'leads to a disabled node': [failing('off'), { id: 'off', type: 'helper', d: true }],
  }))
    it(`leaves the failure to Catch if it ${name}`, async () => {
      const flow = await loadFlow([...SHARED, ...nodes]);
      const { error } = await flow.send('node', { payload: {} });
      assert.deepEqual([error.code, flow.caught.items.length], ['INVALID_INPUT', 1]);
    });

  it('ends a circle in the log', async () => {
    const flow = await loadFlow([...SHARED, failing('node', 'output')]);
    const logged = new Promise((resolve) => helper.getNode('node').on('call:error', resolve));
    void flow.send('node', { payload: {} });
    await logged;
    assert.equal((await flow.output.find(undefined, 9)).error.source.count, 9);
  });
});

describe("a node's status", () => {
  it('shows the last result', async () => {
    const flow = await load(lookup);
    await flow.send('fill', { payload: ['A1'] });
    await flow.send('fill', { payload: ['A1', 'A2', 'A3'] });
    await flow.status('fill', /^added 2, duplicates 1$/);
    await flow.send('counts');
    await flow.status('counts', /^free 3$/);
    await flow.send('node', { payload: 'B' });
    assert.equal((await flow.status('node', /pool/)).text, 'not in the pool');
  });
});
