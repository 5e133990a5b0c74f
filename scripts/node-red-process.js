// Runs a real Node-RED with this checkout's nodes, for the demo, the screenshots and the tests.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { name: packageName } = require('../package.json');

const root = path.join(__dirname, '..');

/** The examples whose names match, in order. Each is one tab. */
function demoFlows(names = /./) {
  const folder = path.join(root, 'examples');
  return fs
    .readdirSync(folder)
    .filter((file) => names.test(file))
    .sort()
    .flatMap((file) => JSON.parse(fs.readFileSync(path.join(folder, file), 'utf8')));
}

/** Makes this checkout a package of the user directory. */
function linkPackage(userDir) {
  const link = path.join(userDir, 'node_modules', packageName);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.rmSync(link, { force: true });
  fs.symlinkSync(root, link, 'junction');
}

function writeSettings(userDir, settings) {
  const all = {
    uiHost: '127.0.0.1',
    flowFile: 'flows.json',
    flowFilePretty: true,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { categories: ['Markline', 'subflows', 'common', 'function'] } },
    ...settings,
  };
  fs.writeFileSync(path.join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(all, null, 2)};\n`);
}

/**
 * `started` resolves to the editor's address once the flows run. `runtime` is another Node.js and Node-RED than the
 * checkout's, and without `linked` the user directory keeps the packages that it has.
 */
function startNodeRed({ userDir, port = 0, settings, onOutput = () => {}, runtime = {}, linked = true }) {
  const { node = process.execPath, flags = [], red = require.resolve('node-red/red.js') } = runtime;
  if (linked) linkPackage(userDir);
  writeSettings(userDir, { uiPort: port, ...settings });
  const child = spawn(node, [...flags, red, '--userDir', userDir], {
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const exited = new Promise((resolve) => child.on('close', resolve));
  const started = new Promise((resolve, reject) => {
    let startLog = '';
    const watch = (chunk) => {
      startLog += chunk;
      const url = /Server now running at (\S+)/.exec(startLog)?.[1];
      if (!url || !startLog.includes('Started flows')) return;
      child.stdout.off('data', watch);
      resolve(url);
    };
    child.stdout.on('data', watch);
    exited.then(() => reject(new Error(`Node-RED ended before it was ready:\n${startLog}`)));
  });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', onOutput);
  const stop = (signal = 'SIGINT') => {
    child.kill(signal);
    return exited;
  };
  return { child, started, exited, stop };
}

module.exports = { demoFlows, startNodeRed };
