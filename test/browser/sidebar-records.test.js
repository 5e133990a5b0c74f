const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { freePort } = require('../support/scripted');

const MARKUP = '<img src=x>';
const press = (card, name) => card.getByRole('button', { name, exact: true }).click();
const choose = (card, text) =>
  card
    .getByLabel('Code file')
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
const onTab = (z, y, node) => ({ z, x: 400, y, wires: [[]], ...node });
const order = { data: { article: 'Tea' }, count: 3, key: MARKUP };

const flows = (port) => [
  { id: 'one', type: 'tab', label: 'One' },
  { id: 'two', type: 'tab', label: 'Two' },
  { id: 'printer', type: 'pxml-printer', name: 'Dock', simulate: true },
  { id: 'coder', type: 'reapi-device', name: 'Coder', simulate: true },
  { id: 'unnamed', type: 'zebra-printer', host: '127.0.0.1', port },
  { id: 'pool', type: 'code-pool', name: 'Serials', test: true },
  { id: 'queue', type: 'print-queue', name: 'Boxes', printers: ['printer'], pool: 'pool' },
  onTab('one', 100, {
    id: 'add',
    type: 'print-job',
    queue: 'queue',
    action: 'add',
    template: '^XA^FD{{code}}^FS^XZ',
  }),
  onTab('one', 40, {
    id: 'go',
    type: 'inject',
    name: 'order',
    payload: JSON.stringify(order),
    payloadType: 'json',
    wires: [['add']],
  }),
  onTab('two', 100, { id: 'job', type: 'reapi-job', device: 'coder', action: 'stop' }),
];

