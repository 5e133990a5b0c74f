const assert = require('node:assert/strict');
const { listNodes } = require('../../scripts/build/nodes');
const { demoFlows } = require('../../scripts/node-red-process');
const { openEditor } = require('../support/editor');
const { simulatedCoder } = require('../support/simulated');

describe('the demo, in the editor', () => {
  const flows = demoFlows();
  const idOf = (type) => flows.find((node) => node.type === type).id;
  let editor;

  before(async () => (editor = await openEditor(flows)));
  after(() => editor?.close());
  afterEach(() => assert.deepEqual(editor.errors, []));

  it('prints, and runs out of paper at the press of a button', async () => {
    for (const text of ['connected: running (simulated)', 'UTC', 'shipping.pgl', 'idle: No Fault'])
      await editor.statusShown(text);
    await editor.press('what came out?');
    await editor.statusShown('batch L2048');
    await editor.press('run out of paper');
    await editor.statusShown('fault: Paper Out');
  });

  it('prints an RFID label, and hands a bad one to Catch', async () => {
    await editor.showTab('RFID label');
    await editor.statusShown('3034257BF400B78000000001');
    await editor.press('bad tag');
    await editor.statusShown('grade A, voided 1');
    await editor.press('bad barcode');
    await editor.statusShown('PRINT_FAILED: Symbol Contrast');
    await editor.press('no paper');
    await editor.statusShown('waiting: Paper Out');
    await editor.showTab('Simulated line');
  });

  for (const { description } of listNodes()) {
    it(`${description.type} has help, and its dialog keeps every value`, async () => {
      const { type } = description;
      const before = await editor.saved(idOf(type));
      await editor.edit(idOf(type));
      assert.doesNotMatch(await editor.page.innerText('.markline-form'), /\b(field|label|action|event)\.\w/);
      await editor.save();
      const after = await editor.saved(idOf(type));
      // A flow saved before a field existed gains that field's default.
      const kept = Object.entries(before).filter(([, value]) => value !== undefined);
      assert.deepEqual(after, { ...after, ...Object.fromEntries(kept), valid: true });
      assert.match(await editor.page.evaluate((name) => RED.nodes.getNodeHelp(name), type), /<h3>Details/);
    });
  }

  it("shows the chosen action's fields, and says what is wrong", async () => {
    const { page } = editor;
    await editor.edit(idOf('reapi-job'));
    await page.fill('#markline-arg-filename', 'My Job');
    await page.getByText('Job file must consist of a-z').waitFor();
    await page.selectOption('#node-input-action', 'stop');
    assert.equal(await page.locator('#markline-arguments .form-row').count(), 0);
    await page.selectOption('#node-input-action', 'change');
    await editor.save();
    assert.equal((await editor.saved(idOf('reapi-job'))).valid, false);
    await editor.edit(idOf('reapi-job'));
    await page.fill('#markline-arg-filename', 'demojob_2ph.job');
    await editor.save();
    assert.equal((await editor.saved(idOf('reapi-job'))).valid, true);
  });

  it('needs only a host and a cleared box for a device on the network', async () => {
    const { page } = editor;
    const { simulator } = await simulatedCoder({ rate: 600 });
    const printed = new Promise((resolve) => (simulator.onPrint = resolve));
    await editor.edit(idOf('reapi-device'));
    await page.uncheck('#node-config-input-simulate');
    await page.getByText('Enter a host, or tick Simulate').waitFor();
    await page.fill('#node-config-input-host', '127.0.0.1');
    await page.fill('#node-config-input-port', String(simulator.port));
    await editor.save();
    await editor.deploy();
    assert.equal((await printed).objects['Front/batch'], 'L2048');
    await editor.statusShown(/^connected: running$/);
  });
});
