const assert = require('node:assert/strict');
const fs = require('node:fs');
const { demoFlows } = require('../../scripts/node-red-process');
const { openPool, sqliteOptions } = require('../support/codes');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { scriptedCoder, entry } = require('../support/scripted');

const MARKUP = '<img src=x onerror=alert(1)>';
const press = (card, name) => card.getByRole('button', { name, exact: true }).press('Enter');

describe('the Printers sidebar', () => {
  it('shows a coder and its pool, operates it, saves its trace, and falls silent when closed', async () => {
    const editor = owned(await openEditor(demoFlows(/Unique/)));
    const { page } = editor;
    const requests = [];
    page.on('request', (request) => request.url().includes('markline/') && requests.push(request.url()));
    await editor.statusShown('printed');
    assert.deepEqual(requests, []);

    const card = await editor.card('Serial coder');
    await card.getByText('serial_buffer.job').waitFor();
    await card.getByText(/1\d\d prints\/min/).waitFor();
    await card.getByRole('meter').first().waitFor();
    await (await editor.card('Demo codes')).locator('dt', { hasText: 'Claimed' }).waitFor();
    await press(card, 'Wire trace');
    await card.getByRole('log').getByText('ADDLABELCONTENT').first().waitFor();
    await press(card, 'Pause');
    const [download] = await Promise.all([page.waitForEvent('download'), press(card, 'Save')]);
    const lines = fs
      .readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n')
      .map(JSON.parse);
    assert.equal(lines.length, await card.getByRole('log').locator('> div').count());
    assert.ok(lines.some(({ event, text }) => event === 'sent' && text.includes('ADDLABELCONTENT')));

    await press(card, 'Pull cable');
    await card.getByText('disconnected (simulated)').waitFor();
    await press(card, 'Plug cable in');
    await card.getByText('running (simulated)').waitFor();
    await press(card, 'Fault');
    await card.getByText('ink empty').first().waitFor();

    await page.clock.install();
    await page.waitForResponse(/overview/);
    await page.evaluate(() => RED.sidebar.show('info'));
    await page.clock.runFor(2000);
    requests.length = 0;
    await page.clock.runFor(10_000);
    assert.deepEqual(requests, []);
    assert.deepEqual(editor.errors, []);
  });

  it('shows a restored pool as on hold until it is recovered, and the claims left open', async () => {
    const ledger = openPool();
    await ledger.generate({ count: 10 });
    await ledger.claim({ count: 3 });
    const { file } = await ledger.backup({ file: sqliteOptions().file });
    // Only the copy is aged: the live ledger's claim log would notice, and put it on hold for that.
    const { pool: copy } = openPool({ file });
    await copy.transact(({ query }) => query('UPDATE markline_history SET time = time - 120000'));
    await copy.close();
    const onTab = { z: 'tab', y: 100 };
    const editor = owned(
      await openEditor([
        { id: 'tab', type: 'tab' },
        { id: 'pool', type: 'code-pool', name: 'Serials', file },
        {
          ...onTab,
          x: 150,
          id: 'go',
          type: 'inject',
          name: 'go on',
          payload: '{"lastUsed":"5"}',
          payloadType: 'json',
          wires: [['recover']],
        },
        { ...onTab, x: 400, id: 'recover', type: 'code-ledger', pool: 'pool', action: 'recover', wires: [] },
      ]),
    );
    const card = await editor.card('Serials');
    await card.getByText(/on hold.*it is a backup.*recover/).waitFor();
    await card.getByText(/left open: 3/i).waitFor();
    await editor.press('go on');
    await card.getByText(/on hold/).waitFor({ state: 'detached' });
    assert.match(await card.innerText(), /Free\s+5\s.*Unknown\s+2/s);
    assert.deepEqual(editor.errors, []);
  });

  it("shows markup in a device's text as text", async () => {
    const escaped = MARKUP.replace('<', '&lt;').replace('>', '&gt;');
    const coder = await scriptedCoder(undefined, {
      job: escaped,
      label: entry('1', escaped, 'text_1', [escaped]),
    });
    const editor = owned(
      await openEditor([
        { id: 'tab', type: 'tab', label: 'Line' },
        { id: 'coder', type: 'reapi-device', name: MARKUP, host: '127.0.0.1', port: coder.port },
        {
          id: 'content',
          type: 'reapi-label-content',
          z: 'tab',
          x: 200,
          y: 100,
          device: 'coder',
          action: 'set',
        },
      ]),
    );
    const { page } = editor;
    await (await editor.card(MARKUP)).locator('dd', { hasText: MARKUP }).waitFor();
    for (const id of ['content', 'coder']) {
      await editor.edit(id);
      if (id === 'coder') await page.getByRole('button', { name: 'Test connection' }).click();
      await page
        .locator(id === 'coder' ? '.markline-report' : '#markline-mappings', { hasText: MARKUP })
        .waitFor();
      assert.equal(await page.locator('img[src="x"]').count(), 0);
      await editor.save();
    }
    assert.deepEqual(editor.errors, []);
  });
});

