const assert = require('node:assert/strict');
const { once } = require('node:events');
const helper = require('node-red-node-test-helper');
const { PxmlSimulator, ZebraSimulator } = require('../..');
const { queues } = require('../../dist/nodes/queue/queues');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');
const { assertLabels, numbered, SERIAL, zpl } = require('../support/queue');
const { freePort } = require('../support/scripted');
const { Inbox } = require('../support/waiting');

async function realPrinter(id, Simulator = PxmlSimulator, labelMs = 20) {
  const simulator = owned(await new Simulator({ labelMs }).start());
  const out = new Inbox();
  simulator.onPrint = ({ texts }) => out.push(texts[0]);
  const { host, port, printPort } = simulator;
  const type = Simulator === PxmlSimulator ? 'pxml-printer' : 'zebra-printer';
  return { simulator, out, node: { id, name: `Printer ${id}`, type, host, port, printPort } };
}

const queueNodes = (queue = {}, job = {}) => [
  { id: 'queue', type: 'print-queue', name: 'Dock', printers: ['one'], ...queue },
  { id: 'job', type: 'print-job', queue: 'queue', action: '', ...job },
  { id: 'events', type: 'print-event-in', queue: 'queue' },
];
const ask = async (flow, action, payload) => {
  const { error, payload: result } = await flow.send('job', { action, payload });
  return error ?? result;
};
const ended = async (flow, id) =>
  (
    await flow.output.find(
      ({ topic, payload }) => topic === 'job' && payload.id === id && payload.labels.waiting === 0,
    )
  ).payload;

