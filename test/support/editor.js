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

/** `browser` holds Playwright's page options, and `logIn` runs once the page has loaded. */
async function openEditor(flows, { browser: pageOptions, settings, logIn, ...nodeRedOptions } = {}) {
  const { userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-')) } = nodeRedOptions;
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flows));
  const editor = { log: '', errors: [], userDir };
  const nodeRed = startNodeRed({
    dashboard: flows.some(({ type }) => type === 'ui-base'),
    ...nodeRedOptions,
    userDir,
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
    if (!nodeRedOptions.userDir) fs.rmSync(userDir, { recursive: true, force: true });
  };
  try {
    editor.url = await nodeRed.started;
    browser = await chromium.launch({ executablePath: findChromium() });
    const page = (editor.page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      ...pageOptions,
    }));
    page.setDefaultTimeout(Number(process.env.BROWSER_TIMEOUT ?? 30_000));
    page.on('pageerror', (error) => editor.errors.push(error.message));
    page.on('console', (message) => {
      // Node-RED catches what a dialog throws, and only logs it.
      if (message.type() === 'error' || /^onedit/.test(message.text())) editor.errors.push(message.text());
    });
    await page.goto(editor.url);
    await logIn?.(page);
    await page.waitForSelector('.red-ui-palette-node');
    await page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  } catch (error) {
    await editor.close();
    throw error;
  }
  return Object.assign(editor, canvasHelpers(editor.page), dialogHelpers(editor.page));
}

function canvasHelpers(page) {
  const nodeNamed = (name) =>
    page
      .locator('.red-ui-flow-node-group', { has: page.locator('.red-ui-flow-node-label', { hasText: name }) })
      .first();
  const centreOf = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 6 });
    await page.mouse.up();
  };
  const pressable = (name) =>
    page.locator('.red-ui-flow-node-group:has(.red-ui-flow-node-button)', {
      has: page.locator('.red-ui-flow-node-label', { hasText: name }),
    });
  return {
    press: (name) => pressable(name).first().locator('.red-ui-flow-node-button-button').click(),
    statusShown: (text) =>
      page.locator('.red-ui-flow-node-status-label', { hasText: text }).first().waitFor(),
    showTab: (label) =>
      page.evaluate(
        (name) => RED.nodes.eachWorkspace((tab) => void (tab.label === name && RED.workspaces.show(tab.id))),
        label,
      ),
    /** Drags a node from the palette to a place on the canvas, and resolves to its id. */
    async drop(type, x, y) {
      const source = page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`);
      await source.scrollIntoViewIfNeeded();
      await drag(await centreOf(source), [x, y]);
      return page.evaluate(() => RED.view.selection().nodes[0].id);
    },
    async wire(from, to) {
      const port = (id, side) =>
        centreOf(page.locator(`[id="${id}"] .red-ui-flow-port-${side} .red-ui-flow-port`));
      await drag(await port(from, 'output'), await port(to, 'input'));
    },
    doubleClick: (name) => nodeNamed(name).dblclick(),
    async deploy() {
      const deployed = page.waitForResponse(
        (response) => response.url().endsWith('/flows') && response.request().method() === 'POST',
      );
      await page.click('#red-ui-header-button-deploy');
      await deployed;
      await page.waitForSelector('#red-ui-header-shade', { state: 'hidden' });
    },
    /** A device's card in the Printers sidebar, with its details open. */
    async card(name) {
      await page.evaluate(() => RED.sidebar.show('markline'));
      const card = page.locator('.markline-sidebar').getByRole('region', { name, exact: true });
      await card.waitFor();
      for (const title of await card.locator('[aria-expanded="false"]').all()) await title.click();
      return card;
    },
  };
}

function dialogHelpers(page) {
  /** Waits until a tray with this form has slid in. */
  const opened = (prefix = 'node-input') =>
    page.waitForFunction((id) => {
      const tray = $(id).closest('.red-ui-tray');
      return tray.length > 0 && tray.css('right') === '0px';
    }, `#${prefix}-name`);
  return {
    opened,
    async edit(id) {
      const isConfig = await page.evaluate((nodeId) => {
        const node = RED.nodes.node(nodeId);
        if (node.z) RED.workspaces.show(node.z);
        if (node._def.category === 'config') RED.editor.editConfig('', node.type, node.id);
        else RED.editor.edit(node);
        return node._def.category === 'config';
      }, id);
      await opened(isConfig ? 'node-config-input' : 'node-input');
    },
    /** Opens the dialog of a new config node from the node's, and returns there once `fill` has run. `field` may be what opens it. */
    async addConfig(field, fill) {
      await (typeof field === 'function' ? field() : page.click(`#node-input-btn-${field}-add`));
      await opened('node-config-input');
      await fill();
      await page.click('#node-config-dialog-ok');
      await page.waitForSelector('#node-config-input-name', { state: 'detached' });
      await opened();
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
  };
}

module.exports = { findChromium, openEditor };
