const assert = require('node:assert/strict');
const jpeg = require('jpeg-js');
const { PNG } = require('pngjs');
const { eposPrint } = require('../../..');
const { composePrint } = require('../../../dist/src/devices/epos/document/print-document');
const { readSource } = require('../../../dist/src/devices/epos/document/source');
const { writeXml } = require('../../../dist/src/xml');
const { readCodes } = require('../../support/read-codes');
const { simulatedTill } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const settings = { paperWidth: 512, lang: 'en', autoCut: true, force: false };
const compose = async (content) => (await composePrint(readSource({ content }), settings)).document;
const documentOf = (body) =>
  `<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print">${body}</epos-print>`;

async function printed(content) {
  const { simulator, till } = await simulatedTill();
  await till.run(eposPrint.print, { content });
  return { ...simulator.printed[0], png: await simulator.receipt() };
}

describe('composing a receipt', () => {
  it('reads a Western file, and refuses one that would print as nonsense', async () => {
    assert.match(writeXml(await compose(Buffer.from('Größe äöüßÄÖÜ ····', 'latin1'))), /Größe äöüßÄÖÜ ····/);
    const cyrillic = Buffer.from('Tea\n\xcf\xf0\xe8\xe2\xe5\xf2\xf1\xf2\xe2\xf3\xe5\xec', 'latin1');
    const mixed = Buffer.concat([Buffer.from('Tee\nGrüße '), Buffer.of(0xeb)]);
    for (const file of [cyrillic, mixed])
      await fails(compose(file), 'INVALID_INPUT', /line 2 .* Save it as UTF-8/);
    await fails(compose('// exported\n[{"text": "Tea"}]'), 'INVALID_INPUT', /not valid JSON/);
  });

  it('keeps text as text, and a style to its own element', async () => {
    const xml = writeXml(await compose([{ text: '<cut/>\n', em: true, align: 'right' }, { text: 'b\n' }]));
    assert.match(
      xml,
      /em="true".*align="right".*<text>&lt;cut\/&gt;&#10;<\/text><text em="false" align="left"\/><text>b/,
    );
  });

  it('lays out a row, and wraps what is too long', async () => {
    const { text } = await printed([
      { row: ['Green tea from the high mountains, loose, large tin', '12.50'] },
    ]);
    assert.deepEqual(text.split('\n'), [
      'Green tea from the high mountains,   12.50',
      'loose, large tin'.padEnd(42),
      '',
    ]);
  });

  it("writes codes in the printer's own syntax", async () => {
    const xml = writeXml(await compose([{ barcode: 'a{\\' }, { qr: 'ü\\' }]));
    assert.ok(xml.includes('>{Ba{{\\\\</barcode>') && xml.includes('>\\xc3\\xbc\\\\</symbol>'), xml);
  });

  it('packs pixels as the manual does, and shrinks a picture to the paper', async () => {
    const picture = (width, height, isBlack) => ({
      width,
      height,
      data: Buffer.from(
        Array.from({ length: 4 * width * height }, (_, at) => (at % 4 < 3 && isBlack(at >> 2) ? 0 : 255)),
      ),
    });
    const png = PNG.sync.write(picture(8, 2, (at) => at < 4 || at >= 12));
    assert.equal((await compose(png)).child('image').text, '8A8=');
    const gray = (await compose([{ image: png, mode: 'gray16' }])).child('image').text;
    assert.equal(Buffer.from(gray, 'base64').toString('hex'), '0000ffffffff0000');
    const image = (await compose(jpeg.encode(picture(1024, 64, (at) => at % 2)).data)).child('image');
    assert.deepEqual([image.attribute('width'), image.attribute('height')], ['512', '32']);
    const ink = [...Buffer.from(image.text, 'base64')]
      .map((byte) => byte.toString(2))
      .join('')
      .replaceAll('0', '').length;
    assert.ok(Math.abs(ink / (512 * 32) - 0.5) < 0.05);
  });

  for (const [content, reason] of [
    [[{ barcode: '4006381333932', type: 'ean13' }], /check digit: it must be 1/],
    [[{ barcode: 'x'.repeat(30) }], /dots wide, and the paper has 512/],
    [[{ barcode: 'lower', type: 'code39' }], /takes only/],
    [[{ qr: 'x'.repeat(3000) }], /too long/],
    [documentOf('<barcode type="code128">4711</barcode>'), /must begin with \{A/],
    [documentOf('<text>a & b</text>'), /not well-formed/],
    [[{ text: 'a', bold: true }], /bold is not a field/],
    [[{ txet: 'a' }], /names no element/],
    [[{ area: { width: 1, height: 1 } }], /inside a page/],
    ['\x1b@', /control characters/],
    [Buffer.from('\x89PNG broken file of some length', 'latin1'), /image/],
  ]) {
    it(`refuses with ${reason}`, () => fails(compose(content), 'INVALID_INPUT', reason));
  }
});

describe('the drawn receipt', () => {
  for (const [item, expected] of [
    [{ barcode: 'a{\\}"7' }],
    [{ barcode: '123456789012345678901234567890' }],
    [{ barcode: 'A\tb' }],
    [{ qr: 'Grüße 中😀 \\x41\x1d\n' }],
    [{ barcode: '400638133393', type: 'ean13', hri: 'both' }, '4006381333931'],
    [{ barcode: '9638507', type: 'ean8' }, '96385074'],
    [{ barcode: 'AB-12', type: 'code39' }],
    [{ barcode: 'AB-12', type: 'code93' }],
    [{ barcode: '12345678', type: 'itf' }],
    [{ barcode: 'A1234B', type: 'codabar' }],
    [{ barcode: '(10)A1(17)301231', type: 'gs1_128' }, '10A1\x1d17301231'],
    [{ barcode: '0400638133393', type: 'gs1_databar_omnidirectional' }, '0104006381333931'],
    [{ barcode: '(01)04006381333931', type: 'gs1_databar_expanded' }, '0104006381333931'],
    ...['pdf417_standard', 'datamatrix_square', 'datamatrix_rectangle_12', 'azteccode_compact'].map(
      (type) => [{ symbol: 'Tü 4711', type }],
    ),
  ]) {
    it(`reads back as ${JSON.stringify(item)}`, async () => {
      const { png } = await printed([{ ...item, align: 'center' }]);
      assert.deepEqual(await readCodes(png), [expected ?? item.barcode ?? item.qr ?? item.symbol]);
    });
  }

  it('has every other element of the vocabulary', async () => {
    const page = [
      { area: { width: 300, height: 300 } },
      { direction: 'top_to_bottom' },
      { rectangle: { x1: 0, y1: 0, x2: 290, y2: 290 } },
      { line: { x1: 0, y1: 40, x2: 290, y2: 40 } },
      { position: { x: 60, y: 200 } },
      { qr: 'in a page', width: 5 },
    ];
    const codes = [
      { barcode: '01234500006', type: 'upc_e' },
      { barcode: '01234500006', type: 'upc_a' },
      { barcode: 'x', type: 'code128_auto' },
      ...['truncated', 'limited'].map((kind) => ({ barcode: '0400638133393', type: `gs1_databar_${kind}` })),
      ...['stacked', 'stacked_omnidirectional'].map((kind) => ({
        symbol: '0400638133393',
        type: `gs1_databar_${kind}`,
      })),
      { symbol: '(01)04006381333931(10)A', type: 'gs1_databar_expanded_stacked' },
      { symbol: '12345\x1d276\x1d1\x1dparcel', type: 'maxicode_mode_2' },
      ...['qrcode_micro', 'pdf417_truncated', 'azteccode_fullrange'].map((type) => ({ symbol: '123', type })),
    ];
    const receipt = await printed([
      { layout: 'receipt' },
      { logo: { key1: 48, key2: 48 } },
      { hline: { x1: 0, x2: 100 } },
      { 'vline-begin': 500 },
      { batch: ['turned'], rotate: true },
      { 'vline-end': 500 },
      { command: '1b4501410a' },
      { feed: 2 },
      { page },
      ...codes.flatMap((code) => [code, { feed: 1 }]),
      { sound: 'a' },
      { pulse: true },
      { cut: 'no_feed' },
      { reset: true },
    ]);
    assert.deepEqual(
      receipt.codes.map(({ type }) => type),
      ['qrcode_model_2', ...codes.map(({ type }) => type)],
    );
    assert.deepEqual(
      [receipt.text.slice(0, 9), receipt.sounds, receipt.drawerPulses, receipt.cuts],
      ['turned\nA\n', 1, 1, 1],
    );
    assert.ok((await readCodes(receipt.png)).includes('in a page'));
  });
});
