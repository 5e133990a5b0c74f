// `npm start`: Node-RED on loopback, with the examples deployed. PORT and DEMO_FOLDER vary it.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { demoFlows, startNodeRed } = require('./node-red-process');

const userDir = process.env.DEMO_FOLDER ?? path.join(__dirname, '..', '.demo');
const port = Number(process.env.PORT || 1880);

/** Follows the examples until the user deploys a change, such as a real device's address. */
function installFlows() {
  const [flows, original] = ['flows.json', 'original-flows.json'].map((file) => path.join(userDir, file));
  const read = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined);
  if (read(flows) !== undefined && read(flows) !== read(original)) {
    console.log(`Keeping your changes to the demo. Delete ${userDir} to start afresh.`);
    return;
  }
  fs.mkdirSync(userDir, { recursive: true });
  for (const file of [flows, original]) fs.writeFileSync(file, JSON.stringify(demoFlows(), null, 2));
}

function openBrowser(url) {
  const opener = { darwin: 'open', win32: 'explorer' }[process.platform] ?? 'xdg-open';
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.log('No browser could be opened; use the address above.'))
    .unref();
}

if (!Number.isInteger(port) || port < 0 || port > 65535) {
  console.error(`PORT must be a port number; it is "${process.env.PORT}".`);
  process.exit(2);
}
installFlows();
const nodeRed = startNodeRed({
  userDir,
  port,
  dashboard: true,
  settings: { editorTheme: { page: { scripts: path.join(__dirname, 'demo-sidebar.js') } } },
  onOutput: (text) => process.stdout.write(text),
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => nodeRed.stop());
nodeRed.exited.then((code) => (process.exitCode = code ?? 0));
nodeRed.started.then(
  (url) => {
    console.log(`\nThe Markline demo is running at ${url}\nThe operator's page is at ${url}dashboard\n`);
    if (process.stdout.isTTY) openBrowser(url);
  },
  () =>
    console.error(`The demo did not start. If port ${port} is taken, choose another: PORT=1881 npm start`),
);
