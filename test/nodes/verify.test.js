const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const { loadFlow } = require('../support/flow');
const { serve } = require('../support/scripted');
const { Inbox } = require('../support/waiting');

const POOL = { id: 'pool', type: 'code-pool', name: 'Codes' };
const LEDGER = { id: 'ledger', type: 'code-ledger', pool: 'pool' };
const SIMULATED = { id: 'camera', type: 'code-reader', name: 'Camera', simulate: true };
const events = (device = 'camera') => ({ id: 'reads', type: 'reader-event-in', device, wires: [['verify']] });
const OUTPUTS = ['pass', 'reject', 'alarm'];

/** `out` holds what leaves the verify node, each with the name of its output. */
async function start(nodes, verify = {}, pool = {}) {
  const sinks = OUTPUTS.map((id) => ({ id, type: 'helper', wires: [] }));
  const all = [
    { ...POOL, ...pool },
    LEDGER,
    { id: 'verify', type: 'code-verify', pool: 'pool', wires: OUTPUTS.map((id) => [id]), ...verify },
    ...sinks,
    ...nodes,
  ];
  const flow = await loadFlow(all);
  const out = new Inbox();
  for (const output of OUTPUTS) helper.getNode(output).on('input', (msg) => out.push({ output, ...msg }));
  await flow.send('ledger', { action: 'generate', payload: { prefix: 'C', to: 500 } });
  const story = async (count) =>
    (await out.first(count)).map(({ output, payload }) => `${output} ${payload.alarm ?? payload.verdict}`);
  const claim = (count) => flow.send('ledger', { action: 'claim', payload: { count } });
  return { flow, out, story, claim, all, tell: (msg) => helper.getNode('verify').receive(msg) };
}

describe('code-verify', () => {
  it("sends a reader's products to pass and reject in order, and its connection to neither", async () => {
    const server = await serve(() => {});
    const camera = {
      id: 'camera',
      type: 'code-reader',
      name: 'Camera',
      host: '127.0.0.1',
      port: String(server.port),
      layout: '{code}:{grade}',
    };
    const { flow, out, story, claim } = await start([camera, events()], { minGrade: 'C', stopAfter: '3' });
    await claim(3);
    (await server.sockets.find()).end('C1:A\r\nC2:F\r\nNoRead\r\nX:A\r\nC3:2.0\r\n');
    assert.deepEqual((await story(6)).toSorted(), [
      'alarm stopAfter',
      'pass good',
      'pass good',
      'reject foreign',
      'reject lowGrade',
      'reject noRead',
    ]);
    const products = out.items.filter(({ output }) => output !== 'alarm');
    assert.deepEqual(
      products.map(({ payload, device }) => `${payload.code} ${device}`),
      ['C1', 'C2', null, 'X', 'C3'].map((code) => `${code} Camera`),
    );
    await server.sockets.find(undefined, 2);
    await flow.status('verify', /^pass 2, reject 3$/);
    const { payload } = await flow.send('ledger', { action: 'report' });
    assert.deepEqual([payload.reads, payload.gaps.length, flow.caught.items], [5, 1, []]);
  });

  it('gives an alarm to Catch while its third output has no wire', async () => {
    const { flow, tell, story } = await start([], { wires: [['pass'], ['reject']] });
    tell({ payload: 'C1' });
    const { error, payload } = await flow.caught.find();
    assert.deepEqual(
      [error.code, payload.alarm, await story(1)],
      ['PRINT_FAILED', 'unreleased', ['reject unreleased']],
    );
  });

  it('takes a reset with or without a read, a bare no-read, and no timestamp', async () => {
    const { flow, tell, story } = await start([], { stopAfter: 1 });
    for (const msg of [
      { topic: 'noRead' },
      { reset: true, payload: Date.now() },
      { payload: 'X' },
      { reset: true, payload: 'Y' },
    ])
      tell(msg);
    assert.equal((await story(6)).filter((line) => line === 'alarm stopAfter').length, 3);
    assert.equal((await flow.send('verify', { payload: Date.now() })).error.code, 'INVALID_INPUT');
  });

  it('rejects every product while it has no pool', async () => {
    const { out, tell, story } = await start([], { pool: 'gone' });
    tell({ topic: 'connection', payload: { state: 'connected' } });
    tell({ payload: 'C1' });
    assert.deepEqual(await story(1), ['reject unchecked']);
    assert.match(out.items[0].payload.reason, /pool is missing/);
  });

  it('raises its alarm without a pool too, again after a reset, and at once if stopAfter is wrong', async () => {
    const { flow, tell, story, all } = await start([], { pool: 'gone', stopAfter: '2' });
    const alarms = async (count) => (await story(count)).filter((line) => line === 'alarm stopAfter').length;
    for (const reset of [false, false, false, true, false]) tell({ reset, payload: 'C1' });
    assert.equal(await alarms(7), 2);
    await flow.redeploy(all.map((node) => (node.id === 'verify' ? { ...node, stopAfter: 'few' } : node)));
    tell({ payload: 'C1' });
    assert.equal(await alarms(9), 3);
  });

  for (const via of ['reader-event-in', 'reader-trigger'])
    it(`keeps a simulated reader's ${via} off a production pool`, async () => {
      const reads = { ...events(), type: via };
      const { flow, story, claim } = await start([
        { ...SIMULATED, preset: 'omron' },
        reads,
        { id: 'hand', type: 'printer-simulator', device: 'camera' },
      ]);
      await claim(1);
      await flow.status('hand', /^connected/);
      await flow.send('hand', { action: 'read', payload: 'C1' });
      if (via === 'reader-trigger') helper.getNode('reads').receive({ device: 'some printer' });
      assert.deepEqual(await story(1), ['reject unchecked']);
    });

  it('answers each read exactly once through a redeploy, and verifies only what has passed', async () => {
    const { flow, out, tell, claim, all } = await start([]);
    await claim(500);
    for (let n = 1; n <= 500; n++) tell({ payload: `C${n}` });
    await flow.redeploy(
      all.map((node) => (node.id === 'pool' ? { ...node, name: 'Codes', ledger: 'Codes' } : node)),
    );
    const passed = (await out.first(500)).filter(({ output }) => output === 'pass');
    assert.deepEqual(
      out.items.map(({ payload }) => payload.code),
      Array.from({ length: 500 }, (_, at) => `C${at + 1}`),
    );
    const { verified, reads } = (await flow.send('ledger', { action: 'report' })).payload;
    assert.deepEqual([verified, reads], [passed.length, 500]);
    assert.ok(passed.length < 500);
  });

  it('sends an alarm on a wire that a deploy has added, and records its own restart as a gap', async () => {
    const { flow, tell, story, all } = await start([], { wires: [['pass'], ['reject']] });
    const changed = (change) =>
      flow.redeploy(all.map((node) => (node.id === 'verify' ? { ...node, ...change } : node)));
    await changed({ wires: OUTPUTS.map((id) => [id]) });
    tell({ payload: 'C1' });
    assert.deepEqual((await story(2)).toSorted(), ['alarm unreleased', 'reject unreleased']);
    await changed({ name: 'Camera' });
    assert.equal((await flow.send('ledger', { action: 'report' })).payload.gaps.length, 1);
  });
});

