// `npm run screenshots`: the pictures in the docs, taken from the running demo.
const path = require('node:path');
const { openEditor } = require('../test/support/editor');
const { demoFlows } = require('./node-red-process');

async function main() {
  const editor = await openEditor(demoFlows(), { viewport: { width: 1440, height: 780 } });
  try {
    await editor.page.evaluate(() => RED.sidebar.show('debug'));
    await editor.statusShown('UTC');
    await editor.press('what came out?');
    await editor.press('run out of paper');
    await editor.statusShown('fault: Paper Out');
    await editor.page.locator('.red-ui-debug-msg', { hasText: 'PRINTEND' }).nth(1).waitFor();
    await editor.page
      .locator('.red-ui-debug-msg', { hasText: 'PRINTEND' })
      .last()
      .locator('.red-ui-debug-msg-object-handle')
      .first()
      .click();
    await editor.page.mouse.move(0, 0);
    await editor.page.screenshot({ path: path.join(__dirname, '../docs/images/demo.png') });
  } finally {
    await editor.close();
  }
}

main();
