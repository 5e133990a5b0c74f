const assert = require('node:assert/strict');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');

const printer = (id) => ({ id, name: id, type: 'pxml-printer', simulate: true });
const TAB = { id: 'tab', type: 'tab', label: 'Line' };

describe("a node's dialog", () => {
  it('has the only device chosen, and none of two', async () => {
    const coders = ['a', 'b'].map((id) => ({ ...printer(id), type: 'reapi-device' }));
    const disabled = { ...printer('off'), d: true };
    const editor = owned(await openEditor([TAB, printer('only'), disabled, ...coders]));
    assert.equal((await editor.saved(await editor.drop('pxml-status', 500, 200))).device, 'only');
    assert.equal((await editor.saved(await editor.drop('reapi-job', 500, 300))).device, '');
  });

  it('keeps the device of a pasted node, also where it has none', async () => {
    const others = [
      { ...printer('off'), d: true },
      { id: 'pool', type: 'code-pool', test: true },
    ];
    const editor = owned(await openEditor([TAB, printer('only'), ...others]));
    const pasted = [
      ['pxml-print', 'device', ''],
      ['pxml-print', 'device', '${PRINTER}'],
      ['pxml-event-in', 'device', 'off'],
      ['wims-subunits', 'pxml', ''],
      ['code-ledger', 'pool', '${POOL}'],
    ];
    await editor.page.evaluate(
      (nodes) => void RED.view.importNodes(nodes, { touchImport: true }),
      pasted.map(([type, field, value], at) => ({
        id: `n${at}`,
        type,
        z: 'tab',
        x: 9,
        y: 9,
        [field]: value,
      })),
    );
    for (const [at, [, field, value]] of pasted.entries())
      assert.equal((await editor.saved(`n${at}`))[field], value);
  });

  it('sets the properties and a second output, and leaves an older node unchanged', async () => {
    const node = { id: 'node', type: 'pxml-print', z: 'tab', x: 200, y: 100, device: 'only', wires: [[]] };
    const editor = owned(await openEditor([TAB, printer('only'), node]));
    const { page } = editor;
    const ports = async () => {
      const {
        inputProperty = 'payload',
        outputProperty = 'payload',
        wires,
        valid,
      } = await editor.saved('node');
      return [inputProperty, outputProperty, wires.length, valid];
    };
    const type = (name, path) =>
      page.evaluate(([id, to]) => $(id).typedInput('value', to), [`#markline-${name}`, path]);
    await editor.edit('node');
    await editor.save();
    assert.deepEqual(await ports(), ['payload', 'payload', 1, true]);
    await editor.edit('node');
    await type('inputProperty', 'order.label');
    await type('outputProperty', 'a..b');
    await page.check('#markline-failure-output');
    await editor.save();
    assert.deepEqual(await ports(), ['order.label', 'a..b', 2, false]);
    assert.deepEqual(editor.errors, []);
  });
});
