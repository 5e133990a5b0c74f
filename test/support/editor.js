// A real Node-RED with its editor open in Chromium.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { chromium } = require('playwright-core');
const { startNodeRed } = require('../../scripts/node-red-process');

function findChromium() {
  const candidates = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) =>
      ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
    );
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error('Chromium was not found. Install it, or set CHROMIUM to its path.');
  return found;
}

async function openEditor(flows, { viewport = { width: 1440, height: 900 }, settings } = {}) {
  const userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flows));
  const editor = { log: '', errors: [] };
  const nodeRed = startNodeRed({
    userDir,
    port: 0,
    // Without a catalogue the editor asks no other host for one.
    settings: {
      editorTheme: { tours: false, palette: { catalogues: [], categories: ['Markline'] } },
      ...settings,
    },
    onOutput: (text) => (editor.log += text),
  });
  let browser;
  editor.close = async () => {
    await browser?.close();
    await nodeRed.stop();
    fs.rmSync(userDir, { recursive: true, force: true });
  };
  try {
    editor.url = await nodeRed.started;
    browser = await chromium.launch({ executablePath: findChromium() });
    editor.page = await browser.newPage({ viewport });
    editor.page.on('pageerror', (error) => editor.errors.push(error.message));
    editor.page.on('console', (message) => message.type() === 'error' && editor.errors.push(message.text()));
    await editor.page.goto(editor.url);
    await editor.page.waitForSelector('.red-ui-flow-node-group');
    await editor.page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  } catch (error) {
    await editor.close();
    throw error;
  }
  return Object.assign(editor, helpersFor(editor.page));
}

function helpersFor(page) {
  const nodeNamed = (name) =>
    page
      .locator('.red-ui-flow-node-group', { has: page.locator('.red-ui-flow-node-label', { hasText: name }) })
      .first();
  const trayOpened = () =>
    page.waitForFunction(() => {
      const tray = $('.red-ui-tray').last();
      return tray.find('.markline-form').length > 0 && tray.css('right') === '0px';
    });
  return {
    press: (name) => nodeNamed(name).locator('.red-ui-flow-node-button-button').click(),
    statusShown: (text) =>
      page.locator('.red-ui-flow-node-status-label', { hasText: text }).first().waitFor(),
    showTab: (label) =>
      page.evaluate(
        (name) => RED.nodes.eachWorkspace((tab) => tab.label === name && RED.workspaces.show(tab.id)),
        label,
      ),
    async edit(id) {
      await page.evaluate((nodeId) => {
        const node = RED.nodes.node(nodeId);
        if (node._def.category === 'config') RED.editor.editConfig('', node.type, node.id);
        else RED.editor.edit(node);
      }, id);
      await trayOpened();
    },
    async save() {
      await page.locator('#node-dialog-ok, #node-config-dialog-ok').last().click();
      await page.waitForSelector('.red-ui-tray', { state: 'detached' });
      await page.waitForSelector('#red-ui-editor-shade', { state: 'hidden' });
    },
    saved: (id) =>
      page.evaluate(
        (nodeId) => ({
          ...RED.nodes.convertNode(RED.nodes.node(nodeId)),
          valid: RED.nodes.node(nodeId).valid,
        }),
        id,
      ),
    async deploy() {
      await page.click('#red-ui-header-button-deploy');
      await page.getByText('Successfully deployed').waitFor();
    },
  };
}

module.exports = { openEditor };
