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

  it('refuse an input that the action cannot use, and take a number for an id', async () => {
    const job = (id, action) => ({ id, type: 'print-job', queue: 'queue', action, inputProperty: 'it' });
    const flow = await loadFlow([
      ...SHARED,
      job('pause', 'pause'),
      job('status', 'status'),
      { ...lookup, id: 'export', action: 'export', inputProperty: 'it' },
    ]);
    for (const [id, it, problem] of [
      ['pause', '', /msg\.it is "". It must be the id, or an object/],
      ['pause', 7, /no job has the id 7/],
      ['pause', Date.now(), /no job has the id/],
      ['pause', true, /id must be/],
      ['pause', ['1'], /id must be/],
      ['pause', { Batch: 'L1' }, /msg\.it\.Batch is not a field/],
      ['export', 'L1', /msg\.it is "L1". It must be an object with some of: .*batch/],
    ])
      assert.match(String((await flow.send(id, { it })).error?.message), problem);
    assert.equal((await flow.send('status')).payload.paused, false);
  });

  for (const [outputProperty, problem, msg] of [
    ['topic.codes', /cannot go to msg\.topic\.codes/, { topic: 'text' }],
    ['a..b', /no property's name/],
    ['by[msg.line]', /names no property in this message/],
    ['payload.codes', /is in the way/, { payload: [1] }],
    ['day.codes', /is in the way/, { day: new Date() }],
    ['frozen.codes', /is in the way/, { frozen: Object.freeze({}) }],
    ['by[msg.topic]', /prototype is reserved/, { topic: 'prototype' }],
    ['_msgid', /_msgid is reserved/],
  ])
    it(`refuse the place ${outputProperty} before a code is claimed`, async () => {
      const flow = await load({ ...lookup, action: 'claim', outputProperty });
      await flow.send('fill', { payload: ['A1'] });
      assert.match(String((await flow.send('node', msg)).error?.message), problem);
      assert.equal((await flow.send('counts')).payload.free, 1);
    });

  it('write into a list by number', async () => {
    const flow = await load({ ...lookup, action: 'counts', outputProperty: 'rows[1].counts' });
    assert.equal((await flow.send('node', { rows: ['a'] })).rows[1].counts.free, 0);
  });

  it('keep the result in the error if its place goes while the label prints', async () => {
    const flow = await load({ id: 'node', type: 'pxml-print', device: 'printer', outputProperty: 'a.b.c' });
    const a = {};
    const ended = flow.send('node', { payload: zpl('a'), a });
    await flow.status('node', /printing/);
    a.b = [];
    const { error } = await ended;
    assert.match(error.message, /was carried out/);
    assert.deepEqual([error.code, error.cause.labels], [undefined, 1]);
  });

  it('give Catch a watched condition that has no place', async () => {
    const node = { id: 'node', type: 'wims-subunits', pxml: 'printer', interval: 50 };
    const flow = await load({ ...node, outputProperty: 'constructor' });
    const { error, payload } = await flow.caught.find();
    assert.deepEqual([error.code, payload.state], ['INVALID_INPUT', 'ok']);
  });
});

describe('the output for failures', () => {
  const failing = (...wires) => ({ ...lookup, outputs: 2, wires: [[], wires] });
  const junction = (id, ...wires) => ({ id, type: 'junction', wires: [wires] });

  it('gives a failure the shape that Catch gives it, and Catch nothing', async () => {
    const flow = await loadFlow([...SHARED, failing('output'), { ...lookup, id: 'plain' }]);
    const diverted = await flow.send('node', { payload: {}, error: 'earlier' });
    const caught = await flow.send('plain', { payload: {}, error: 'earlier' });
    assert.deepEqual([flow.output.items, flow.caught.items], [[diverted], [caught]]);
    const shapeOf = ({ payload, _error, error: { message, code, source } }) => [
      payload,
      _error,
      message.replace('MarklineError: ', ''),
      code,
      source.count,
    ];
    assert.deepEqual(shapeOf(diverted), shapeOf(caught));
  });

  for (const [name, nodes] of Object.entries({
    'has no wire': [failing()],
    'leads to a disabled node': [failing('off'), { id: 'off', type: 'helper', d: true }],
    'ends at a junction': [failing('bend'), junction('bend')],
    'circles through junctions': [failing('one'), junction('one', 'two'), junction('two', 'one')],
  }))
    it(`leaves the failure to Catch if it ${name}`, async () => {
      const flow = await loadFlow([...SHARED, ...nodes]);
      const { error } = await flow.send('node', { payload: {} });
      assert.deepEqual([error.code, flow.caught.items.length], ['INVALID_INPUT', 1]);
    });

  it('leaves the failure to Catch while flows stop', async () => {
    const flow = await loadFlow([...SHARED, failing('output')]);
    helper._RED.events.emit('flows:stopping', {});
    const failed = await flow.send('node', { payload: {} });
    helper._RED.events.emit('flows:started', {});
    assert.deepEqual(flow.caught.items, [failed]);
  });

  it('leads through a junction', async () => {
    const flow = await loadFlow([...SHARED, failing('bend'), junction('bend', 'output')]);
    const failed = await flow.send('node', { payload: {} });
    assert.deepEqual(flow.output.items, [failed]);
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
  it('shows a refused place, and the next result after it', async () => {
    const flow = await load({ ...lookup, action: 'counts', outputProperty: 'topic.counts' });
    for (const topic of [undefined, 'text', undefined]) await flow.send('node', { topic });
    const shown = await flow.statuses.first(3, ({ status }) => status.source.id === 'node');
    assert.deepEqual(
      shown.map(({ status }) => status.text),
      ['free 0', 'invalid input', 'free 0'],
    );
  });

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
