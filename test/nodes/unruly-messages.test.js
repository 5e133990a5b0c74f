const assert = require('node:assert/strict');
const { EventEmitter } = require('node:events');
const { log } = require('@node-red/util');
const helper = require('node-red-node-test-helper');
const { listNodes } = require('../../scripts/build/nodes');
const { answerMessages } = require('../../dist/nodes/common/answers');
const { Ports } = require('../../dist/nodes/common/ports');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');
const { Inbox } = require('../support/waiting');

const deep = () => JSON.parse(`${'{"a":['.repeat(5000)}1${']}'.repeat(5000)}`);
const throwing = (thrown) => ({
  get text() {
    throw thrown;
  },
});
const UNRULY = {
  'deep nesting': deep,
  'a circle': () => {
    const list = [{ type: 'a' }];
    list[0].page = list;
    return list[0];
  },
  'a getter that throws': () => throwing(new Error('no text')),
  'a getter that throws what has no text': () => [throwing(Object.create(null))],
};
const DEVICES = ['pxml-printer', 'zebra-printer', 'reapi-device', 'epos-printer', 'code-reader'].map(
  (type) => ({
    id: `my-${type}`,
    type,
    simulate: true,
    simulateRate: 0,
    preset: 'omron',
  }),
);

/** Every message that reaches the output, Catch or the log as an error. */
function endingsOf(flow) {
  const endings = new Inbox();
  flow.ended.push = endings.push;
  const handler = new EventEmitter().on('log', (entry) => entry.level === log.ERROR && endings.push(entry));
  log.addHandler(handler);
  owned({ close: () => log.removeHandler(handler) });
  return endings;
}

describe('a message that Node-RED cannot copy', () => {
  const commands = listNodes().flatMap(({ description }) =>
    description.kind === 'command' ? [description] : [],
  );
  for (const [name, make] of Object.entries(UNRULY)) {
    it(`ends once in every node, with ${name}`, async () => {
      const nodes = commands.map(({ type, deviceTypes }) => ({
        id: `${type}-node`,
        type,
        device: `my-${deviceTypes[0]}`,
        pool: 'pool',
        queue: 'queue',
        pxml: 'my-pxml-printer',
      }));
      const flow = await loadFlow([
        ...DEVICES,
        { id: 'pool', type: 'code-pool', name: 'Test', test: true },
        { id: 'queue', type: 'print-queue', printers: ['my-pxml-printer'] },
        ...nodes.map((node) => ({ ...node, object: 'serialno', autoStart: false })),
      ]);
      const endings = endingsOf(flow);
      let sent = 0;
      for (const { type, actions } of commands) {
        const withInput = Object.keys(actions).filter((action) => actions[action].payloadField);
        for (const action of new Set([Object.keys(actions)[0], ...withInput])) {
          helper.getNode(`${type}-node`).receive({ action, payload: make(), more: make() });
          await endings.first(++sent);
        }
      }
      helper.getNode('print-job-node').receive({ action: 'add', payload: { data: make() } });
      await endings.first(++sent);
      assert.equal(endings.items.length, sent);
      for (const { msg, error } of endings.items)
        assert.doesNotMatch(msg ?? error?.message ?? '', /is missing or disabled/);
    });
  }

  it('has its failure logged, with the code', async () => {
    const flow = await loadFlow([DEVICES[0], { id: 'print', type: 'pxml-print', device: 'my-pxml-printer' }]);
    const endings = endingsOf(flow);
    helper.getNode('print').receive({ payload: deep() });
    const { msg } = await endings.find(() => true);
    assert.match(msg, /^INVALID_INPUT: .*data must be PGL or ZPL.* No Catch node could be given the message/);
  });

  it('is not taken for unsent when a second wire cannot have it', async () => {
    const print = {
      id: 'print',
      type: 'pxml-print',
      device: 'my-pxml-printer',
      wires: [['statuses', 'output']],
    };
    const endings = endingsOf(await loadFlow([DEVICES[0], print]));
    helper.getNode('print').receive({ payload: '^XA^FDa^FS^XZ', order: deep() });
    assert.match((await endings.find(() => true)).msg, /^the request was carried out, but/);
  });

  it('does not fail after it was sent on, when a Complete node cannot have it', async () => {
    const logged = new Inbox();
    const handlers = {};
    answerMessages(
      new Ports({ on: (event, handler) => (handlers[event] = handler), error: logged.push }, {}),
      async () => 'answer',
    );
    owned({ close: () => new Promise(handlers.close) });
    const calls = [];
    handlers.input(
      {},
      (msg) => calls.push(msg),
      (error) => {
        calls.push(error);
        throw new RangeError('too deep');
      },
    );
    assert.match(
      await logged.find(() => true),
      /was sent on, but no Complete node could be told \(too deep\)/,
    );
    assert.deepEqual(calls, [{ payload: 'answer' }, undefined]);
  });
});
