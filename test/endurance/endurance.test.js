const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const { startNodeRed } = require('../../scripts/node-red-process');
const { owned, temporaryFolder } = require('../support/hooks');
const { ordersOf } = require('../support/orders');
const { faultyProxy } = require('../support/proxy');
const { simulatedCoder, simulatedPrinter, simulatedTill } = require('../support/simulated');

const MAX_HEAP_GROWTH = 3e6;

/** Each answer shows whose it is: by the ticket in it, or by differing from its neighbour's. */
const SENDERS = [
  { id: 'pxml-status', payload: { type: 'RFID' }, expected: 'tagWriteCount' },
  { id: 'pxml-settings', payload: { type: 'pglErrorReport' }, expected: 'pglErrorReport' },
  { id: 'reapi-command', payload: { directory: 'jobs' }, expected: 'demojob_1ph.job' },
  { id: 'reapi-command', payload: { directory: 'labels' }, expected: '.xml' },
  { id: 'epos-device', payload: {}, expected: 'location' },
];
const OCCASIONAL = [
  { id: 'pxml-print', payload: '^XA^RFW,A^FDTICKET^FS^BC^FDnTICKETn^FS^XZ', expected: '"labels":1' },
  { id: 'epos-print', payload: 'TICKET', expected: 'jobId' },
  { id: 'wims-subunits', payload: {}, expected: '"state"' },
  { id: 'code-ledger', payload: {}, expected: '"free"' },
];

async function startLine() {
  const [printer, coder, till] = await Promise.all([
    simulatedPrinter(),
    simulatedCoder({ rate: 600 }),
    simulatedTill(),
  ]);
  coder.simulator.engine.load('demojob_1ph.job');
  coder.simulator.engine.start();
  const proxies = await Promise.all(
    [printer, coder, till].map(({ simulator }) => faultyProxy(simulator.port)),
  );
  const address = (at) => ({ host: '127.0.0.1', port: proxies[at].port });
  const flowsOf = (round) => [
    { id: 'tab', type: 'tab', label: 'Line' },
    // Another name makes a deploy of the changed nodes restart these, and all their users.
    ...[
      { id: 'printer', type: 'pxml-printer', ...address(0), printPort: printer.simulator.printPort },
      { id: 'coder', type: 'reapi-device', ...address(1) },
      { id: 'till', type: 'epos-printer', ...address(2) },
      { id: 'office', type: 'snmp-printer', simulate: true },
      { id: 'zebra', type: 'zebra-printer', simulate: true, heartbeat: 50 },
      { id: 'inner', type: 'reapi-device', simulate: true },
      { id: 'pool', type: 'code-pool', ledger: 'codes' },
      { id: 'camera', type: 'code-reader', simulate: true, heartbeatText: 'HB', silence: 5000 },
    ].map((config, at) => ({ ...config, name: `Device ${at}.${(round >> (at % 3)) % 2}` })),
    ...[
      { type: 'pxml-status', device: 'printer', action: 'statistics' },
      { type: 'pxml-settings', device: 'printer', action: 'get' },
      { type: 'pxml-print', device: 'printer' },
      { type: 'pxml-event-in', device: 'printer' },
      { type: 'reapi-command', device: 'coder', action: 'LISTDIRECTORY' },
      { type: 'reapi-event-in', device: 'coder' },
      { type: 'reapi-job', device: 'inner' },
      { type: 'epos-device', device: 'till', action: 'adminInfo' },
      { type: 'epos-print', device: 'till' },
      { type: 'epos-event-in', device: 'till' },
      { type: 'wims-subunits', snmp: 'office', interval: 50 },
      { type: 'zebra-print', device: 'zebra' },
      { type: 'reader-event-in', device: 'camera' },
      { type: 'code-verify', pool: 'pool' },
      { type: 'code-ledger', pool: 'pool', action: 'counts' },
    ].map((node) => ({ id: node.type, z: 'tab', x: 0, y: 0, wires: [[]], ...node })),
  ];

  const userDir = temporaryFolder();
  fs.writeFileSync(`${userDir}/flows.json`, '[]');
  const line = { proxies, printer: printer.simulator, trouble: [] };
  const nodeRed = startNodeRed({
    userDir,
    runtime: { flags: ['--expose-gc'] },
    settings: { nodesDir: `${__dirname}/nodes` },
    onOutput: (text) =>
      line.trouble.push(...(text.match(/.*(Uncaught|Warning:|TypeError|timed out|Error stopping).*/g) ?? [])),
  });
  owned({ close: () => nodeRed.stop() });
  const url = await nodeRed.started;
  const post = (flows, type) =>
    new Promise((resolve, reject) => {
      const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': type };
      const request = http.request(`${url}flows`, { method: 'POST', agent: false, headers }, (response) =>
        response.resume().on('end', resolve),
      );
      request.on('error', reject).end(JSON.stringify(flows));
    });
  const driver = ordersOf(nodeRed.child);
  return Object.assign(line, {
    driver,
    deploy: (round) => post(flowsOf(round), round % 3 === 0 ? 'full' : 'nodes'),
    /** With no flow deployed. A socket or timer that stays makes this time out. */
    async levelAtRest(resources) {
      await post([], 'full');
      for (;;) {
        const level = await driver.level();
        if (!resources || level.resources.length <= resources.length) return level;
      }
    },
  });
}