describe('the queue nodes', () => {
  for (const [type, Simulator] of [
    ['full', PxmlSimulator],
    ['full', ZebraSimulator],
    ['nodes', PxmlSimulator],
  ])
    it(`carry a serial run on a ${Simulator.name} through ${type} deploys that change its printer`, async () => {
      const { node, out } = await realPrinter('one', Simulator);
      const nodes = (timeout) => [
        // The queue starts before its printer.
        ...queueNodes({ pool: 'pool' }, { template: SERIAL }),
        { ...node, timeout },
        { id: 'pool', type: 'code-pool' },
        { id: 'ledger', type: 'code-ledger', pool: 'pool' },
      ];
      const flow = await loadFlow(nodes(5000));
      await flow.send('ledger', { action: 'generate', payload: { prefix: 'C', from: 1, to: 80 } });
      assert.deepEqual(await ask(flow, 'add', { count: 80 }), { id: '1', state: 'waiting' });
      for (const printed of [8, 35]) {
        await out.first(printed);
        await flow.redeploy(nodes(5000 + printed), type);
      }
      assertLabels(await ended(flow, '1'), 'done', { printed: 80 });
      assert.deepEqual(out.items, numbered(80, 'C'));
      const told = flow.output.items.filter(({ topic }) => topic === 'label');
      assert.deepEqual(
        told.map(({ payload }) => payload.code),
        out.items,
      );
    });

  it('let a printer that is redeployed by itself finish its labels', async () => {
    const { node, out } = await realPrinter('one', PxmlSimulator, 140);
    // Node-RED restarts the queue with its printer only if that is the only one listed.
    const nodes = (timeout) => [{ ...node, timeout }, ...queueNodes({ printers: ['one', 'absent'] })];
    const flow = await loadFlow(nodes(5000));
    await ask(flow, 'add', { data: zpl('a'), count: 14 });
    await out.first(2);
    await flow.redeploy(nodes(6000));
    assertLabels(await ended(flow, '1'), 'done', { printed: 14 });
  });

  it('send no outcome while flows are stopping, and send it afterwards', async () => {
    const flow = await loadFlow([(await realPrinter('one')).node, ...queueNodes()]);
    const { queue } = queues.get('queue');
    await ask(flow, 'add', zpl('a'));
    helper._events.emit('flows:stopping');
    while (queue.status.waiting > 0) await once(queue, 'change');
    await queue.teller.chore.now();
    await ask(flow, 'status');
    assert.equal(flow.output.items.filter(({ topic }) => topic === 'label').length, 0);
    helper._events.emit('flows:started');
    await flow.event('label');
  });

  it('store the jobs that are on their way when a deploy comes', async () => {
    const { node, simulator } = await realPrinter('one');
    simulator.raiseFault();
    const flow = await loadFlow([node, ...queueNodes()]);
    await ask(flow, 'status');
    for (const text of numbered(200)) void ask(flow, 'add', zpl(text));
    await flow.redeploy([node, ...queueNodes()], 'full');
    assert.equal((await ask(flow, 'status')).waiting, 200);
  });

  it("show what needs attention, log it, and take a label's event to resolve it", async () => {
    const { node, simulator } = await realPrinter('one');
    const flow = await loadFlow([node, ...queueNodes(), { id: 'log', type: 'device-log', device: 'one' }]);
    simulator.engine.badGrades = 1;
    await ask(flow, 'add', '^XA^FO9,9^BCN,50^FD4711^FS^XZ');
    const { payload: label } = await flow.event('label');
    assert.equal((await flow.status('job', /^attention 1$/)).fill, 'red');
    assert.match(flow.logged().join('\n'), /Dock: job 1 needs attention: Printer one: the label failed/);
    assert.equal((await flow.send('log', { payload: { kind: 'failure' } })).payload[0].code, 'PRINT_FAILED');
    assertLabels(await ask(flow, 'resolve', { ...label, found: 'printed' }), 'done', { printed: 1 });
  });

  it("put an Epson's fault into its log", async () => {
    const flow = await loadFlow([
      { id: 'one', type: 'epos-printer', simulate: true },
      ...queueNodes(),
      { id: 'simulator', type: 'printer-simulator', device: 'one', action: 'fault' },
      { id: 'log', type: 'device-log', device: 'one' },
    ]);
    await flow.send('simulator');
    await ask(flow, 'add', 'Tea');
    await flow.status('events', /^stopped: waiting 1 \(simulated\)$/);
    assert.equal((await flow.send('log', { payload: { kind: 'fault' } })).payload[0].text, 'paper out');
  });

  it('let no payload name a file', async () => {
    const flow = await loadFlow([(await realPrinter('one')).node, ...queueNodes()]);
    assert.match(
      (await ask(flow, 'add', { templateFile: __filename })).message,
      /cannot name a templateFile/,
    );
  });

  it("refuse a copied queue that would print one line's jobs on another, and let the original go on", async () => {
    const printers = [await realPrinter('one'), await realPrinter('two')];
    const original = [...printers.map(({ node }) => node), ...queueNodes()];
    const flow = await loadFlow(original);
    await ended(flow, (await ask(flow, 'add', zpl('a'))).id);
    const copy = { id: 'copy', type: 'print-queue', name: 'Dock', printers: ['two'] };
    await flow.redeploy([copy, ...original, { id: 'copied', type: 'print-job', queue: 'copy' }], 'full');
    assert.match(
      (await flow.send('copied', { payload: zpl('c') })).error.message,
      /same file, but has other printers/,
    );
    await ended(flow, (await ask(flow, 'add', zpl('b'))).id);
    assert.deepEqual(
      printers.map(({ out }) => out.items),
      [['a', 'b'], []],
    );
  });

  it('warn of jobs that a new name leaves behind, and pause for those that another node has left', async () => {
    const [one, two] = [await realPrinter('one'), await realPrinter('two')];
    one.simulator.raiseFault();
    const flow = await loadFlow([one.node, ...queueNodes()]);
    await ask(flow, 'add', zpl('a'));
    await flow.status('job', /^stopped/);
    await flow.redeploy([one.node, ...queueNodes({ name: 'Gate' })], 'full');
    await flow.status('job', /^fault/);
    assert.match(flow.logged().join('\n'), /Gate: it had another store until now \(dock-/);
    const [queue, job] = queueNodes({ printers: ['two'] });
    await flow.redeploy([two.node, { ...queue, id: 'new' }, { ...job, queue: 'new' }], 'full');
    await flow.status('job', /^paused: waiting 1$/);
    assert.deepEqual(two.out.items, []);
  });

  it("put the labels that a deploy leaves unknown into their printer's log", async () => {
    const { node, simulator, out } = await realPrinter('one');
    const nodes = [node, ...queueNodes(), { id: 'log', type: 'device-log', device: 'one' }];
    const flow = await loadFlow(nodes);
    await ask(flow, 'add', { data: zpl('a'), count: 30 });
    await out.first(3);
    simulator.raiseFault();
    await flow.status('job', /^stopped/);
    await flow.redeploy(nodes, 'full');
    const failures = (await flow.send('log', { payload: { kind: 'failure' } })).payload;
    const logged = failures.reduce((sum, { count }) => sum + count, 0);
    const { labels } = await ask(flow, 'get', '1');
    assert.deepEqual([logged > 0, logged], [true, labels.unknown]);
  });

  it("find the printers of a subflow's own instance", async () => {
    const printers = [await realPrinter('one'), await realPrinter('two')];
    const inner = [
      ...printers.map(({ node }) => node),
      ...queueNodes({ printers: ['one', 'two'] }).slice(0, 2),
    ];
    const flow = await loadFlow([
      {
        id: 'sub',
        type: 'subflow',
        name: 'sub',
        in: [{ wires: [{ id: 'job' }] }],
        out: [{ wires: [{ id: 'job', port: 0 }] }],
      },
      ...inner.map((node) => ({ ...node, z: 'sub', ...(node.id === 'job' && { wires: [[]] }) })),
      { id: 'line', type: 'subflow:sub' },
    ]);
    await flow.send('line', { action: 'add', payload: zpl('a') });
    assert.deepEqual(await printers[0].out.first(1), ['a']);
  });

  it('show that there is no printer', async () => {
    assert.equal((await (await loadFlow(queueNodes())).status('job', /^no printer$/)).fill, 'red');
  });

  it('refuse jobs while their pool or database is missing, and keep the URL to themselves', async () => {
    const { node } = await realPrinter('one');
    const url = `postgres://markline:hunter2@127.0.0.1:${await freePort()}/queue`;
    const flow = await loadFlow([node, ...queueNodes({ store: 'postgres' })], { queue: { url } });
    const refusal = await ask(flow, 'add', zpl('a'));
    assert.equal(refusal.code, 'NOT_SENT');
    await flow.status('events', /store failed/);
    assert.doesNotMatch(JSON.stringify([refusal, flow.logged(), flow.output.items]), /hunter2/);
    await flow.redeploy([node, ...queueNodes({ pool: 'gone' })], 'full');
    assert.match((await ask(flow, 'add', zpl('a'))).message, /pool is missing/);
  });
});
