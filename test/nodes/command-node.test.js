const assert = require('node:assert/strict');
const { loadFlow } = require('../support/flow');
const { freePort, scriptedPrinter, silentPrinter } = require('../support/scripted');

const PRINTER = { id: 'printer', type: 'pxml-printer', name: 'Dock', simulate: true };
const CODER = { id: 'coder', type: 'reapi-device', name: 'Line', simulate: true, simulateRate: 0 };
const real = (port, more) => ({
  ...PRINTER,
  simulate: false,
  host: '127.0.0.1',
  port: String(port),
  ...more,
});
const storage = (more) => ({ id: 'node', type: 'pxml-storage', device: 'printer', ...more });

describe('command nodes', () => {
  it('replace the payload and keep the rest of the message', async () => {
    const flow = await loadFlow([
      PRINTER,
      { id: 'node', type: 'pxml-status', device: 'printer', action: 'engine' },
    ]);
    const msg = await flow.send('node', {
      payload: Date.now(),
      topic: 't',
      parts: { index: 1 },
      _msgid: 'm',
    });
    assert.deepEqual(msg, {
      payload: { state: 'idle' },
      topic: 't',
      parts: { index: 1 },
      _msgid: 'm',
      ticket: 1,
    });
    assert.deepEqual((await flow.status('node', /^connected/)).text, 'connected (simulated)');
  });

  it('take from the form what the payload leaves out', async () => {
    const flow = await loadFlow([
      PRINTER,
      storage({ action: 'delete', args: { name: 'form.pgl', storage: 'emc' } }),
    ]);
    for (const [payload, name, where] of [
      [Date.now(), 'form.pgl', 'emc'],
      ['', 'form.pgl', 'emc'],
      ['text.pgl', 'text.pgl', 'emc'],
      [{ name: 'listed.pgl', size: 3 }, 'listed.pgl', 'emc'],
      [{ storage: 'flash' }, 'form.pgl', 'flash'],
    ]) {
      assert.deepEqual((await flow.send('node', { payload })).payload, { name, storage: where });
    }
    assert.match(
      (await flow.send('node', { payload: { storge: 'flash' } })).error.message,
      /Did you mean storage\?/,
    );
  });

  it("never print a bare Inject's timestamp", async () => {
    const content = (id, args) => ({ id, type: 'reapi-label-content', device: 'coder', action: 'set', args });
    const flow = await loadFlow([
      CODER,
      { id: 'job', type: 'reapi-job', device: 'coder', action: 'load' },
      content('value', { object: 'batch' }),
      content('fixed', { entries: '{"batch": "F"}' }),
    ]);
    await flow.send('job', { payload: 'demojob_1ph.job' });
    assert.equal((await flow.send('value', { payload: 4006381333931 })).payload[0].value, '4006381333931');
    assert.equal((await flow.send('value', { payload: Date.now() })).error.code, 'INVALID_INPUT');
    assert.equal((await flow.send('fixed', { payload: Date.now() })).payload[0].value, 'F');
  });

  it('serve a fleet by msg.device and msg.action', async () => {
    const twins = ['a', 'b'].map((id) => ({ ...PRINTER, id, name: 'Twin' }));
    const flow = await loadFlow([PRINTER, CODER, ...twins, storage({ device: '', action: '' })]);
    await flow.send('node', { device: 'a', action: 'delete', payload: '*.pgl' });
    assert.equal((await flow.send('node', { device: 'a', action: 'list' })).payload.length, 0);
    assert.equal((await flow.send('node', { device: 'Dock', action: 'list' })).payload.length, 2);
    for (const [msg, text] of [
      [{ action: 'list' }, /device is missing.*Dock, Twin/],
      [{ device: 'Line', action: 'list' }, /"Line" is no pxml-printer/],
      [{ device: 'Twin', action: 'list' }, /name of several devices/],
      [{ device: 'Dock' }, /action is missing.*list, read, delete, backup/],
      [{ device: 'Dock', action: 'constructor' }, /"constructor" is unknown/],
    ]) {
      const { error } = await flow.send('node', msg);
      assert.equal(error.code, 'INVALID_INPUT');
      assert.match(error.message, text);
    }
  });

  it("fail to Catch with the device's name, code and cause, and keep the payload", async () => {
    const printer = await scriptedPrinter(
      () => '<ack result="fail"><details message="Invalid Password"/></ack>',
    );
    const flow = await loadFlow([real(printer.port), storage({ action: 'delete' })], {
      printer: { password: 'hush' },
    });
    const msg = await flow.send('node', { payload: 'a.pgl' });
    assert.deepEqual(
      [msg.payload, msg.error.code, msg.error.cause, msg.error.source.id],
      ['a.pgl', 'DEVICE_REFUSED', { message: 'Invalid Password' }, 'node'],
    );
    assert.match(msg.error.message, /Dock: the printer refused/);
    assert.match(printer.requests.items.at(-1).text, /password="hush"/);
    assert.equal((await flow.status('node', /refused/)).fill, 'red');
    assert.doesNotMatch(JSON.stringify([msg, flow.logged()]), /hush/);
  });

  it('log an absent device once, however often it is tried', async () => {
    const flow = await loadFlow([real(await freePort(), { timeout: '600' }), storage({ action: 'list' })]);
    assert.equal((await flow.send('node')).error.code, 'NOT_SENT');
    assert.equal(flow.logged().filter((line) => line.includes('disconnected')).length, 1);
    assert.equal((await flow.status('node', /^disconnected$/)).shape, 'ring');
  });

  it('explain wrong settings and a missing device', async () => {
    const flow = await loadFlow([
      real('${PORT_UNSET}'),
      storage({ action: 'list' }),
      storage({ id: 'orphan', device: 'gone', action: 'list' }),
    ]);
    assert.match((await flow.send('node')).error.message, /settings are wrong: port must be a whole number/);
    assert.match((await flow.send('orphan')).error.message, /device is missing or disabled/);
  });

  it('warn of two config nodes for one printer', async () => {
    const port = await freePort();
    const flow = await loadFlow([real(port), real(port, { id: 'twin', name: 'Gate' })]);
    assert.match(
      flow.logged().join('\n'),
      /"Gate" and "Dock" are both set to the address .* allows only one connection/,
    );
  });

  it("end a removed node's messages, and never send the waiting ones", async () => {
    const printer = await silentPrinter();
    const config = real(printer.port, { timeout: 60_000 });
    const flow = await loadFlow([config, storage({ action: 'delete' })]);
    const messages = ['a', 'b'].map((payload) => flow.send('node', { payload }));
    const { reply } = await printer.requests.find(() => true);
    await flow.redeploy([config, storage({ id: 'new', action: 'delete' })]);
    assert.deepEqual(
      (await Promise.all(messages)).map(({ error }) => error.code),
      ['OUTCOME_UNKNOWN', 'NOT_SENT'],
    );
    reply('<ack result="success"/>');
    flow.send('new', { payload: 'c' });
    const next = await printer.requests.find(() => true, 2);
    assert.match(next.body, /name="c"/);
    assert.equal(flow.ended.items.length, 2);
    next.reply('<ack result="success"/>');
  });

  it('operate only a simulated device', async () => {
    const simulator = { id: 'node', type: 'printer-simulator', action: '' };
    const flow = await loadFlow([PRINTER, real(await freePort(), { id: 'real', name: 'Real' }), simulator]);
    assert.equal((await flow.send('node', { device: 'Dock', action: 'fault' })).payload.fault, 'Paper Out');
    assert.match(
      (await flow.send('node', { device: 'Dock', action: 'speed', payload: 5 })).error.message,
      /only a simulated REA JET coder/,
    );
    assert.match(
      (await flow.send('node', { device: 'Real', action: 'fault' })).error.message,
      /Real: it is not simulated/,
    );
  });
});
