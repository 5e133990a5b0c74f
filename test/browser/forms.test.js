const assert = require('node:assert/strict');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { freePort } = require('../support/scripted');
const { simulatedCoder, simulatedPrinter } = require('../support/simulated');

const placed = (nodes) => [
  { id: 'tab', type: 'tab', label: 'Line' },
  ...nodes.map((node, at) =>
    node.device === undefined ? node : { z: 'tab', x: 200, y: 60 * at, wires: [[]], ...node },
  ),
];

describe('forms', () => {
  let editor;
  const open = async (nodes, options) => (editor = owned(await openEditor(placed(nodes), options))).page;
  const test = async (text) => {
    await editor.page.getByRole('button', { name: 'Test connection' }).press('Enter');
    await editor.page.locator('.markline-report', { hasText: text }).waitFor();
  };
  afterEach(() => assert.deepEqual(editor.errors, []));

  it("test the dialog's address, over the printer's one connection while it is in use", async () => {
    const { simulator } = await simulatedPrinter();
    const page = await open([
      { id: 'printer', type: 'pxml-printer', host: '127.0.0.1', port: simulator.port },
      { id: 'events', type: 'pxml-event-in', device: 'printer' },
    ]);
    await editor.statusShown('connected: idle');
    await editor.edit('printer');
    simulator.raiseFault('Paper Jam');
    await test(/Connected: T8304.*Paper Jam.*Clear it at the printer/);
    await page.fill('#node-config-input-port', String(await freePort()));
    assert.equal(await page.innerText('.markline-report'), '');
    await test(/Failed.*refused the connection.*PXML is enabled/);
    await page.fill('#node-config-input-host', '${NO_SUCH_VARIABLE}');
    await test(/NO_SUCH_VARIABLE has no value/);
    assert.doesNotMatch(editor.log, /disconnected/);
  });

  it('need only a host and a cleared box for a device on the network', async () => {
    const { simulator } = await simulatedCoder();
    const page = await open([
      { id: 'coder', type: 'reapi-device', simulate: true },
      { id: 'job', type: 'reapi-job', device: 'coder', action: 'state' },
    ]);
    await editor.edit('coder');
    await page.uncheck('#node-config-input-simulate');
    await page.getByText('Enter a host, or tick Simulate').waitFor();
    await page.fill('#node-config-input-host', '127.0.0.1');
    await page.fill('#node-config-input-port', String(simulator.port));
    await test('Connected: REA JET HR');
    await editor.save();
    await editor.deploy();
    await editor.statusShown(/^connected: no job$/);
  });

  it("offer the device's files, tag types and label names", async () => {
    const { simulator } = await simulatedCoder();
    simulator.engine.load('demojob_2ph.job');
    const page = await open([
      { id: 'printer', type: 'pxml-printer', simulate: true },
      {
        id: 'coder',
        type: 'reapi-device',
        host: '127.0.0.1',
        port: simulator.port,
        ftpPort: simulator.ftpPort,
      },
      { id: 'storage', type: 'pxml-storage', device: 'printer', action: 'read' },
      {
        id: 'settings',
        type: 'pxml-settings',
        device: 'printer',
        action: 'set',
        args: { type: 'rfidSetting', values: '{"printerRetry": 3}' },
      },
      { id: 'content', type: 'reapi-label-content', device: 'coder', action: 'get' },
      { id: 'files', type: 'reapi-files', device: 'coder', action: 'read' },
    ]);
    const pick = async (id, choices) => {
      await editor.edit(id);
      for (const [field, choice] of Object.entries(choices))
        await page.getByLabel(`Pick from the device: ${field}`).selectOption(choice);
      await editor.save();
      return (await editor.saved(id)).args;
    };
    assert.deepEqual(await pick('storage', { 'File name': 'pallet.pgl' }), { name: 'pallet.pgl' });
    assert.deepEqual(await pick('files', { Path: 'jobs/demojob_1ph.job' }), { path: 'jobs/demojob_1ph.job' });
    assert.deepEqual(await pick('content', { Group: 'Top', Object: 'ean', Content: 'text_1' }), {
      group: 'Top',
      object: 'ean',
      content: 'text_1',
    });
    const { values } = await pick('settings', { 'Tag type': { index: 0 } });
    assert.deepEqual(Object.keys(values), ['printerRetry', 'tagName']);
  });

  it("work offline, show only the chosen action's fields, and say what is wrong", async () => {
    const mappings = [{ field: 'batch', type: 'flow', value: 'batch' }];
    const page = await open([
      { id: 'coder', type: 'reapi-device', host: '127.0.0.1', port: await freePort() },
      { id: 'job', type: 'reapi-job', device: 'coder', action: 'change' },
      { id: 'content', type: 'reapi-label-content', device: 'coder', action: 'set', mappings },
    ]);
    await editor.edit('job');
    await page.getByText(/type the name.*refused the connection/).waitFor();
    await page.fill('#markline-arg-filename', 'My Job');
    await page.getByText('Job file must consist of a-z').waitFor();
    await page.selectOption('#node-input-action', 'stop');
    assert.equal(await page.locator('#markline-arguments .form-row').count(), 0);
    await page.selectOption('#node-input-action', 'change');
    await editor.save();
    assert.equal((await editor.saved('job')).valid, false);

    await editor.edit('content');
    await page.getByLabel('Another field').fill('qr/text_2');
    await page.keyboard.press('Enter');
    await editor.save();
    assert.deepEqual((await editor.saved('content')).mappings, [
      ...mappings,
      { field: 'qr/text_2', type: 'msg', value: 'payload["qr/text_2"]' },
    ]);
  });

  it("turn a box into a variable and back, and keep a renamed pool's codes", async () => {
    const page = await open([{ id: 'pool', type: 'code-pool', name: 'Serials' }]);
    const toggleTest = () => page.locator('.markline-box').getByTitle('environment variable').click();
    await editor.edit('pool');
    await test('a new, empty ledger');
    await page.fill('#node-config-input-name', 'Line 2');
    await toggleTest();
    await page.getByLabel('Test pool').fill('${IS_TEST}');
    await editor.save();
    const { ledger, test: isTest } = await editor.saved('pool');
    assert.deepEqual([ledger, isTest], ['Serials', '${IS_TEST}']);
    await editor.edit('pool');
    await toggleTest();
    await page.getByLabel('Test pool').check();
    await editor.save();
    assert.equal((await editor.saved('pool')).test, true);
  });

  it('speak German, with their statuses and help', async () => {
    const page = await open(
      [
        { id: 'coder', type: 'reapi-device', simulate: true },
        { id: 'job', type: 'reapi-job', device: 'coder', action: 'change' },
      ],
      { browser: { locale: 'de-DE' } },
    );
    await editor.statusShown('verbunden: kein Job (simuliert)');
    await editor.edit('job');
    await page.getByLabel('Jobdatei', { exact: true }).fill('Mein Job');
    await page.getByText('Jobdatei muss aus a-z').waitFor();
    assert.match(await page.evaluate(() => RED.nodes.getNodeHelp('reapi-job')), /Den Druck starten/);
  });
});
