const assert = require('node:assert/strict');
const fc = require('fast-check');
const { eposDisplay, eposPrint } = require('../../..');
const { isQuick } = require('../../../dist/src/devices/epos/document/compose');
const { epos } = require('../../../dist/src/devices/epos/family');
const { readCodes } = require('../../support/read-codes');
const { scriptedTill } = require('../../support/scripted-till');
const { simulatedTill } = require('../../support/simulated');
const { fails } = require('../../support/waiting');
const { documentOf, strip } = require('./jobs');

const { print } = eposPrint;
const barcodeOf = (type, data) => documentOf(`<barcode type="${type}" width="2">${data}</barcode>`);
const GTIN = '04006381333931';

async function sent(template, content, action = print) {
  const till = await scriptedTill();
  await till.client().run(action, { template, content });
  return till.sent('device_data').at(-1);
}

describe("a receipt's template", () => {
  const forms = {
    text: '{{v}}',
    file: Buffer.from('\ufeff{{v}}', 'utf16le'),
    list: [{ text: '{{v}}' }],
    JSON: '[{"text": "{{ v }}"}]',
    'JSON that begins with a string': '["{{v}}"]',
    XML: documentOf('<text>{{v}}&#10;</text>'),
  };
  for (const [name, template] of Object.entries(forms)) {
    it(`keeps a value as text in ${name}`, async () => {
      const { till, simulator } = await simulatedTill();
      const values = [
        '</text><pulse/><text>&amp;',
        '"}, {"pulse": true}, {"text": "',
        '[{"pulse": true}]',
        documentOf('<pulse/>'),
        '{{other}} $& \\n',
        'data:image/png;base64,AAAA',
        'Grüße',
        2.5,
      ];
      for (const v of values) await till.run(print, { template, content: { v, other: 'no' } });
      assert.deepEqual(
        new Set(simulator.printed.map(({ text, drawerPulses }) => `${text}${drawerPulses}`)),
        new Set(values.map((v) => `${v}\n0`)),
      );
    });
  }

  it('reaches into lists and objects, and lays out a row after filling it', async () => {
    const template = ['{{lines.0}}', { batch: [{ row: ['{{lines.1.name}}', { text: '{{price}} €' }] }] }];
    const xml = await sent(template, { lines: ['Shop', { name: 'Tea' }], price: 2.5 });
    assert.match(xml, /<text>Shop&#10;<\/text>.*<text>Tea {34}2.5 €&#10;/);
  });

  it('needs no values if it has no places, and content has no places', async () => {
    assert.match(await sent('Tea'), /<text>Tea</);
    for (const content of ['{{x}} {{', [{ text: '{{x}} {{' }], documentOf('<text>{{x}} {{</text>')])
      assert.match(await sent(undefined, content), /<text>\{\{x\}\} \{\{</);
  });

  for (const [template, v, written, scanned = v] of [
    [[{ barcode: '{{v}}' }], '{A{1\\x41', '{B{{A{{1\\\\x41'],
    [[{ barcode: '{{v}}', raw: true }], '{C12', '{B{{C12'],
    [[{ barcode: '{BNo{{v}}-1' }], 'a\t{', '{BNoa{A\\x09{B{{-1', 'Noa\t{-1'],
    [barcodeOf('code128', '{C\\x01{{v}}\\x02'), '12345', '{C\\x01\\x0c&quot;{B5{C\\x02', '011234502'],
    [barcodeOf('code128', '{{v}}{B-'), 'a', '{Ba-', 'a-'],
    [barcodeOf('code128', 'No {{v}}'), '{1', '{BNo {{1', 'No {1'],
    [[{ qr: '{{v}}' }], 'ü\\x41', '\\xc3\\xbc\\\\x41'],
    [documentOf('<symbol type="qrcode_model_2">\\{{v}}\\x21</symbol>'), 'x41', '\\\\x41!', '\\x41!'],
    [[{ barcode: '(10){{v}}(20)01', type: 'gs1_128' }], '(21)*', '(10){(21{){*{1(20)01', '10(21)*\x1d2001'],
    [barcodeOf('gs1_128', '(10){{v}}{1(20)01'), 'A', '(10)A{1(20)01', '10A\x1d2001'],
    [[{ barcode: '{{v:gs1}}' }], '10A7\x1d17301231', '(10)A7{1(17)301231'],
    [barcodeOf('gs1_databar_expanded', '{{v:gs1}}'), `01${GTIN}10A`, `(01)${GTIN}(10)A`],
    [[{ barcode: '{{v:gs1}}', type: 'ean13' }], `(01)${GTIN}`, GTIN.slice(1), GTIN.slice(1)],
    [barcodeOf('gs1_databar_omnidirectional', '{{v:gs1}}'), `01${GTIN}`, GTIN.slice(0, 13)],
  ]) {
    it(`writes ${JSON.stringify(v)} as ${written}, which scans as given`, async () => {
      assert.equal(/>([^>]*)<\/(barcode|symbol)>/.exec(await sent(template, { v }))[1], written);
      const { till, simulator } = await simulatedTill();
      await till.run(print, { template, content: { v } });
      assert.deepEqual(await readCodes(await simulator.receipt()), [scanned]);
    });
  }

  it('puts any ASCII value into Code 128 as it is, whatever set the template has chosen', async () => {
    const { till, simulator } = await simulatedTill();
    const value = fc.string({ unit: fc.constantFrom(...'{ABCS1\\x0a\t'), minLength: 1, maxLength: 6 });
    const frame = fc.constantFrom(['{A{{v}}Z', 'Z'], ['{B{{v}}{AZ', 'Z'], ['{C{{v}}\\x07', '07']);
    const property = fc.asyncProperty(value, frame, async (v, [data, tail]) => {
      await till.run(print, { template: barcodeOf('code128', data), content: { v } });
      assert.ok(simulator.printed.at(-1).codes[0].data === v + tail);
    });
    await fc.assert(property, { numRuns: 60 });
  });

  it('shows GS1 data in text with brackets', async () =>
    assert.match(await sent('{{v:gs1}}', { v: `01${GTIN}10A` }), /<text>\(01\)04006381333931\(10\)A</));

  const circle = [];
  circle.push({ batch: circle });
  for (const [template, v, reason, lang] of [
    ['{{name}}', 1, /: name is missing/],
    ['{{v}}', {}, /: v must be text or a number/],
    ['{{v}}', '\x1b@', /: v must have no control characters/],
    [[{ row: ['{{v}}'] }], '炒饭', /: v has "炒"/],
    ['{{v}}', 'a\\b', /: v has a \\, which lang ja prints as ¥/, 'ja'],
    ['{{v}}'.repeat(50), 'x'.repeat(100_000), /: v makes the job larger/],
    ['{{v}', 1, /not of the form/],
    ['[{"feed": {{v}}}]', 1, /: template looks like a list .* within quotes/],
    [[{ text: 'a', align: '{{v}}' }], 'left', /: template\[0\].align cannot hold a place/],
    [[{ command: '{{v}}' }], '1b40', /command cannot hold a place/],
    [[{ image: '{{v}}' }], 'AAAA', /image cannot hold a place/],
    [[{ txet: 'a' }], 1, /: template\[0\] names no element/],
    [[{ text: 'a', '{{v}}': true }], 'em', /a key of template\[0\] cannot hold a place/],
    [strip(1), 1, /: template is an image/],
    [[{ batch: Array(1500).fill({ batch: Array(1500).fill('a') }) }], 1, /has too many elements/],
    [barcodeOf('ean13', '{{v:gs1}}1'), `(01)${GTIN}`, /with nothing beside it/],
    [circle, 1, /nested too deeply/],
    [documentOf('<text lang="{{v}}"/>'), 'en', /: lang of the template's 1st <text> cannot hold/],
    [documentOf('<command>{{v}}</command>'), '1b40', /1st <command> cannot hold/],
    [[{ barcode: '{{v}}' }], '', /: v in template\[0\].barcode "" as code128 must not be empty/],
    [[{ barcode: '{B{{v}}' }], 'a'.repeat(3000), /: v in template\[0\].barcode is longer than any code/],
    [[{ barcode: '{{v}}' }], 'ü', /: v must be ASCII/],
    [[{ barcode: '{B{S{{v}}' }], 'A', /unfinished \{ code/],
    [barcodeOf('ean13', '{{v}}'), '4006381333932', /: v in the template's 1st <barcode> .* check digit/],
    [barcodeOf('code39', '{{v}}'), '*A*', /: v has a \*/],
    [barcodeOf('codabar', '{{v}}'), 'a1b', /: v has a small letter/],
    [barcodeOf('gs1_128', '(01){{v}}(10)A'), GTIN.slice(1), /: v in .* breaks a rule of GS1/],
    [barcodeOf('gs1_128', '(10){{v}}'), 'A\x1d2001', /breaks a rule of GS1/],
    [barcodeOf('gs1_128', '(01){{v}}*'), GTIN.slice(0, 13), /can hold only \{1/],
    [barcodeOf('gs1_128', '{{v}}'), '(10)A', /must be \{\{field:gs1\}\}, or follow an identifier/],
    [[{ qr: '{{v:gs1}}' }], '(10)A', /: v in template\[0\].qr is GS1 data, .* cannot .* qrcode_model_2/],
    [barcodeOf('ean13', '{{v:gs1}}'), `(01)${GTIN}(10)A`, /: v must be a GTIN/],
    [barcodeOf('ean8', '{{v:gs1}}'), `(01)${GTIN}`, /too long for ean8/],
    [[{ barcode: '{{v:gs1}}' }], 'Tea', /: v must be GS1 data/],
  ]) {
    it(`is refused with ${reason}`, async () => {
      const till = await scriptedTill();
      await fails(till.client().run(print, { template, content: { v }, lang }), 'INVALID_INPUT', reason);
      assert.deepEqual(till.sent('device_data'), []);
    });
  }

  it('is filled in a thread if that may be slow', () => {
    assert.ok(isQuick({ template: [{ barcode: '{{v}}' }], content: { v: 'Tea' } }));
    for (const [template, v] of [
      ['{{v:GS1}}', '(10)A'],
      ['{{v}}', '炒饭'],
      ['{{v}}'.repeat(1000), 'x'.repeat(1000)],
    ])
      assert.ok(!isQuick({ template, content: { v } }), template);
  });

  it('serves a display too', async () => {
    const screen = '<epos-display><text x="1" y="1">{{v}}</text></epos-display>';
    for (const template of ['{{v}}', ['{{v}}'], [{ row: ['{{v}}', '1'] }], [{ marquee: '{{v}}' }], screen])
      assert.match(await sent(template, { v: '<clear/>' }, eposDisplay.show), />&lt;clear\/&gt;/);
    await fails(
      sent([{ symbol: '{{v}}' }], { v: 1 }, eposDisplay.show),
      'INVALID_INPUT',
      /cannot hold a place/,
    );
  });
});

describe("a template's preview", () => {
  const { preview } = epos.printing;

  it('has the sample, and names for what that lacks', async () => {
    const template = '["{{a}} {{b.0:gs1}}", {"barcode": "{{c}}", "type": "ean13"}]';
    assert.deepEqual(
      await preview({ template, sample: '{"a": "Tea"}' }),
      await preview({ content: ['Tea b.0', '[ean13: c]'] }),
    );
    const png = await preview({ template, sample: '{"c": "4006381333931"}' });
    assert.deepEqual(await readCodes(png), ['4006381333931']);
  });

  it('has the faults of the template and of the sample', async () => {
    for (const [form, reason] of [
      [{ template: '[{"qr": "{{a:gs1}}"}]' }, /cannot mark/],
      [{ template: '{{a}}', sample: '{' }, /sample is not valid JSON/],
      [{ template: '{{a}}', sample: '[]' }, /sample must be an object/],
      [{ template: '{{a}}', sample: '{"a": true}' }, /^a must be text/],
    ])
      await fails(preview(form), 'INVALID_INPUT', reason);
  });
});
