const assert = require('node:assert/strict');
const fs = require('node:fs');
const { name: packageName } = require('../../package.json');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');

/** Each example's story: a text is a status to wait for, and `{press}` an Inject node's button. */
const STORIES = {
  '01 Simulated line': [
    ...['connected: running (simulated)', 'UTC', 'shipping.pgl', 'idle: No Fault'],
    ...[{ press: 'what came out?' }, 'batch L2048', { press: 'run out of paper' }, 'fault: Paper Out'],
  ],
  '02 RFID label': [
    ...['3034257BF400B78000000001', { press: 'bad tag' }, 'grade A, voided 1'],
    ...[
      { press: 'bad barcode' },
      'PRINT_FAILED: Symbol Contrast',
      { press: 'no paper' },
      'waiting: Paper Out',
    ],
  ],
  '03 Label printer set-up': [
    'lowest grade',
    { press: 'demand grade B' },
    'lowest grade 2.5',
    { press: 'keep' },
    'configuration 1',
    { press: 'set the clock' },
    /^set$/,
  ],
  '04 Product changeover': [
    'demojob_1ph.job',
    { press: 'water' },
    'demojob_2ph.job',
    { press: 'make a copy' },
    'jobs/',
  ],
  '05 Low-ink alarm': ['running', { press: 'drain the ink' }, /low/i],
  '06 Unique codes': [
    /^004711\d+ printed/,
    { press: 'pull the cable' },
    'disconnected',
    'feeding',
    /printed [1-9]\d*, unknown 0/,
  ],
  '07 Shop till': [
    ...[
      'connected',
      { press: 'scan tea' },
      ({ card }) => card('Till').then((till) => till.getByText(/Green tea +2\.50/).waitFor()),
    ],
    ...[{ press: 'pay' }, 'drawer open', { press: 'no paper' }, { press: 'pay' }, 'PRINT_FAILED'],
  ],
  '08 Fleet table': [
    ...['4 of 4 ok', { press: 'low toner' }, '3 of 4 ok'],
    async ({ url }) =>
      assert.match(
        await (await fetch(`${url}fleet`)).text(),
        /Office laser<td>warning<td>Black toner low<td>Black toner 4 %/,
      ),
  ],
  '09 Plant view over MQTT': ['ok (simulated)', { press: 'paper jam' }, 'Paper Jam (simulated)'],
  '10 Shipping label': [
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
      await (await card('Shipping printer')).locator('img[src*="J%C3%BCrgen"]').waitFor();
      assert.equal((await post({ ...order, sscc: '00340123450000000025' })).status, 400);
    },
    'INVALID_INPUT',
  ],
  '11 Zebra label': [
    ...['2 by counter', { press: 'how many?' }, '7338 labels', { press: 'no paper' }, { press: '30 boxes' }],
    ...['waiting: Paper Out', { press: 'new roll' }, '30 by counter'],
    async ({ card }) => (await card('Packing printer')).locator('img[src*="Rooibos"]').waitFor(),
  ],
  '12 Print queue': [
    ...['idle (simulated)', { press: 'order of 100' }, /^B00001\d on Line printer/, { press: 'power cut' }],
    ...[/on Spare printer/, /^attention, printed 9\d/, { press: 'reprint' }, /^done, printed \d0?$/],
    async ({ card }) => (await card('Line printer')).locator('img[src*="B0001"]').waitFor(),
  ],
  '13 Camera check': [
    ...[
      { press: 'what is there?' },
      'read, grade A',
      /^pass [1-9]/,
      { press: 'smudge a code' },
      'rejected: lowGrade',
    ],
    ...[{ press: 'copy a code' }, 'rejected: duplicate', { press: 'dirty the lens' }, 'connected: stopped'],
    ...[{ press: 'sum it up' }, /^verified [1-9]\d*, low grade 1$/],
    async ({ url }) => {
      const page = await (await fetch(`${url}report`)).text();
      assert.match(page, /Imported<\/th><td>10,020</);
      assert.match(page, /<td>Low grade<\/td><td>.*010400638133393121.*its grade F is below C/);
    },
  ],
};

describe('an example, imported from the menu', () => {
  for (const file of fs.readdirSync(`${__dirname}/../../examples`)) {
    const name = file.replace('.json', '');
    it(name, async () => {
      const editor = owned(await openEditor([]));
      const { page } = editor;
      await page.evaluate(() => RED.actions.invoke('core:show-examples-import-dialog'));
      const browser = page.locator('#red-ui-clipboard-dialog-import-tab-examples');
      await browser.getByText(packageName).click();
      await browser.getByText(name).click();
      await page.click('#red-ui-clipboard-dialog-ok');
      await page.locator('#red-ui-workspace-tabs').getByText(name.slice(3)).click();
      await editor.deploy();
      assert.doesNotMatch(editor.log, /\[error\]/);
      for (const step of STORIES[name]) {
        if (typeof step === 'function') await step(editor);
        else await (step.press ? editor.press(step.press) : editor.statusShown(step));
      }
      assert.deepEqual(await page.evaluate(overlappingNodes), []);
      assert.deepEqual(editor.errors, []);
    });
  }
});

function overlappingNodes() {
  const nodes = RED.nodes.filterNodes({ z: RED.workspaces.active() });
  const touch = (first, second) =>
    Math.abs(first.x - second.x) < (first.w + second.w) / 2 && Math.abs(first.y - second.y) < 30;
  return nodes
    .filter((node) => nodes.some((other) => other !== node && touch(node, other)))
    .map(({ name }) => name);
}
