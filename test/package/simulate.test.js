const assert = require('node:assert/strict');
const { PxmlClient, pxmlStatus, ReapiClient, reapiJob } = require('../..');
const { markline } = require('../support/cli');
const { owned } = require('../support/hooks');
const { serve } = require('../support/scripted');

const LISTENING = /listening on (127\.0\.0\.1):(\d+)/;

describe('markline simulate', () => {
  it('runs a printer on loopback, operated by typed actions', async () => {
    const cli = markline('simulate', 'pxml', '--port', '0');
    const [, host, port] = await cli.line(LISTENING);
    cli.type('fault Paper Jam');
    await cli.line(/PAPER JAM/);
    assert.equal((await owned(new PxmlClient({ host, port })).run(pxmlStatus.fault)).alert, 2002);
  });

  it('runs a coder, and shows what it prints', async () => {
    const cli = markline('simulate', 'reapi', '--port', '0', '--rate', '6000');
    const [, host, port] = await cli.line(LISTENING);
    await owned(new ReapiClient({ host, port })).run(reapiJob.change, {
      filename: 'demojob_1ph.job',
      contents: { batch: 'B7' },
    });
    await cli.line(/^printed .*"1\/batch":"B7"/);
  });

  it('ends with a reason when it cannot run', async () => {
    const { port } = await serve(() => {});
    for (const [args, reason] of [
      [['simulate', 'plotter'], /name the device to simulate: .*pxml.*reapi/],
      [['simulate', 'reapi', '--port', 'x'], /--port must be a whole number/],
      [['simulate', 'reapi', '--port', String(port)], /cannot listen/],
      [['print'], /unknown command "print"/],
    ]) {
      const { code, text } = await markline(...args).ended;
      assert.equal(code, 2);
      assert.match(text, reason);
    }
  });
});
