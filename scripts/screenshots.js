// `npm run screenshots`: the pictures in the docs, taken from the running demo and the browser tests' journeys.
const path = require('node:path');
const { openEditor } = require('../test/support/editor');
const journeys = require('../test/support/journeys');
const { openTablet } = require('../test/support/operator-page');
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
  await editor.page.setViewportSize({ width: 1440, height: 900 });
  await editor.page.evaluate(() => RED.sidebar.show('markline'));
  const { page, preview, row } = await openTablet(editor, { viewport: { width: 1180, height: 820 } });
  await preview({ order: '4713', article: 'Earl Grey', batch: 'L2048', count: 500 });
  await row('Now', 'Paper Out').waitFor();
  await editor.statusShown('on Spare printer');
  await editor.page.locator('.markline-sidebar').getByText('Load paper or labels').waitFor();
  await page.evaluate(() => document.scrollingElement.scrollTo(0, 0));
  await page.screenshot({ path: fileOf('operator') });
  await editor.page.screenshot({ path: fileOf('demo') });
}

const pool = (editor) =>
  journeys.serialRun(editor, async (name) =>
    (await editor.card('Serials')).screenshot({ path: fileOf(name) }),
  );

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
  await inEditor([], pool);
  await inEditor([], dialogs('coder', ['test-connection', 'label-fields']));
  await inEditor([], dialogs('receipt', ['receipt-preview']));
}

main();