/** `work(size)` runs once to warm Node-RED up, and then in earnest. */
async function endure(line, work, warmUp, size) {
  const { resources } = await line.driver.level();
  await work(warmUp);
  const before = await line.levelAtRest(resources);
  const { sent, outcomes, wrong } = await work(size);
  const after = await line.levelAtRest(resources);
  console.log(
    `      ${sent} messages: ${JSON.stringify(outcomes)}; heap ${((after.heap - before.heap) / 1e6).toFixed(1)} MB more`,
  );
  assert.deepEqual([wrong, line.trouble], [[], []]);
  assert.equal(
    Object.values(outcomes).reduce((sum, count) => sum + count),
    sent,
  );
  assert.deepEqual(
    Object.keys(outcomes).sort(),
    ['NOT_SENT', 'OUTCOME_UNKNOWN', 'ok'].filter((code) => outcomes[code]),
  );
  assert.ok(after.heap - before.heap < MAX_HEAP_GROWTH);
  const serials = line.printer.printed.map(({ barcodes }) => barcodes[0].data);
  assert.ok(
    serials.length > 0 && new Set(serials).size === serials.length,
    'a label was printed twice, or none',
  );
}

describe('in real Node-RED', () => {
  it('500 redeploys under load end every message once, and leave nothing behind', async () => {
    const line = await startLine();
    const redeploy = async (rounds) => {
      await line.driver.start({ senders: [...SENDERS, ...SENDERS, ...OCCASIONAL] });
      for (let round = 0; round < rounds; round++) {
        await line.deploy(round);
        // The others come in the middle of the handshakes.
        if (round % 4 !== 0) await line.driver.succeeded({ count: 30 });
      }
      return line.driver.finish({ now: true });
    };
    await endure(line, redeploy, 60, Number(process.env.REDEPLOYS ?? 500));
  });

  it('a million messages, with a reset every 20,000 chunks, each get their own answer', async () => {
    const line = await startLine();
    let chunks = 0;
    for (const proxy of line.proxies) proxy.meddle = (_, link) => ++chunks % 20_000 === 0 && link.reset();
    const soak = async (count) => {
      await line.deploy(0);
      await line.driver.start({ senders: [...Array(20).fill(SENDERS).flat(), ...OCCASIONAL], count });
      return line.driver.finish({});
    };
    await endure(line, soak, 30_000, Number(process.env.MESSAGES ?? 1_000_000));
  });
});
