const assert = require('node:assert/strict');
const { createHash, randomBytes } = require('node:crypto');
const { pxmlControl, pxmlStatus } = require('../../..');
const { printingPrinter } = require('../../support/job-status');
const { freePort, scriptedPrinter } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const { cancel, reboot, download, activate } = pxmlControl;
const goDown = ({ socket }) => socket.destroy() && null;

describe('PXML control', () => {
  it('cancels without waiting for a reply', async () => {
    const printer = await scriptedPrinter(() => null);
    assert.deepEqual(await printer.client().run(cancel), { sent: true });
    assert.equal(printer.requests.items[0].body, '<cancel type="all"/>');
  });

  for (const [input, body] of [
    [{}, '<reboot type="reset"/>'],
    [{ type: 'download', timeout: 2 }, '<reboot type="download" timeout="2"/>'],
    [{ type: 'factory' }, '<reboot type="factory"/>'],
    [{ type: 'optimize' }, '<reboot type="optimize"/>'],
  ]) {
    it(`sends ${body} once, with the password`, async () => {
      const printer = await scriptedPrinter(goDown);
      const client = printer.client({ password: 'abc' });
      assert.equal((await client.run(reboot, input)).sent, true);
      await client.run(pxmlStatus.server);
      assert.deepEqual(
        printer.requests.items.map((request) => request.body),
        [body],
      );
      assert.match(printer.requests.items[0].text, /password="abc"/);
    });
  }

  it('reports a refused reboot, and sends no file after one', async () => {
    const { printer, simulator } = await simulatedPrinter({ password: 'secret' }, { password: 'wrong' });
    await fails(printer.run(reboot), 'DEVICE_REFUSED', /password/);
    await fails(printer.run(download, { data: Buffer.from('x') }), 'DEVICE_REFUSED', /password/);
    assert.equal(simulator.state.download, null);
  });

  it('downloads a file with progress, and is done when the printer is back', async () => {
    const { printer, simulator } = await simulatedPrinter();
    const data = randomBytes(300_000);
    const progress = [];
    const result = await printer.run(download, { data }, { progress: (text) => progress.push(text) });
    assert.deepEqual([result, printer.state], [{ bytes: 300_000, version: 'simulated' }, 'connected']);
    assert.equal(simulator.state.download.sha256, createHash('sha256').update(data).digest('hex'));
    assert.match(progress.join(), /^rebooting,sending 0%,.*sending \d\d%,rebooting$/);
  });

  it('sends the bare file to the download port', async () => {
    const info = '<info><printer><property name="version" value="V2"/></printer></info>';
    const printer = await printingPrinter(
      () => printer.sockets.items.at(-1).destroy() && [],
      (request) => (request.body.includes('reboot') ? (goDown(request) ?? []) : info),
    );
    const client = printer.client({ downloadPort: printer.printPort.port, timeout: 1000 });
    assert.deepEqual(await client.run(download, { data: Buffer.from('flash') }), { bytes: 5, version: 'V2' });
    assert.equal(String(printer.jobs.items[0].data), 'flash');
  });

  it('says so when the download port never opens', async () => {
    const client = (await scriptedPrinter(goDown)).client({ downloadPort: await freePort() });
    await fails(
      client.run(download, { data: Buffer.from('x'), bootTimeout: 100 }),
      'NOT_SENT',
      /download port/,
    );
  });

  it('activates PXML through the print port', async () => {
    const printer = await printingPrinter();
    await printer.client().run(activate);
    assert.equal(
      String(printer.jobs.items[0].data),
      `!PTX_SETUP\nCONFIG-MPI_SELECT;PXML\nCONFIG-PXML_PORT;ETHERNET\nCONFIG-PXML_PORT_NUM;${printer.port}\nPTX_END\n`,
    );
  });

  it('reaches a simulator that was set to UCP', async () => {
    const { printer } = await simulatedPrinter({ protocol: 'UCP' });
    const asked = printer.run(pxmlStatus.server);
    await printer.run(activate);
    assert.deepEqual(await asked, { pxmlVersion: '2.2' });
  });
});
