// A real Node-RED with a flow that ends in the meter, and devices in another process.
const { fork } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { startNodeRed } = require('../../scripts/node-red-process');
const { ordersOf } = require('../../test/support/orders');

async function withDevices(work) {
  const child = fork(path.join(__dirname, 'device.js'));
  try {
    return await work(ordersOf(child));
  } finally {
    child.kill();
  }
}

async function withNodeRed(flows, options, work) {
  const userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flows));
  // Node-RED takes credentials from a flow only in a deploy.
  const secrets = flows.flatMap(({ id, credentials }) => (credentials ? [[id, credentials]] : []));
  fs.writeFileSync(path.join(userDir, 'flows_cred.json'), JSON.stringify(Object.fromEntries(secrets)));
  const profile = process.env.PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${process.env.PROFILE}`] : [];
  const nodeRed = startNodeRed({ userDir, runtime: { flags: ['--expose-gc', ...profile] }, ...options });
  try {
    return await work({ url: await nodeRed.started, meter: ordersOf(nodeRed.child) });
  } finally {
    await nodeRed.stop();
    fs.rmSync(userDir, { recursive: true });
  }
}

/** `chainFor(port)` gives one device's nodes, which are wired in a row. Config nodes bring an id. */
function withRig(device, chainFor, work) {
  return withDevices(async (devices) => {
    const flows = [{ id: 'tab', type: 'tab', label: 'Benchmark' }];
    const place = (node, next) => ({ z: 'tab', x: 0, y: 0, wires: [[next]], ...node });
    const ports = await devices.listen(device);
    for (const port of ports) {
      const chain = chainFor(port).filter(({ id }) => !id);
      flows.push(...chainFor(port).filter(({ id }) => id));
      flows.push(
        ...chain.map((node, at) =>
          place({ ...node, id: `${port}-${at}` }, at + 1 < chain.length ? `${port}-${at + 1}` : 'meter'),
        ),
      );
    }
    flows.push(place({ id: 'meter', type: 'meter' }, `${ports[0]}-0`));
    return withNodeRed(flows, { settings: { nodesDir: path.join(__dirname, 'nodes') } }, (nodeRed) =>
      work({ ...nodeRed, devices }),
    );
  });
}

const quantile = (values, share) =>
  values.toSorted((first, second) => first - second)[Math.floor(share * (values.length - 1))];
const median = (values) => quantile(values, 0.5);

/** Runs the contenders in turn, so that a slow spell of the machine hits all of them. */
async function inTurns(rounds, contenders) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders)) results[name].push(await run());
  }
  return results;
}

function report(figure, text, isMet) {
  console.log(`${isMet === undefined ? '      ' : isMet ? 'met   ' : 'MISSED'} ${figure}: ${text}`);
}

module.exports = { withDevices, withNodeRed, withRig, quantile, median, inTurns, report };
