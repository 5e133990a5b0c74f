const assert = require('node:assert/strict');
const fs = require('node:fs');
const { demoFlows } = require('../../scripts/node-red-process');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { openTablet } = require('../support/operator-page');
const { readCodes } = require('../support/read-codes');

const MARKUP = '<img src=x>';
const codeOf = (serial) => `010400638133393121${serial}`;
const codeFile = (count) =>
  ['Code;Note', ...Array.from({ length: count }, (_, at) => `${codeOf(`S${at + 1}`)};fine`)].join('\r\n');

async function start(options) {
  const editor = owned(await openEditor(demoFlows(/Operator/), options));
  const { id } = demoFlows(/Operator/).find(({ name }) => name === 'Line printer');
  const operate = (action) =>
    fetch(`${editor.url}markline/devices/${id}/simulator/${action}`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: '{}',
    });
  return { editor, operate };
}

describe("the operator's page", () => {
  it('carries a day from the code file to the batch report', async function () {
    this.timeout(180_000);
    const { editor, operate } = await start();
    const onEnd = { viewport: { width: 768, height: 1024 } };
    const { page, row, tap, type, open, answer, preview, upload } = await openTablet(editor, onEnd);
    const assertFits = async (name) => {
      if (process.env.SIGHTS) await page.screenshot({ path: `${process.env.SIGHTS}/${name}.png` });
      const tooWide = (all) => all.filter((one) => one.scrollWidth > one.clientWidth + 1).length;
      assert.equal(await page.locator('html, .v-table__wrapper').evaluateAll(tooWide), 0, name);
    };
    const batch = `L1 & ${MARKUP}`;

    await open('codes');
    await upload('L1.csv', codeFile(2000));
    await answer(/in the column field/, 'Close');
    await type('Column', 'Code');
    await type('Batch', batch);
    await tap('Check again');
    await row('Upload a code file', 'L1.csv has 2000 new codes').waitFor();
    await assertFits('upload');
    assert.equal(await row('Batches', 'L1').count(), 0);
    await tap('Import');
    await answer('Added: 2000', 'Close');
    await row('Upload a code file', 'L1.csv').waitFor({ state: 'detached' });

    await open('line');
    const order = { order: `A1 ${MARKUP}`, article: 'Earl Grey', batch, count: 1500 };
    await preview(order);
    const picture = row('Preview', '1500 labels for order A1').locator('img');
    const svg = owned(await page.context().browser().newPage());
    await svg.goto(await picture.getAttribute('src'));
    assert.match((await readCodes(await svg.screenshot()))[0], /04006381333931.*S1$/);
    await tap('Start');
    await page.getByText(/A1 .* has been started/).waitFor();
    const job = row('Now', 'A1');
    await job.getByText(/[1-9]\d* of 1500/).waitFor();
    await tap('Preview');
    await row('Preview', 'has been started before').waitFor();
    await tap('Start');

    await operate('fault');
    await row('Now', /Line printer.*Paper Out.*Load paper/).waitFor();
    await operate('powerCycle');
    const undecided = row('Needs attention', 'unknown');
    await undecided.nth(2).waitFor();
    await assertFits('line');
    await tap('Pause', job);
    await job.getByText('paused').waitFor();
    await row('Now', /paused.*each of its jobs is paused/).waitFor();
    await tap('Resume', job);
    await answer('Resume A1', 'Yes');
    await job.getByText('paused').waitFor({ state: 'detached' });
    await tap('Cancel', job);
    await answer('Cancel the rest of A1', 'No');
    await tap('Pause the line');
    await row('Now', /paused.*the operator has paused it/).waitFor();
    await tap('Cancel', job);
    await answer('Cancel the rest of A1', 'Yes');
    await job.waitFor({ state: 'detached' });
    await tap('Resume the line');
    await answer('Resume the line?', 'Yes');

    const decided = {};
    for (const button of ['It is there', 'Reprint', 'Give up']) {
      const [, code] = /\((\w+)\)/.exec(await undecided.first().innerText());
      decided[button] = code;
      await tap(button, undecided.first());
      await answer(code, 'Yes');
      await undecided.getByText(`(${code})`).waitFor({ state: 'detached' });
    }

    await open('printers');
    await row('All devices', /Spare printer.*Printronix.*idle/).waitFor();
    await assertFits('printers');
    await open('history');
    await type('Order, batch', 'earl grey');
    await tap('Search');
    await row('Orders', /reprint of A1.*done.*1 of 1/).waitFor();
    await type('Order, batch', decided.Reprint);
    await tap('Search');
    await row('Orders', 'reprint of').waitFor({ state: 'detached' });
    await row('Orders', /A1.*of 1500.*\d+ cancelled/).waitFor();
    await assertFits('history');

    await open('codes');
    const states = {
      'It is there': 'printed',
      Reprint: 'voided',
      'Give up': 'voided',
      other: 'not in the pool',
    };
    for (const [button, state] of Object.entries(states)) {
      const code = decided[button] ?? 'nonsense';
      await type('Type or scan it', `${code} `);
      await tap('Look up');
      await row('Look up a code', code).getByText(state).waitFor();
      await assertFits(`lookup ${state}`);
    }
    const link = (name) => row('Batches', batch).getByRole('link', { name }).tap();
    const [download] = await Promise.all([page.waitForEvent('download'), link('CSV')]);
    assert.match(fs.readFileSync(await download.path(), 'utf8'), new RegExp(`voided.*${decided.Reprint}`));
    const [report] = await Promise.all([page.waitForEvent('popup'), link('Page')]);
    await report.getByText('2,000').first().waitFor();
    for (const shown of [page, report]) assert.equal(await shown.locator('img[src="x"]').count(), 0);
    assert.deepEqual(editor.errors, []);
    assert.doesNotMatch(editor.log, /\[error\]/);
  });

  it('imports only the file that this tablet has tried, and once for a double tap', async () => {
    const { editor } = await start();
    const tablets = [await openTablet(editor), await openTablet(editor)];
    for (const [at, { open, upload, row }] of tablets.entries()) {
      await open('codes');
      await upload(`L${at}.txt`, codeOf(at));
      await row('Upload a code file', `L${at}.txt`).waitFor();
    }
    const [{ tap, answer }] = tablets;
    for (const button of ['Import', 'Check again']) {
      await tap(button);
      await answer('another file has been uploaded', 'Close');
    }
    const button = tablets[1].page.getByRole('button', { name: 'Import', exact: true });
    await button.evaluate((element) => [element.click(), element.click()]);
    await tablets[1].answer('Added: 1', 'Close');
    await tablets[0].row('Batches', 'L1').waitFor();
    assert.equal(await tablets[0].row('Batches', 'L0').count(), 0);
    assert.equal(await tablets[1].page.getByText('Added: 0').count(), 0);
  });

  it('does nothing for a yes that comes late, as after a lost connection', async () => {
    const impatient = JSON.stringify(demoFlows(/Operator/)).replace('asked > 30000', 'asked > -1');
    const { tap, row, answer } = await openTablet(owned(await openEditor(JSON.parse(impatient))));
    await tap('Pause the line');
    await row('Now', 'paused').waitFor();
    await tap('Resume the line');
    await answer('Resume the line?', 'Yes');
    await answer('too late', 'Close');
    await row('Now', 'paused').waitFor();
  });

  it("lets nobody in without the docs' login, not on its socket either", async () => {
    const [, code] = /```js\n(.*?)```/s.exec(fs.readFileSync(`${__dirname}/../../docs/operator.md`, 'utf8'));
    const settingsCode = `process.env.OPERATOR_PASSWORD = 'secret';\n${code}`;
    const { editor } = await start({ settingsCode });
    for (const path of ['dashboard/line', 'batches/L1/report.csv'])
      assert.equal((await fetch(editor.url + path)).status, 401, path);
    const knock = async (headers) => {
      const url = `${editor.url}dashboard/socket.io/?EIO=4&transport=polling`;
      const { sid } = JSON.parse((await (await fetch(url, { headers })).text()).slice(1));
      await fetch(`${url}&sid=${sid}`, { method: 'POST', body: '40', headers });
      return (await fetch(`${url}&sid=${sid}`, { headers })).text();
    };
    assert.match(await knock({}), /^44.*Log in first/);
    assert.match(await knock({ authorization: `Basic ${btoa('operator:wrong')}` }), /^44/);
    const { row } = await openTablet(editor, {
      httpCredentials: { username: 'operator', password: 'secret' },
    });
    await row('Now', 'idle').waitFor();
  });
});
