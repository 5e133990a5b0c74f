const assert = require('node:assert/strict');
const fs = require('node:fs');
const { name: packageName } = require('../../package.json');
const { demoFlows } = require('../../scripts/node-red-process');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { layoutFaults } = require('../support/layout');

/** Each example's story: a text is a status to wait for, and `{press}` an Inject node's button. */
const STORIES = {
  '01 Packing line': [
    ...['added 20000', /^000\d+ on Line printer/, 'lowGrade', /on Spare printer/, 'pass 299, reject 1'],
    async ({ url }) => {
      const page = await (await fetch(`${url}report/L2048`)).text();
      assert.match(page, /Imported<\/th><td>20,000</);
      assert.match(page, /<td>Low grade<\/td><td>.*010400638133393121.*its grade F is below C/);
      assert.equal((await fetch(`${url}report/other`)).status, 400);
    },
  ],
  '02 Operator page': ['waiting 0', 'devices 2', 'jobs 0', 'labels 0'],
  '03 Simulated line': [
    ...['connected: running (simulated)', 'UTC', 'shipping.pgl', 'idle: No Fault'],
    ...[{ press: 'what came out?' }, 'batch L2048', { press: 'run out of paper' }, 'fault: Paper Out'],
  ],
  '04 RFID label': [
    ...['3034257BF400B78000000001', { press: 'bad tag' }, 'grade A, voided 1'],
    ...[
      { press: 'bad barcode' },
      'PRINT_FAILED: Symbol Contrast',
      { press: 'no paper' },
      'waiting: Paper Out',
    ],
  ],
  '05 Label printer set-up': [
    'lowest grade',
    { press: 'demand grade B' },
    'lowest grade 2.5',
    { press: 'keep' },
    'configuration 1',
    { press: 'set the clock' },
    /^set$/,
  ],
  '06 Product changeover': [
    { press: 'cola' },
    'demojob_1ph.job',
    { press: 'water' },
    'demojob_2ph.job',
    { press: 'make a copy' },
    'jobs/',
  ],
  '07 Low-ink alarm': ['running', { press: 'drain the ink' }, /low/i],
  '08 Unique codes': [
    /^004711\d+ printed/,
    { press: 'pull the cable' },
    'disconnected',
    'feeding',
    /printed [1-9]\d*, unknown 0/,
  ],
  '09 Shop till': [
    ...[
      'connected',
      { press: 'scan tea' },
      ({ card }) => card('Till').then((till) => till.getByText(/Green tea +2\.50/).waitFor()),
    ],
    ...[{ press: 'pay' }, 'drawer open', { press: 'no paper' }, { press: 'pay' }, 'PRINT_FAILED'],
  ],
  '10 Fleet table': [
    ...['connected', { press: 'low toner' }, /^done/],
    async ({ url }) =>
      assert.match(
        await (await fetch(`${url}fleet`)).text(),
        /Office laser<td>warning \(simulated\)<td>Black toner low<td>Black toner 4 %.*<td>Have a new cartridge/,
      ),
    ...['attention 1', { press: 'the dock printer' }, /^entries \d/],
  ],
  '11 Plant view over MQTT': ['idle (simulated)', { press: 'paper jam' }, 'Paper Jam (simulated)'],
  '12 Shipping label': [
    'scans as 00340123450000000017',
    async ({ url, card }) => {
      const order = { name: 'Jürgen <b>', street: 'a', city: 'b', order: 7, sscc: '00340123450000000024' };
      const post = (body) =>
        fetch(`${url}ship`, {
          method: 'POST',
          headers: { 'Content-Type': 'application/json' },
          body: JSON.stringify(body),
        });
      assert.equal((await (await post(order)).json()).odv.at(-1).text, order.sscc);
      assert.match(
        await (await fetch(`${url}ship`)).text(),
        />Jürgen &lt;b&gt;<.*>\(00\)340123450000000024</,
      );
      await (await card('Dock printer')).locator('img[src*="J%C3%BCrgen"]').waitFor();
      assert.equal((await post({ ...order, sscc: '00340123450000000025' })).status, 400);
    },
    'INVALID_INPUT',
  ],
  '13 Zebra label': [
    ...['2 by counter', { press: 'how many?' }, '7338 labels', { press: 'no paper' }, { press: '30 boxes' }],
    ...['waiting: Paper Out', { press: 'new roll' }, '30 by counter'],
    async ({ card }) => (await card('Zebra printer')).locator('img[src*="Rooibos"]').waitFor(),
  ],
};

async function importExample({ page }, name) {
  await page.evaluate(() => RED.actions.invoke('core:show-examples-import-dialog'));
  const browser = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
  await browser.getByText(packageName).click();
  await browser.getByText(name).click();
  await page.click('#red-ui-clipboard-dialog-ok');
}

describe('an example, imported from the menu', () => {
  for (const file of fs.readdirSync(`${__dirname}/../../examples`)) {
    const name = file.replace('.json', '');
    it(name, async () => {
      const editor = owned(await openEditor([], { dashboard: /Operator/.test(name) }));
      await importExample(editor, name);
      await editor.showTab(demoFlows(new RegExp(name))[0].label);
      await editor.deploy();
      for (const step of STORIES[name]) {
        if (typeof step === 'function') await step(editor);
        else await (step.press ? editor.press(step.press) : editor.statusShown(step));
      }
      assert.doesNotMatch(editor.log, /\[error\]/);
      assert.deepEqual(await editor.page.evaluate(layoutFaults), []);
      assert.deepEqual(editor.errors, []);
    });
  }

  it('shares the device that an earlier one has brought', async () => {
    const editor = owned(await openEditor(demoFlows(/RFID/)));
    await importExample(editor, 'Shipping label');
    await editor.page.getByRole('button', { name: 'Import copy' }).click();
    await editor.showTab('Shipping label');
    await editor.deploy();
    await editor.statusShown('scans as');
    const { result } = await (await fetch(`${editor.url}markline/overview`)).json();
    assert.equal(result.devices.length, 1);
  });
});
