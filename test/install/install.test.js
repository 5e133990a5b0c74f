// The package as users get it, in empty user directories outside the checkout.
const assert = require('node:assert/strict');
const { execFile, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const { startNodeRed } = require('../../scripts/node-red-process');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const journeys = require('../support/journeys');
const { simulatedCoder } = require('../support/simulated');

const root = path.join(__dirname, '../..');

/** One request runs a node of each family, and with them every library that is loaded on first use. */
const FLOWS = [
  { id: 'tab', type: 'tab', label: 'Check' },
  { id: 'printer', type: 'pxml-printer', simulate: true },
  { id: 'coder', type: 'reapi-device', simulate: true },
  { id: 'till', type: 'epos-printer', simulate: true, transport: 'https' },
  { id: 'office', type: 'snmp-printer', simulate: true },
  { id: 'zebra', type: 'zebra-printer', simulate: true, transport: 'tls' },
  { id: 'pool', type: 'code-pool' },
  ...[
    [{ type: 'pxml-print', device: 'printer', template: '^XA^FDHello^FS^XZ' }, '"labels":1'],
    [
      { type: 'reapi-job', device: 'coder', action: 'change', args: { filename: 'demojob_1ph.job' } },
      '"running":true',
    ],
    [{ type: 'zebra-print', device: 'zebra', template: '^XA^FDHello^FS^XZ' }, '"evidence":"counter"'],
    [{ type: 'reapi-files', device: 'coder', action: 'list' }, '"jobs"'],
    [{ type: 'epos-print', device: 'till' }, '"printFinished":true', [{ qr: 'Hello' }]],
    [{ type: 'printer-simulator', device: 'till', action: 'receipt' }, 'PNG'],
    [{ type: 'wims-subunits', snmp: 'office' }, '"state":"ok"'],
    [{ type: 'code-ledger', pool: 'pool', action: 'import' }, '"added":2', ['A1', 'A2']],
  ].flatMap(([node, expected, payload = {}]) =>
    [
      { id: `${node.type}-in`, type: 'http in', url: `/${node.type}`, method: 'post', wires: [[node.type]] },
      { id: node.type, ...node, check: { expected, payload }, wires: [['answer']] },
    ].map((placed) => ({ z: 'tab', x: 0, y: 0, ...placed })),
  ),
  { id: 'failed', type: 'catch', z: 'tab', x: 0, y: 0, wires: [['answer']] },
  { id: 'answer', type: 'http response', z: 'tab', x: 0, y: 0, wires: [] },
];

describe('installing', () => {
  const runtimes = { 'Node-RED 4.1': { node: process.execPath } };
  let folder, packed;

  function run(cwd, command, args, node = process.execPath) {
    const env = { ...process.env, PATH: [path.dirname(node), process.env.PATH].join(path.delimiter) };
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  }

  function install(name, packages, node) {
    const target = path.join(folder, name);
    fs.mkdirSync(target);
    fs.writeFileSync(path.join(target, 'package.json'), '{"private": true}');
    run(target, 'npm', ['install', '--omit=dev', '--no-audit', '--no-fund', ...packages], node);
    return target;
  }

  before(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
    [packed] = JSON.parse(
      run(root, 'npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder]),
    );
    const node = path.join(install('node-22', ['node@22']), 'node_modules/node/bin/node');
    runtimes['Node-RED 5'] = {
      node,
      red: path.join(install('node-red-5', ['node-red@5'], node), 'node_modules/node-red/red.js'),
    };
  });
  after(() => fs.rmSync(folder, { recursive: true, force: true }));

  it('the tarball holds only what users need', () => {
    const needed =
      /^(dist\/(src\/.*\.(js|d\.ts)|nodes\/.*\.js|palette\/.*)|resources\/.*|examples\/.*|device-scripts\/.*|package\.json|README\.md|LICENSE)$/;
    assert.deepEqual(
      packed.files.map((file) => file.path).filter((file) => !needed.test(file)),
      [],
    );
  });

  for (const [name, versions] of [
    ['Node-RED 4.1', /Node-RED version: v4\.1[^]*Node\.js +version: v2\d/],
    ['Node-RED 5', /Node-RED version: v5\.[^]*Node\.js +version: v22\./],
  ]) {
    for (const source of ['tarball', 'git URL']) {
      it(`the ${source} prints on ${name}`, async () => {
        const runtime = runtimes[name];
        const from = source === 'tarball' ? path.join(folder, packed.filename) : `git+${pathToFileURL(root)}`;
        const userDir = install(`${name} ${source}`, [from], runtime.node);
        fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(FLOWS));
        let log = '';
        const nodeRed = startNodeRed({ userDir, runtime, linked: false, onOutput: (text) => (log += text) });
        owned({ close: () => nodeRed.stop() });
        const url = await nodeRed.started;
        for (const { type, check } of FLOWS.filter((node) => node.check)) {
          const request = {
            method: 'POST',
            headers: { 'Content-Type': 'application/json' },
            body: JSON.stringify(check.payload),
          };
          const answer = await (await fetch(url + type, request)).text();
          assert.ok(answer.includes(check.expected), `${type} gave ${answer}\n${log}`);
        }
        assert.match(log, versions);
        const { port } = (await simulatedCoder()).simulator;
        const probe = [
          path.join(userDir, 'node_modules/.bin/markline'),
          'probe',
          'reapi',
          '127.0.0.1',
          '--port',
          port,
        ];
        assert.match((await promisify(execFile)(runtime.node, probe)).stdout, /PASS +device +REA JET HR/);
      });
    }
  }

  it('the editor works on Node-RED 5', async () => {
    const runtime = runtimes['Node-RED 5'];
    const userDir = install('editor', [path.join(folder, packed.filename)], runtime.node);
    const editor = owned(await openEditor([], { userDir, runtime, linked: false }));
    await journeys.receipt(editor, () => {});
    assert.deepEqual(editor.errors, []);
  });

  it('a program type-checks against the library, and runs', () => {
    const project = install('program', [path.join(folder, packed.filename), '@types/node@20']);
    fs.copyFileSync(path.join(__dirname, 'program.ts.txt'), path.join(project, 'program.ts'));
    const flags = ['--strict', '--module', 'node20', '--target', 'es2023', '--types', 'node'];
    run(project, process.execPath, [require.resolve('typescript/bin/tsc'), ...flags, 'program.ts']);
    assert.equal(run(project, process.execPath, ['program.js']), '1 ok NOT_SENT\n');
  });
});