describe("the sidebar's records", () => {
  let editor, port;
  beforeEach(async () => (editor = owned(await openEditor(flows((port = await freePort()))))));

  it("lists the tab's own first, by make or address, and filters", async () => {
    const { page } = editor;
    await (await editor.card('Coder')).getByText(/^Head 2: /).waitFor();
    const names = () =>
      page
        .locator('.markline-sidebar')
        .getByRole('region')
        .evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
    assert.deepEqual(await names(), ['Dock', 'Boxes', 'Serials', `127.0.0.1:${port}`, 'Coder']);
    await editor.showTab('Two');
    assert.equal((await names())[0], 'Coder');
    await page.getByLabel('Filter by name').fill('printronix');
    assert.deepEqual(await names(), ['Dock']);
  });

  it('does not find a disconnected device as a connected one', async () => {
    const dock = await editor.card('Dock');
    await press(dock, 'Pull cable');
    await dock.getByText('disconnected').waitFor();
    await editor.page.getByLabel('Filter by name').fill('dock disconn');
    assert.equal(await dock.isVisible(), true);
    await editor.page.getByLabel('Filter by name').fill('dock connected');
    assert.equal(await dock.isVisible(), false);
  });

  it('fades while Node-RED is silent', async () => {
    await editor.card('Dock');
    await editor.page.route('**/overview?*', () => undefined);
    await editor.page.locator('.markline-stale').waitFor({ timeout: 20_000 });
  });

  it('offers the options that a refusal names, and keeps the outcome through a deploy', async () => {
    const pool = await editor.card('Serials');
    await choose(pool, 'A1,x\nA2,x\n');
    await pool.getByText('Name one in "Column", or set verbatim').waitFor();
    await pool.getByLabel('Odd codes').selectOption('true');
    await press(pool, 'Dry run');
    await pool.getByText('A1,x A2,x').waitFor();
    await pool.getByLabel('Column').fill('1');
    await pool.getByLabel('Separator').selectOption('comma');
    await press(pool, 'Dry run');
    await pool.getByText('A1 A2').waitFor();

    const json = { result: { devices: [], queues: [], pools: [] } };
    await editor.page.route('**/overview?*', (route) => route.fulfill({ json }));
    await pool.waitFor({ state: 'detached' });
    await editor.page.unroute('**/overview?*');
    await press(pool, 'Import');
    await pool.getByText('Added: 2.').waitFor();
  });

  it("tells a lost answer and a proxy's from a result", async () => {
    const { page } = editor;
    const pool = await editor.card('Serials');
    await page.route('**/import?*', (route) => route.fulfill({ status: 413 }), { times: 1 });
    await choose(pool, 'A1\nA2\n');
    await pool.getByText('refuses a request of this size').waitFor();
    await press(pool, 'Dry run');
    await page.route('**/import?*dryRun=false', (route) => route.abort());
    await press(pool, 'Import');
    await pool.getByText('Whether the codes were imported is unknown').waitFor();
    await pool.getByLabel('Batch').last().fill('L9');
    await press(pool, 'CSV');
    await pool.locator('.markline-fail', { hasText: 'L9' }).waitFor();
    for (const [at, contentType] of ['text/html', 'text/plain'].entries()) {
      await page.route('**/export?*', (route) => route.fulfill({ contentType, body: 'Log in' }));
      await Promise.all([page.waitForResponse('**/export?*'), press(pool, ['CSV', 'JSON'][at])]);
      await pool.getByText('does not answer (status 200)').waitFor();
    }
  });

  it('uploads codes after a dry run, and shows the jobs, the log, a code and an export', async () => {
    const { page } = editor;
    const [pool, dock, queue] = [
      await editor.card('Serials'),
      await editor.card('Dock'),
      await editor.card('Boxes'),
    ];
    const buffer = Buffer.from('\ufeffn;sn\r\n1;007\r\n2;008\r\n3;009\r\n4;007\r\n', 'utf16le');
    await pool.getByLabel('Code file').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });
    await pool.locator('.markline-fail', { hasText: 'column' }).waitFor();
    await pool.getByLabel('Column').fill('sn');
    await press(pool, 'Dry run');
    await pool.getByText('New: 3. Duplicates: 1.').waitFor();
    await pool.getByLabel('Batch').first().fill('L1');
    assert.equal(await pool.getByRole('button', { name: 'Import' }).count(), 0);
    await press(pool, 'Dry run');
    await press(pool, 'Import');
    await pool.getByText('Added: 3.').waitFor();

    await press(dock, 'Fault');
    await dock.getByText('Load paper or labels').waitFor();
    await editor.press('order');
    await queue.getByText(`1 · ${MARKUP}`).waitFor();
    await press(dock, 'Clear fault');
    await queue.getByText('printed 3 of 3').waitFor();
    await press(dock, 'Log');
    await dock.getByRole('group', { name: 'Log' }).getByText('fault ended').waitFor();

    await pool.getByLabel('Type or scan it').fill('008');
    await page.keyboard.press('Enter');
    await pool.getByText('Printed · L1').waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), press(pool, 'JSON')]);
    assert.deepEqual(
      JSON.parse(fs.readFileSync(await download.path())).map(({ code, state }) => `${code} ${state}`),
      ['007 printed', '008 printed', '009 printed'],
    );
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    assert.deepEqual(editor.errors, []);
  });

  it('counts a label that waits in the printer', async () => {
    const dock = await editor.card('Dock');
    await fetch(`${editor.url}markline/pools/pool/import`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/octet-stream' },
      body: Array.from({ length: 300 }, (_, at) => `C${at}`).join('\n'),
    });
    await fetch(`${editor.url}inject/go`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ __user_inject_props__: [{ p: 'payload', v: '{"count": 300}', vt: 'json' }] }),
    });
    await dock.getByText('queue: 1').waitFor();
  });

  it('refuses an upload that is too large, of another type, cut short or a second one', async () => {
    const begin = (headers) => {
      const request = http.request(`${editor.url}markline/pools/pool/import`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/octet-stream', ...headers },
      });
      const answer = new Promise((resolve) =>
        request
          .on('error', resolve)
          .on('response', async (response) => resolve(JSON.parse(await response.toArray()))),
      );
      request.write('A1\nA2\n');
      owned({ close: () => request.destroy() });
      return { request, answer };
    };
    assert.match((await begin({ 'Content-Length': 2 ** 28 + 1 }).answer).problem, /larger than 256 MiB/);
    assert.match((await begin({ 'Content-Type': 'text/plain' }).answer).problem, /octet-stream/);
    const pool = await editor.card('Serials');
    const partial = begin({ 'Content-Length': 100 });
    await pool.getByText('reading').waitFor();
    assert.match((await begin().answer).problem, /another file is being imported/);
    partial.request.destroy();
    await pool.getByText('reading').waitFor({ state: 'detached' });
    const whole = begin();
    whole.request.end();
    assert.deepEqual(await whole.answer, { result: { added: 2, duplicates: 0 } });
  });
});
