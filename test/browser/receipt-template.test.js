const assert = require('node:assert/strict');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { readCodes } = require('../support/read-codes');

const TEMPLATE = `[
  {"row": ["{{name}}", "{{price}}"]},
  {"barcode": "{{order}}", "height": 60}
]`;
const SAMPLE = '{"name": "Tea", "order": "4711"}';

describe("a receipt's template in the editor", () => {
  it('is previewed with its sample, shows its faults, and prints the values of a message', async () => {
    const place = { z: 'tab', y: 100 };
    const editor = owned(
      await openEditor([
        { id: 'tab', type: 'tab', label: 'Shop' },
        { id: 'till', type: 'epos-printer', name: 'Till', simulate: true },
        {
          ...place,
          id: 'sale',
          type: 'inject',
          name: 'sale',
          props: [{ p: 'payload' }],
          payload: '{"name": "Coffee", "price": "3.10", "order": "{A12"}',
          payloadType: 'json',
          repeat: '',
          x: 150,
          wires: [['print']],
        },
        { ...place, id: 'print', type: 'epos-print', device: 'till', x: 350, wires: [[]] },
      ]),
    );
    const { page } = editor;
    const codesIn = async (image) =>
      readCodes(Buffer.from((await image.getAttribute('src')).split(',')[1], 'base64'));
    const preview = page.getByAltText('Preview of the receipt');
    const fault = (text) => page.locator('.markline-preview .markline-fail', { hasText: text }).waitFor();
    const template = {
      async fill(text) {
        await page.click('#markline-receipt-template');
        await page.keyboard.press('Control+A');
        // As a paste, which the editor does not indent.
        await page.evaluate(
          (pasted) => monaco.editor.getEditors().at(-1).trigger('test', 'paste', { text: pasted }),
          text,
        );
      },
    };
    const sample = page.getByLabel('Sample values');

    await editor.edit('print');
    assert.equal(await sample.isVisible(), false);
    await template.fill('Hello {{name}');
    await fault('not of the form {{field}}');
    await template.fill(TEMPLATE);
    assert.deepEqual(await codesIn(preview), []);
    await sample.fill('{"name"');
    await fault('not valid JSON');
    await sample.fill(SAMPLE);
    assert.deepEqual(await codesIn(preview), ['4711']);
    if (process.env.RECEIPTS) await page.screenshot({ path: `${process.env.RECEIPTS}/template.png` });
    await editor.save();

    const saved = await editor.saved('print');
    assert.deepEqual([saved.args, saved.sample, saved.valid], [{ template: TEMPLATE }, SAMPLE, true]);
    await editor.edit('print');
    assert.deepEqual(await codesIn(preview), ['4711']);
    await editor.save();

    await editor.deploy();
    await editor.press('sale');
    await editor.statusShown('printed');
    assert.deepEqual(await codesIn((await editor.card('Till')).getByAltText('Last receipt')), ['{A12']);
    assert.deepEqual(editor.errors, []);
  });
});
