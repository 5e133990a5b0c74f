const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const helper = require('node-red-node-test-helper');
const { startNodeRed } = require('../../scripts/node-red-process');
const { devices } = require('../../dist/nodes/common/registry');
const { loadFlow } = require('../support/flow');
const { owned, temporaryFolder } = require('../support/hooks');
const { silentPrinter } = require('../support/scripted');
const { Inbox } = require('../support/waiting');

const TALLY = /ended while the flow was stopping/;

describe('messages in a flow that stops', () => {
  async function waitingAtSilentPrinter(node) {
    const printer = await silentPrinter();
    const config = {
      id: 'printer',
      type: 'pxml-printer',
      host: '127.0.0.1',
      port: printer.port,
      timeout: 60_000,
    };
    const nodes = [config, { id: 'node', type: 'pxml-storage', action: 'delete', ...node }];
    const flow = await loadFlow(nodes);
    for (const payload of ['a', 'b', 'c']) flow.send('node', { payload, device: 'printer' });
    const { reply } = await printer.requests.find(() => true);
    return { flow, nodes, reply, tallies: () => flow.logged().filter((line) => TALLY.test(line)) };
  }

  it('are counted in one line', async () => {
    const { flow, nodes, tallies } = await waitingAtSilentPrinter({ device: 'printer' });
    await flow.redeploy(nodes, 'full');
    assert.deepEqual(tallies(), [
      '3 messages ended while the flow was stopping: 2 not sent, 1 with unknown outcome, 0 finished. ' +
        'Their errors and results may have reached no other node.',
    ]);
    await flow.redeploy(nodes, 'full');
    assert.equal(tallies().length, 1);
  });

  it('are counted when the config node closes first', async () => {
    const { flow, nodes, reply, tallies } = await waitingAtSilentPrinter({ device: 'printer' });
    helper._RED.events.emit('flows:stopping', {});
    const closed = devices.all[0].close();
    await flow.caught.first(2);
    reply('<ack result="success"/>');
    await closed;
    await flow.redeploy(nodes, 'full');
    assert.match(tallies().join(), /^3 messages .* 2 not sent, 0 with unknown outcome, 1 finished\.[^,]*$/);
  });

  it('are counted by a node that outlives its device', async () => {
    const { flow, nodes, tallies } = await waitingAtSilentPrinter({ device: '' });
    await flow.redeploy([{ ...nodes[0], name: 'Renamed' }, nodes[1]]);
    assert.match(tallies().join(), /^3 messages .* 2 not sent, 1 with unknown outcome/);
  });

  it('are counted when they were still on the wire', async () => {
    const flow = await loadFlow([
      { id: 'printer', type: 'pxml-printer', simulate: true },
      { id: 'from', type: 'pxml-status', device: 'printer', wires: [['node']] },
      { id: 'node', type: 'pxml-status', device: 'printer', action: 'engine' },
    ]);
    helper.getNode('from').send({});
    await helper.getNode('node').close();
    assert.match(flow.logged().join('\n'), /1 message ended while the flow was stopping: 1 not sent/);
  });

  it('are logged by a real Node-RED, on a full deploy and on a shutdown', async function () {
    this.timeout(60_000);
    const placed = (id, type, next, more) => ({ id, type, z: 'tab', x: 0, y: 0, wires: [next], ...more });
    const labels = `
      node.send([Array.from({ length: 500 }, () => ({ payload: '^XA^FDa^FS^XZ' }))]);
      return { payload: JSON.parse('['.repeat(5000) + ']'.repeat(5000)) };`;
    const flows = [
      { id: 'tab', type: 'tab' },
      { id: 'printer', type: 'pxml-printer', simulate: true },
      placed('start', 'inject', ['fault'], { once: true, props: [] }),
      placed('fault', 'printer-simulator', ['labels'], { device: 'printer', action: 'fault' }),
      placed('labels', 'function', ['print'], { func: labels, outputs: 1 }),
      placed('print', 'pxml-print', [], { device: 'printer' }),
      placed('catch', 'catch', []),
    ];
    const userDir = temporaryFolder();
    fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flows));
    const log = new Inbox();
    const red = startNodeRed({ userDir, onOutput: (text) => text.split('\n').forEach(log.push) });
    owned({ close: () => red.stop('SIGKILL') });
    const url = await red.started;
    // The deeply nested message is the last, so all labels are waiting by then.
    const allWaiting = (nth) => log.find((line) => /No Catch node could be given/.test(line), nth);
    await allWaiting(1);
    const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': 'full' };
    await fetch(new URL('flows', url), { method: 'POST', headers, body: JSON.stringify(flows) });
    await allWaiting(2);
    await red.stop();
    const tallies = log.items.filter((line) => TALLY.test(line));
    assert.equal(tallies.length, 2);
    for (const line of tallies)
      assert.match(line, /\[warn\] \[pxml-print:print\] 500 messages .* 500 not sent/);
  });
});
