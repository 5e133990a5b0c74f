const assert = require('node:assert/strict');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');

const printer = (id, type = 'pxml-printer') => ({ id, name: id, type, simulate: true });
const flowWith = (printers, ...configs) => [
  { id: 'tab', type: 'tab', label: 'Line' },
  { id: 'queue', type: 'print-queue', name: 'Dock', printers },
  {
    id: 'job',
    type: 'print-job',
    z: 'tab',
    x: 200,
    y: 100,
    wires: [[]],
    queue: 'queue',
    action: 'add',
    template: 'Tea {{n}}',
  },
  ...configs,
];

describe("a queue's dialog", () => {
  it('adds, makes, orders and removes printers, which then count as used and are exported', async () => {
    const editor = owned(await openEditor(flowWith(['one'], printer('one'), printer('two'))));
    const { page } = editor;
    const users = (id) => page.evaluate((one) => RED.nodes.node(one).users.length, id);
    assert.deepEqual([await users('one'), await users('two')], [1, 0]);
    await editor.edit('queue');
    await page.selectOption('#markline-add-printer', 'two');
    await page.selectOption('#markline-add-printer', { label: 'New zebra-printer…' });
    await page.waitForSelector('#node-config-input-simulate');
    await editor.opened('node-config-input');
    await page.fill('#node-config-input-name', 'three');
    await page.check('#node-config-input-simulate');
    await page.locator('#node-config-dialog-ok').last().click();
    await page.getByLabel('Printer 3').waitFor();
    await editor.opened('node-config-input');
    await page.getByLabel('Prefer it to the one above').last().click();
    await page.getByLabel('Take it off the list').first().click();
    await editor.save();
    const { printers, valid } = await editor.saved('queue');
    assert.deepEqual([(await editor.saved(printers[0])).name, printers[1], valid], ['three', 'two', true]);
    assert.deepEqual([await users('one'), await users('two')], [0, 1]);
    const exported = await page.evaluate(() => RED.nodes.createExportableNodeSet([RED.nodes.node('job')]));
    assert.deepEqual(exported.flatMap(({ name }) => name || []).sort(), ['Dock', 'three', 'two']);
    assert.deepEqual(editor.errors, []);
  });

  it('keeps its jobs under the old name when it is renamed', async () => {
    const editor = owned(await openEditor(flowWith(['one'], printer('one'))));
    await editor.edit('queue');
    await editor.page.fill('#node-config-input-name', 'Gate');
    await editor.save();
    assert.equal((await editor.saved('queue')).storedAs, 'Dock');
  });

  it('gives a copy jobs of its own when it is renamed', async () => {
    const copy = { id: 'copy', type: 'print-queue', name: 'Dock', printers: ['one'] };
    const editor = owned(await openEditor(flowWith(['one'], printer('one'), copy)));
    await editor.edit('copy');
    await editor.page.fill('#node-config-input-name', 'Gate');
    await editor.save();
    assert.equal((await editor.saved('copy')).storedAs, '');
  });

  it("lets a job's dialog draw a receipt for a receipt printer", async () => {
    const editor = owned(await openEditor(flowWith(['till'], printer('till', 'epos-printer'))));
    await editor.edit('job');
    await editor.page.locator('.markline-preview img[src^="data:image/png"]').waitFor();
    assert.deepEqual(editor.errors, []);
  });
});
