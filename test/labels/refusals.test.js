// The rarer refusals: a template, its value, and the words that name the cause.
const assert = require('node:assert/strict');
const { countLabels, previewLabel } = require('../..');
const { drawSource } = require('../../dist/src/labels/preview');
const { readSample } = require('../../dist/src/labels/samples');
const { field, refuses } = require('../support/labels');

const GS1 = '(10)A7';
const LONG_GS1 = `(91)${'A'.repeat(90)}(92)${'A'.repeat(90)}(93)${'A'.repeat(90)}`;
const form = (lines, execution = '~EXECUTE;F;1') => `~CREATE;F\n${lines}\nEND\n${execution}\n~NORMAL\n`;
const barcode = (type, data = '*{{v}}*') => form(`BARCODE\n${type};2;4\n${data}\nSTOP`);
const tag = (format, place = '{{v}}') => form(`RFWTAG;8\n8;${format};*${place}*\nSTOP`);
const dynamic = (fields) => form(fields, '~EXECUTE;F\n~BF1;*{{v}}*');

function refuseEach(rows) {
  for (const [template, v, message] of rows) {
    const shown = JSON.stringify(
      String(template)
        .replace(/^\^XA\^FO40,40|^~CREATE;F\n/, '')
        .slice(0, 40),
    );
    it(`${message.source}, for ${shown}`, () => refuses(template, { v }, message));
  }
}