describe('reader-event-in', () => {
  it('tells a node that is made after it of a connection that is up', async () => {
    const keeper = { id: 'hand', type: 'printer-simulator', device: 'camera' };
    const flow = await loadFlow([SIMULATED, keeper]);
    await flow.status('hand', /^connected/);
    await flow.redeploy([
      SIMULATED,
      keeper,
      { ...events(), wires: [['relay']] },
      { id: 'relay', type: 'code-ledger' },
    ]);
    assert.deepEqual((await flow.caught.find()).payload, { state: 'connected' });
  });
});

describe('a simulated code-reader', () => {
  const coder = { id: 'coder', type: 'reapi-device', simulate: true, simulateRate: 1200 };
  const line = (more) => [
    { ...coder, ...more },
    { ...SIMULATED, simulateWatch: 'coder' },
    events(),
    {
      id: 'feeder',
      type: 'reapi-feeder',
      device: 'coder',
      pool: 'pool',
      object: 'serialno',
      lookahead: 5,
      lowAt: 0,
      wires: [],
    },
    {
      id: 'job',
      type: 'reapi-job',
      device: 'coder',
      action: 'change',
      args: { filename: 'serial_buffer.job' },
    },
  ];

  it('reads what its coder prints, also after that was redeployed', async () => {
    const { flow, story, out, all } = await start(line(), {}, { test: true });
    await flow.send('job');
    assert.deepEqual(await story(3), Array(3).fill('pass good'));
    await flow.redeploy(all.map((node) => (node.id === 'coder' ? { ...node, simulateRate: 1100 } : node)));
    const before = out.items.length;
    await flow.send('job');
    assert.deepEqual(new Set(await story(before + 5)), new Set(['pass good']));
  });

  it('says so when its printer is not simulated', async () => {
    const { port } = await serve(() => {});
    const { flow } = await start(line({ simulate: false, host: '127.0.0.1', port }).slice(0, 3));
    await flow.status('verify', /^not observing/);
    assert.match(flow.logged().join(), /the printer that it watches is not simulated/);
  });
});
