// `npm run screenshots`: the pictures in the docs, taken from the running demo and the browser tests' journeys.
const path = require('node:path');
const { openEditor } = require('../test/support/editor');
const journeys = require('../test/support/journeys');
const { demoFlows } = require('./node-red-process');

const fileOf = (name) => path.join(__dirname, '../docs/images', `${name}.png`);

async function inEditor(flows, visit) {
  const editor = await openEditor(flows, { browser: { viewport: { width: 1440, height: 820 } } });
  try {
    await editor.page.addStyleTag({ content: '#red-ui-notifications { display: none }' });
    await visit(editor);
  } finally {
    await editor.close();
  }
}

async function demo(editor) {
  await editor.statusShown('UTC');
  await editor.press('what came out?');
  await editor.press('run out of paper');
  await (await editor.card('Label printer')).getByText('Paper Out').first().waitFor();
  await (await editor.card('Coder')).getByText('prints/min').waitFor();
  await editor.page.mouse.move(0, 0);
  await editor.page.screenshot({ path: fileOf('demo') });
}

async function labelDialog(editor) {
  const { page } = editor;
  await editor.edit(demoFlows(/Shipping/).find(({ type }) => type === 'pxml-print').id);
  await page.getByAltText('Preview of the label').waitFor();
  const { x, y, width } = await page.locator('.red-ui-tray').boundingBox();
  await page.screenshot({ path: fileOf('label-dialog'), clip: { x, y, width, height: 680 } });
}

const dialogs = (journey, wanted) => (editor) =>
  journeys[journey](editor, async (name) => {
    if (!wanted.includes(name)) return;
    const { x, y, width } = await editor.page.locator('.red-ui-tray').last().boundingBox();
    await editor.page.screenshot({ path: fileOf(name), clip: { x, y, width, height: 710 } });
  });

async function main() {
  await inEditor(demoFlows(), demo);
  await inEditor(demoFlows(/Shipping/), labelDialog);
  await inEditor([], dialogs('coder', ['test-connection', 'label-fields']));
  await inEditor([], dialogs('receipt', ['receipt-preview']));
}

main();