describe('with adminAuth, under another httpAdminRoot', () => {
  // The password of every user is "password".
  const password = '$2b$08$/346Szx.L2vY9kC1CWlTJ.8Gnn5K8w172ARR5d8d5s6G1sqAemTcy';
  const users = Object.entries({
    admin: '*',
    viewer: 'read',
    operator: ['read', 'markline.write'],
    stranger: 'flows.read',
  });
  const settings = {
    httpAdminRoot: '/plant/red',
    adminAuth: {
      type: 'credentials',
      users: users.map(([username, permissions]) => ({ username, password, permissions })),
    },
  };
  async function logIn(page) {
    await page.fill('#node-dialog-login-username', 'admin');
    await page.fill('#node-dialog-login-password', 'password');
    await page.click('#node-dialog-login-submit');
  }

  it('the editor works, and each route needs its permission', async () => {
    const flows = demoFlows(/till/);
    const { id } = flows.find(({ type }) => type === 'epos-printer');
    const editor = owned(await openEditor(flows, { settings, logIn }));
    const card = await editor.card('Till');
    await press(card, 'Scan');
    await card.getByText(/Green tea/).waitFor();
    await editor.press('pay');
    await card.getByAltText('Last receipt').waitFor();
    await editor.edit(id);
    await editor.page.getByRole('button', { name: 'Test connection' }).click();
    await editor.page.getByText('Connected to the simulator').waitFor();

    const call = (path, body, token) =>
      fetch(`${editor.url}${path}`, {
        method: body ? 'POST' : 'GET',
        body: body && JSON.stringify(body),
        headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
      });
    const statuses = {};
    for (const [username, scope] of [['nobody'], ...users]) {
      const account = {
        client_id: 'node-red-editor',
        grant_type: 'password',
        scope: '',
        username,
        password: 'password',
      };
      const token = scope && (await (await call('auth/token', account)).json()).access_token;
      const routes = [
        ['overview'],
        [`devices/${id}/trace`],
        [`devices/${id}/receipt`],
        [`devices/${id}/label`],
        [`devices/${id}/log`],
        ['queues/any/jobs'],
        ['pools/any/lookup'],
        ['pools/any/export'],
        ['pools/any/import', {}],
        [`devices/${id}/simulator/plug`, {}],
        ['preview', {}],
        ['label', {}],
        ['test', {}],
        ['picks/jobs', {}],
        ['frames', {}],
      ];
      const answers = await Promise.all(routes.map(([path, body]) => call(`markline/${path}`, body, token)));
      statuses[username] = answers.map(({ status }) => status).join(' ');
    }
    assert.deepEqual(statuses, {
      nobody: '401 401 401 401 401 401 401 401 401 401 401 401 401 401 401',
      stranger: '401 401 401 401 401 401 401 401 401 401 401 401 401 401 401',
      viewer: '200 200 200 200 200 200 200 401 401 401 401 401 401 401 401',
      operator: '200 200 200 200 200 200 200 200 200 200 200 401 401 401 401',
      admin: '200 200 200 200 200 200 200 200 200 200 200 200 200 200 200',
    });
  });
});
