// Flows in node-red-node-test-helper.
const helper = require('node-red-node-test-helper');
const { listNodes } = require('../../scripts/build/nodes');
const { owned, temporaryFolder } = require('./hooks');
const { Inbox } = require('./waiting');

helper.init(require.resolve('node-red'));

const modules = [
  ...listNodes().map(({ file }) => require(file)),
  require('@node-red/nodes/core/common/05-junction.js'),
  require('@node-red/nodes/core/common/25-catch.js'),
  require('@node-red/nodes/core/common/25-status.js'),
  require('@node-red/nodes/core/network/05-tls.js'),
];
const configTypes = [
  'tls-config',
  ...listNodes().flatMap(({ description }) => (description.credentials ? [description.type] : [])),
];

/** Wires every flow node to an output, and adds Catch and Status nodes. */
function complete(nodes) {
  const isConfig = ({ type }) => type === 'subflow' || configTypes.includes(type);
  // Node-RED takes a node without a position for a config node.
  const placed = (node) => ({ z: 'tab', x: 0, y: 0, wires: [['output']], ...node });
  return [
    { id: 'tab', type: 'tab' },
    ...nodes.map((node) => (isConfig(node) ? node : placed(node))),
    placed({ id: 'catcher', type: 'catch', wires: [['caught']] }),
    placed({ id: 'watcher', type: 'status', wires: [['statuses']] }),
    ...['output', 'caught', 'statuses'].map((id) => placed({ id, type: 'helper', wires: [] })),
  ];
}

async function loadFlow(nodes, credentials = {}) {
  const flow = { output: new Inbox(), caught: new Inbox(), statuses: new Inbox(), ended: new Inbox() };
  const attach = () => {
    for (const id of ['output', 'caught', 'statuses']) {
      const sink = helper.getNode(id);
      sink.removeAllListeners('input');
      sink.on('input', (msg) => {
        flow[id].push(msg);
        if (id !== 'statuses') flow.ended.push(msg);
      });
    }
  };
  const userDir = temporaryFolder();
  helper.settings({ userDir });
  await helper.load(modules, complete(nodes), credentials);
  attach();
  let tickets = 0;
  return owned(
    Object.assign(flow, {
      userDir,
      /** Resolves to the message when it reaches the output or Catch. */
      send(id, msg = {}) {
        const ticket = ++tickets;
        helper.getNode(id).receive({ ...msg, ticket });
        return flow.ended.find((ended) => ended.ticket === ticket);
      },
      status: async (id, text) =>
        (await flow.statuses.find(({ status }) => status.source.id === id && text.test(status.text))).status,
      event: (topic, nth) => flow.output.find((msg) => msg.topic === topic, nth),
      logged: () => helper.log().args.map(([entry]) => String(entry.msg ?? '')),
      async redeploy(changed, type = 'nodes') {
        await helper.setFlows(complete(changed), type, credentials);
        attach();
      },
      close: () => helper.unload(),
    }),
  );
}

module.exports = { loadFlow };
