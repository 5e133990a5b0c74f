// Runs a real Node-RED with this checkout's nodes, for the demo, the screenshots and the tests.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { name: packageName } = require('../package.json');

const root = path.join(__dirname, '..');

const DASHBOARD = '@flowfuse/node-red-dashboard';

/** The examples whose names match, in order. A device that several of them have is there once. */
function demoFlows(names = /./) {
  const folder = path.join(root, 'examples');
  const nodes = fs
    .readdirSync(folder)
    .filter((file) => names.test(file))
    .sort()
    .flatMap((file) => JSON.parse(fs.readFileSync(path.join(folder, file), 'utf8')));
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}

/** Makes this checkout a package of the user directory. */
function linkPackage(userDir) {
  const link = path.join(userDir, 'node_modules', packageName);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.rmSync(link, { force: true });
  fs.symlinkSync(root, link, 'junction');
}

/** `code` may export further settings, such as functions. */
function writeSettings(userDir, settings, code = '') {
  const all = {
    uiHost: '127.0.0.1',
    flowFile: 'flows.json',
    flowFilePretty: true,
    telemetry: { enabled: false, updateNotification: false },
    ...settings,
    editorTheme: {
      tours: false,
      palette: { categories: ['Markline', 'subflows', 'common', 'function'] },
      ...settings.editorTheme,
    },
  };
  fs.writeFileSync(
    path.join(userDir, 'settings.js'),
    `${code}Object.assign(module.exports, ${JSON.stringify(all, null, 2)});\n`,
  );
}

/**
 * `started` resolves to the editor's address once the flows run. `runtime` is another Node.js and Node-RED than the
 * checkout's, and without `linked` the user directory keeps the packages that it has. The dashboard's nodes are loaded
 * only for `dashboard`, since they would add to every benchmark's memory.
 */
function startNodeRed(options) {
  const {
    userDir,
    port = 0,
    settings,
    onOutput = () => {},
    runtime = {},
    linked = true,
    dashboard,
  } = options;
  const { node = process.execPath, flags = [], red = require.resolve('node-red/red.js') } = runtime;
  if (linked) linkPackage(userDir);
  writeSettings(
    userDir,
    { uiPort: port, externalModules: { palette: { denyList: dashboard ? [] : [DASHBOARD] } }, ...settings },
    options.settingsCode,
  );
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
