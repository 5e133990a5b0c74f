const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { chromium } = require('playwright-core');
const { demoFlows } = require('../../scripts/node-red-process');
const { findChromium } = require('../support/editor');
const { owned, temporaryFolder } = require('../support/hooks');
const { layoutFaults } = require('../support/layout');
const { Inbox } = require('../support/waiting');

function startDemo() {
  const env = { ...process.env, PORT: '0', DEMO_FOLDER: temporaryFolder() };
  const child = spawn(process.execPath, [require.resolve('../../scripts/demo')], { env });
  const closed = once(child, 'close');
  owned({ close: () => (child.kill(), closed) });
  const output = new Inbox();
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', output.push);
  return output;
}

describe('the demo', () => {
  it('starts without an error, with the sidebar open, and each tab fits beside it', async () => {
    const output = startDemo();
    const greeting = await output.find((text) => text.includes("operator's page"));
    const [editorUrl, pageUrl] = greeting.match(/http:\S+/g).slice(-2);
    assert.match(await (await fetch(pageUrl)).text(), /Dashboard/);
    const browser = owned(await chromium.launch({ executablePath: findChromium() }));
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    // The editor would ask another host for its catalogue.
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.goto(editorUrl);
    await page.locator('.markline-sidebar').getByText('Load paper or labels').waitFor();
    await page.locator('.red-ui-flow-node-status-label', { hasText: 'on Spare printer' }).waitFor();
    const faults = [];
    for (const { id, label } of demoFlows().filter(({ type }) => type === 'tab')) {
      await page.evaluate((tab) => RED.workspaces.show(tab), id);
      await page
        .locator(`[id="${demoFlows().find(({ z, type }) => z === id && type === 'comment').id}"]`)
        .waitFor();
      faults.push(...(await page.evaluate(layoutFaults)).map((fault) => `${label}: ${fault}`));
    }
    assert.deepEqual(faults, []);
    assert.doesNotMatch(output.items.join(''), /\[error\]/);
    const { result } = await (await fetch(`${editorUrl}markline/overview`)).json();
    assert.equal(result.devices.length, 9);
  });
});
