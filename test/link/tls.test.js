const assert = require('node:assert/strict');
const net = require('node:net');
const tls = require('node:tls');
const selfsigned = require('selfsigned');
const { PxmlClient, pxmlStatus } = require('../..');
const { owned } = require('../support/hooks');
const { scriptedPrinter, serve } = require('../support/scripted');
const { fails } = require('../support/waiting');

describe('the link over TLS', () => {
  let pems;
  before(async () => {
    const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
    pems = await selfsigned.generate(undefined, { keyType: 'ec', algorithm: 'sha256', extensions });
  });

  async function clientBehindTls(options, script) {
    const printer = await scriptedPrinter(script);
    const { port } = await serve((socket) => {
      const secure = new tls.TLSSocket(socket, { isServer: true, key: pems.private, cert: pems.cert });
      const plain = net.connect(printer.port, '127.0.0.1').on('error', () => secure.destroy());
      secure
        .on('error', () => plain.destroy())
        .pipe(plain)
        .pipe(secure);
    });
    return owned(
      new PxmlClient({ timeout: 500, locate: async () => ({ host: '127.0.0.1', port, tls: options }) }),
    );
  }

  it('works with a trusted certificate, also after a request has timed out', async () => {
    const answers = [null, '<status><engine state="idle"/></status>'];
    const client = await clientBehindTls({ ca: pems.cert }, () => answers.shift());
    await fails(client.run(pxmlStatus.engine), 'OUTCOME_UNKNOWN');
    assert.deepEqual(await client.run(pxmlStatus.engine), { state: 'idle' });
  });

  it('names an untrusted certificate', async () => {
    const client = await clientBehindTls({});
    await fails(client.run(pxmlStatus.engine), 'NOT_SENT', /no secure connection.*self.signed/);
  });

  it('names a key that cannot be read', async () => {
    const client = await clientBehindTls({ key: 'x', cert: 'y' });
    await fails(client.run(pxmlStatus.engine), 'NOT_SENT', /no secure connection/);
  });
});