describe('ZPL is refused', () => {
  refuseEach(
    [
      ...['^B3N', '^BQN', '^BXN,5,200', '^BXN,5', '^B7N', '^BRN', '^BCN,,,,,A', '^BCN,,,,,D'].map((code) => [
        `${code}^FD{{v}}`,
        '',
        /^v must not be empty/,
      ]),
      ...['^RFW,H', '^B7N', '^BRN', '^BCN^FE#'].map((code) => [
        `${code}^FD{{v:gs1}}`,
        GS1,
        /GS1 data cannot be written/,
      ]),
      ['^FS^XFF^FN1^FD{{v:gs1}}', GS1, /a format that only the printer has/],
      ['^PQ{{v:gs1}}', GS1, /^template has .* among a command's parameters/],
      ['^FD{{w}}', 'a', /w is missing, and the template has a place/],
      ['^RFW,H^FD{{v}}', '123', /whole bytes/],
      ['^FD{{v}}', 'ü'.repeat(2000), /longer than the 3072 bytes/],
      ['^BQN^FD{{v}}', 'a'.repeat(4000), /longer than the 3072 bytes/],
      ['^CCZZFD{{v}}ZFS', 'a', /letter or digit a command prefix/],
      [`${'^FO1,1^FN1^FS'.repeat(33)}^FN1^FD{{v}}`, 'a', /more than 32 fields/],
      ['^BXN,5,200^FN1^FS^FN1^FD{{v}}', 'a_b', /needs # as parameter 7/],
      ['^BXN,5^FD{{v}}', 'a\\b', /reads as an instruction/],
      ['^BXN,5^FD{{v}}', 'a'.repeat(597), /at most 596 bytes/],
      ['^BON,5,Y^FD{{v}}', 'a\\b', /begins an ECI/],
      ['^BD2^FD{{v}}', 'abc', /class of service/],
      ['^B7N^FD\\{{v}}', '&a', /escape sequence/],
      ['^B7N,4,0,1,3^FD{{v}}', 'abcdefghijklm', /does not fit the template's PDF 417/],
      ['^BCN^FD{{v:gs1}}', LONG_GS1, /at most 200 characters/],
      ['^BCN,,,,Y^FD{{v:gs1}}', GS1, /must be an SSCC alone/],
      ['^BCN,,,,,D^FD(10){{v}}', 'a\tb', /GS1-128 cannot hold/],
      ['^BCN,,,,,D^FD(17){{v}}', '2612', /fields of their right lengths/],
      ['^BSN^FD{{v}}', '123', /2 or 5 digits/],
      ['^BRN,6^FD{{v}}', '1|2', /begins the composite code/],
      ['^BRN,6^FD{{v}}', 'ü', /only printable ASCII/],
      ['^BRN,5^FD{{v}}', '2400638133393', /begin with 0 or 1/],
      ['^BQN^FDD03048F,LM,N{{v}}', '1,2', /mixed mode cannot take/],
      ['^BQN^FDD03048F,LM,N{{v}}', '1a', /character mode/],
    ].map(([commands, ...rest]) => [field(commands), ...rest]),
  );
  refuseEach([[`{{v}}${field('^FDa')}`, 'a', /would be a printer command/]]);
});

describe('PGL is refused', () => {
  refuseEach([
    [form('{{v}};1'), 'ALPHA', /would be a printer command/],
    [barcode('QRCODE'), 'a\nb', /must not contain a line break/],
    [barcode('QRCODE'), '!PTX_SETUP', /^v must not contain "!PTX_SETUP"/],
    [barcode('QRCODE'), 'a'.repeat(3000), /holds only 2953/],
    [barcode('DATAMATRIX;C10;R10'), 'abcdefgh', /does not fit/],
    [barcode('CODABAR'), 'A1x', /Codabar cannot hold/],
    [barcode('UPC-E'), '01234567891', /zeros that UPC-E leaves out/],
    [barcode('C128B', '*\x0e{{v}}*'), '!a', /a function of Code 128/],
    [barcode('C128B', '*{{v:gs1}}*'), LONG_GS1, /at most 200 characters/],
    [barcode('C128B', '!{{v:gs1}}!'), GS1, /is written with "!"/],
    [
      dynamic('BARCODE\nEAN13;BF1;13;2;4\nSTOP\nBARCODE\nC128B;BF1;13;2;4\nSTOP'),
      '4006381333931',
      /written differently/,
    ],
    [dynamic('BARCODE\nC128B;BF1;13;2;4\nSTOP\n'.repeat(33)), 'a', /more than 32 fields/],
    ['~EXECUTE;F\n~BF1;*{{v:gs1}}*\n', GS1, /whose form the template does not have/],
    [Buffer.from(form('ALPHA\n2;4;0;0;*ü {{v}}*\nSTOP'), 'latin1'), 'a', /not saved as UTF-8/],
    [tag('H', '{{v:gs1}}'), GS1, /in an RFID tag/],
    [tag('H'), 'G1', /written in hexadecimal/],
    [tag('H'), 'ABC', /1 to 2 digits/],
    [tag('B'), '12', /written in format B/],
  ]);
});

describe('a source is refused', () => {
  const HUGE = Buffer.alloc(33 * 2 ** 20, ' ');
  refuseEach([
    [' ', 'a', /template is empty/],
    [Buffer.from(' '), 'a', /template is empty/],
    [Buffer.from('PK\x03\x04'), 'a', /template is an archive/],
  ]);

  for (const [input, message] of [
    [{ data: 'Hello' }, /no label language/],
    [{ data: 'CLS\nPRINT 1\n' }, /only ZPL and PGL can be drawn/],
    [{ data: { v: 1 } }, /For an object, enter a template/],
    [{ data: 'a', template: field('^FDa') }, /must be an object with the template's fields/],
  ]) {
    it(message.source, () => assert.rejects(previewLabel(input), { code: 'INVALID_INPUT', message }));
  }

  it('beyond 32 MiB, before it is looked at', async () => {
    assert.throws(() => countLabels(HUGE), /larger than 32 MiB/);
    await assert.rejects(previewLabel({ template: HUGE }), /larger than 32 MiB/);
  });

  it('for a sample that is no JSON object, or lacks what no stand-in suits', async () => {
    assert.throws(() => readSample('{'), /not valid JSON/);
    assert.throws(() => readSample('[]'), /must be an object/);
    const drawn = drawSource(
      { template: field('^BEN^FD{{v}}1234567890123') },
      { dpi: 203, labelNumber: 1, isSample: true },
    );
    await assert.rejects(drawn, /v needs a sample value/);
  });
});

describe("a PGL form's logo", () => {
  const job = (file) =>
    Buffer.concat([
      Buffer.from('~LOGO;L;PCX\n'),
      file,
      Buffer.from(`~RASTEREND\nEND\n${form('LOGO\n1;1;L\nSTOP')}`),
    ]);

  it('is drawn from a black and white PCX file, and from no other', async () => {
    const file = Buffer.alloc(129);
    file.set([10, 5, 1, 1, 0, 0, 0, 0, 7]);
    file[66] = 1;
    file[128] = 0x0f;
    assert.match((await previewLabel({ data: job(file) })).svg, /d="M0 0h4v1h-4z"/);
    file[3] = 8;
    assert.deepEqual((await previewLabel({ data: job(file) })).notDrawn, [
      'a picture: it is no black and white PCX file',
    ]);
  });
});
