const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { readCodes } = require('../support/read-codes');

const flowWith = (settings) => [
  { id: 'tab', type: 'tab', label: 'Labels' },
  { id: 'print', type: 'pxml-print', z: 'tab', x: 200, y: 100, wires: [[]], ...settings },
];

describe("a label node's dialog", () => {
  it('shows the label, or its fault, as the template and the sample are typed', async () => {
    const editor = owned(await openEditor(flowWith({})));
    const { page } = editor;
    const preview = page.locator('.markline-preview');
    await editor.edit('print');
    assert.equal(await page.inputValue('#node-input-action'), 'print');
    await page.click('#markline-template');
    await page.keyboard.insertText('^XA^FO40,20^A0N,30^FD{{name}}^FS^QZ^FO40,70^BEN,80^FD{{gtin}}^FS^XZ');
    await preview.getByText('No sample value for: name, gtin').waitFor();
    await preview.getByText('Not drawn: ^QZ').waitFor();
    await preview.getByText('Labels: 1. Fonts are approximate.').waitFor();

    const sample = page.getByLabel('Sample values');
    await sample.fill('{"gtin": "<b>"');
    await preview.getByText('The sample is not valid JSON').waitFor();
    await sample.fill('{"gtin": "<b>"}');
    await preview.getByText('must not contain "<"').waitFor();
    await sample.fill('{"gtin": "4006381333931", "name": "Müller"}');
    const picture = preview.locator('img[src*="M%C3%BCller"]');
    await picture.click();
    assert.deepEqual(await readCodes(await picture.screenshot()), ['4006381333931']);

    await page.click('#markline-template');
    await page.keyboard.press('Control+End');
    await page.keyboard.insertText('^XA^BEN^FDABC^FS^XZ');
    await preview.getByText('"ABC" becomes').waitFor();
    await page.keyboard.insertText('^{{command}}');
    await page.keyboard.press('Tab');
    await page.locator('#node-input-sample:focus').waitFor();
    await preview.getByText('would be a printer command').waitFor();
    await editor.save();
    const saved = await editor.saved('print');
    assert.match(saved.template, /^\^XA.*\^XZ\^\{\{command\}\}$/);
    assert.match(saved.sample, /Müller/);
    assert.deepEqual(editor.errors, []);
  });

  it('fits a small screen, offers examples, and shows a template file', async () => {
    const editor = owned(
      await openEditor(flowWith({}), { browser: { viewport: { width: 1024, height: 768 } } }),
    );
    const { page } = editor;
    fs.writeFileSync(path.join(editor.userDir, 'box.prn'), '^XA^FO9,9^FDfrom the file^FS^XZ');
    await editor.edit('print');
    const rightOf = (selector) => page.locator(selector).evaluate((box) => box.getBoundingClientRect().right);
    assert.ok((await rightOf('.markline-form')) < (await rightOf('#red-ui-workspace')));
    await page.getByLabel('Template file').fill('box.prn');
    await page.locator('.markline-preview img[src*="from%20the%20file"]').waitFor();
    await page.getByRole('button', { name: 'Insert a PGL example' }).click();
    await page.getByText('both a template and a template file').waitFor();
    await page.getByLabel('Template file').fill('');
    await page.locator('.markline-preview img[src*="Hello"]').waitFor();
    await page.locator('#markline-template').getByText('CREATE').waitFor();
    await page.click('#node-dialog-cancel');
    await page.waitForSelector('.red-ui-tray', { state: 'detached' });
    assert.ok(!(await editor.saved('print')).template);
    assert.deepEqual(editor.errors, []);
  });
});

describe("the sidebar's last label", () => {
  it('is the new one after a deploy, where the count begins again', async () => {
    const editor = owned(
      await openEditor([
        ...flowWith({ device: 'printer', template: '^XA^FO9,9^FDfirst^FS^XZ' }),
        { id: 'printer', type: 'pxml-printer', name: 'Labels', simulate: true },
        {
          id: 'once',
          type: 'inject',
          z: 'tab',
          props: [],
          repeat: '',
          once: true,
          onceDelay: 0.01,
          x: 90,
          y: 40,
          wires: [['print']],
        },
      ]),
    );
    const card = await editor.card('Labels');
    await card.locator('img[src*="first"]').waitFor();
    // The sidebar is not to see the moment without a print.
    await editor.page.evaluate(() => RED.sidebar.show('info'));
    await editor.page.evaluate(() => {
      RED.nodes.node('print').template = '^XA^FO9,9^FDsecond^FS^PQ1^XZ';
      RED.nodes.dirty(true);
    });
    await editor.deploy();
    const latest = async () => (await fetch(`${editor.url}markline/devices/printer/label`)).text();
    while (!(await latest()).includes('second'));
    await (await editor.card('Labels')).locator('img[src*="second"]').waitFor();
  });
});
