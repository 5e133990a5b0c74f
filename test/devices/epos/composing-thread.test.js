const assert = require('node:assert/strict');
const { deflateSync } = require('node:zlib');
const { PNG } = require('pngjs');
const { eposDevice, eposPrint } = require('../../..');
const { composePrint } = require('../../../dist/src/devices/epos/document/print-document');
const { readSource } = require('../../../dist/src/devices/epos/document/source');
const { writeXml } = require('../../../dist/src/xml');
const { scriptedTill } = require('../../support/scripted-till');
const { watchThreads } = require('../../support/threads');
const { fails } = require('../../support/waiting');

const { print } = eposPrint;
const png = PNG.sync.write({ width: 16, height: 16, data: Buffer.alloc(1024, 'a picture') });
const documentOf = (body) =>
  `<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print">${body}</epos-print>`;

describe('composing away from the event loop', () => {
  for (const [name, content, threadCount] of [
    ['a short receipt', [{ text: 'Tea $& <document/>\n' }, { barcode: '4711' }], 0],
    ['a picture', png, 1],
    [
      'images in base64 and as JSON',
      [{ image: png.toString('base64') }, { page: [{ image: png.toJSON() }] }],
      1,
    ],
    ['a QR code', '[{"qr": "4711"}]', 1],
    ['a document with a symbol', documentOf('<symbol type="qrcode_model_2">4711</symbol>'), 1],
    ['a long file', Buffer.alloc(100_000, 'Gr\xfcner Tee\n', 'latin1'), 1],
    ['many rows', Array(1000).fill({ row: ['Tea', 2.5] }), 1],
  ]) {
    it(`gives the same document for ${name}, ${threadCount ? 'in a thread that ends with the client' : 'without a thread'}`, async () => {
      const threads = watchThreads();
      const till = await scriptedTill();
      const client = till.client();
      await client.run(print, { content });
      await client.close();
      const { document } = await composePrint(readSource({ content }), {
        paperWidth: client.paperWidth,
        lang: 'en',
        autoCut: true,
      });
      assert.ok(
        till
          .sent('device_data')
          .at(-1)
          .includes(`<printdata>${writeXml(document)}</printdata>`),
      );
      assert.deepEqual(
        threads.items.map(({ threadId }) => threadId),
        Array(threadCount).fill(-1),
      );
    });
  }

  it('lets nothing overtake a job with an image', async () => {
    const till = await scriptedTill();
    const client = till.client();
    await Promise.all([
      client.run(print, { content: png }),
      client.run(eposDevice.adminInfo),
      client.run(print, { content: 'Tea' }),
    ]);
    const order = till.requests.items.flatMap(({ text }) => /<image|<admin_info|Tea/.exec(text) ?? []);
    assert.deepEqual(order, ['<image', '<admin_info', 'Tea']);
  });

  it('fails a job as not sent when its thread dies, or its client closes', async () => {
    const threads = watchThreads();
    const till = await scriptedTill();
    const client = till.client();
    const first = fails(
      client.run(print, { content: png }),
      'NOT_SENT',
      /thread that prepares the job has failed/,
    );
    await (await threads.find(() => true)).terminate();
    await first;
    const second = fails(client.run(print, { content: png }), 'NOT_SENT', /closed or redeployed/);
    await threads.first(2);
    await Promise.all([second, client.close()]);
    assert.deepEqual([till.sent('device_data'), threads.items[1].threadId], [[], -1]);
  });

  it('does not unpack more of a PNG than its pixels need', async () => {
    const packed = deflateSync(Buffer.alloc(1e6));
    const head = Buffer.concat([png.subarray(0, 33), Buffer.from('\0\0\0\0IDAT')]);
    head.writeUInt8(1, 28);
    head.writeUInt32BE(packed.length, 33);
    const content = Buffer.concat([head, packed, Buffer.alloc(4)]);
    await fails(
      (await scriptedTill()).client().run(print, { content }),
      'INVALID_INPUT',
      /damaged.*larger than/,
    );
  });
});
