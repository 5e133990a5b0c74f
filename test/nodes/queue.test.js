const assert = require('node:assert/strict');
const { PxmlSimulator, ZebraSimulator } = require('../..');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');
const { assertLabels, numbered, SERIAL, zpl } = require('../support/queue');
const { freePort } = require('../support/scripted');
const { Inbox } = require('../support/waiting');

async function realPrinter(id, Simulator = PxmlSimulator) {
  const simulator = owned(await new Simulator({ labelMs: 20 }).start());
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

  it("refuse a copied queue that would print one line's jobs on another", async () => {
    const printers = [await realPrinter('one'), await realPrinter('two')];
    const copy = { id: 'copy', type: 'print-queue', name: 'Dock', printers: ['two'] };
    const flow = await loadFlow([...printers.map(({ node }) => node), ...queueNodes(), copy]);
    const { code, message } = await ask(flow, 'add', zpl('a'));
    assert.equal(code, 'INVALID_INPUT');
    assert.match(message, /has the same file, but other printers/);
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
