// Installs and builds whatever is out of date. It has no dependencies, since it runs on a fresh clone.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');

function fingerprint(inputs) {
  const hash = createHash('sha256');
  const add = (name) => {
    const file = path.join(root, name);
    if (fs.statSync(file).isDirectory()) fs.readdirSync(file).forEach((entry) => add(path.join(name, entry)));
    else hash.update(name).update(fs.readFileSync(file));
  };
  inputs.forEach(add);
  return hash.digest('hex');
}

function runIfChanged(stampFile, inputs, command) {
  const stamp = path.join(root, stampFile);
  const current = fingerprint(inputs);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === current) return;
  const { status } = spawnSync(command, { cwd: root, stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
  fs.writeFileSync(stamp, current);
}

runIfChanged('node_modules/.installed', ['package-lock.json'], 'npm ci --include=dev --ignore-scripts');
runIfChanged(
  'dist/.built',
  ['src', 'nodes', 'icons', 'scripts/build', 'package.json', 'package-lock.json', 'tsconfig.json'],
  'npm run --silent build',
);
