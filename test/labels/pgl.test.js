const assert = require('node:assert/strict');
const fc = require('fast-check');
const { fillLabel } = require('../..');
const { filled, printed, refuses, scanOurs } = require('../support/labels');
const { anyText } = require('../support/texts');

const form = (lines, execution = '~EXECUTE;F;1\n') => `~CREATE;F;144\n${lines}\nEND\n${execution}\n~NORMAL\n`;
const text = (data) => `ALPHA\n2;4;0;0;*${data}*\nSTOP`;
const barcode = (type, data = '{{v}}') => form(`BARCODE\n${type};H7;2;4\n*${data}*\nSTOP`);
const ATTACKS = ['~NORMAL', '*', '\n!PTX_SETUP\nPRINTJOB-END;1\nPTX_END\n', '{{v}}', '$&', ';'];
const SSCC = '340123450000000017';

describe('a PGL template', () => {
  it('prints a value as it is, or refuses it by name', () => {
    const hostile = fc.array(fc.oneof(anyText, fc.constantFrom(...ATTACKS)), { maxLength: 3 });
    const template = form(text('SN {{v}}'));
    fc.assert(
      fc.property(hostile, (parts) => {
        const v = parts.join('');
        if (/[*~\x00-\x1c\x1e\x1f\x7f]/.test(v)) refuses(template, { v }, /^v must not/);
        else assert.deepEqual(printed(fillLabel(template, { v }))[0].texts, [`SN ${v}`.normalize()]);
      }),
    );
  });

  it('selects UTF-8 only where it is needed and nothing else is chosen', () => {
    const template = form(text('{{v}}'));
    assert.equal(String(fillLabel(template, { v: 'Miller' })), form(text('Miller')));
    assert.equal(String(fillLabel(template, { v: 'Müller' })), form(`ISET;'UTF8'\n${text('Müller')}`));
    refuses(
      form(`ISET;3\n${text('{{v}}')}`),
      { v: 'Müller' },
      /^v has "ü", which the template's ISET;3 may lack/,
    );
  });

  it('needs line feeds', () =>
    refuses(barcode('C128B').replaceAll('\n', '\r'), { v: 1 }, /^template ends its lines with CR alone/));

  it('follows its own delimiter', () => {
    const template = '~EXECUTE;F\n~AF1;"{{v}}"\n~NORMAL\n';
    assert.match(filled(template, { v: 'a*b' }), /"a\*b"/);
    refuses(template, { v: 'a"b' }, /delimiter/);
  });

  it('takes only plain words among parameters', () =>
    refuses(form(text('a'), '~EXECUTE;F;{{copies}}\n'), { copies: '1;2' }, /copies stands among/));

  it('refuses values that spell a command only together', () =>
    refuses('~EXECUTE;F\n~AF1;*{{a}}{{b}}*\n', { a: '!PTX_', b: 'SETUP' }, /PTX_SETUP/));

  it('checks dynamic data by the field that shows it', () => {
    const fields = 'ALPHA\nAF1;5;2;4;0;0\nSTOP\nBARCODE\nEAN13;BF1;12;4;4\nSTOP';
    const template = form(fields, '~EXECUTE;F\n~AF1;*{{name}}*\n~BF1;*{{gtin}}*');
    assert.match(
      filled(template, { name: 'Tea     ', gtin: '4006381333931' }),
      /Tea {2}\*\n~BF1;\*400638133393\*/,
    );
    refuses(template, { name: 'Coffee', gtin: '4006381333931' }, /^name is longer than the 5 characters/);
    refuses(template, { name: 'Tea', gtin: '96385074' }, /^gtin must have 13 digits/);
    refuses(form(fields, '~EXECUTE;F\n~AF2;*{{name}}*'), { name: 'a' }, /the form has no field AF2/);
  });

  for (const [type, place, value, expected] of [
    ['C128B', '{{v}}', 'Ab>8^1', ']C0Ab>8^1'],
    ['C128B', '{{v:gs1}}', '(10)A7(21)B', ']C110A7\x1d21B'],
    ['UCC-128', '{{v:gs1}}', `(00)${SSCC}`, `]C100${SSCC}`],
    ['C3/9', '{{v}}', 'AB-12', ']A0AB-12'],
    ['EAN13', '{{v}}', '4006381333931', ']E04006381333931'],
    ['QRCODE', '{{v}}', 'https://example.org/a', ']Q1https://example.org/a'],
    ['DATAMATRIX', '{{v}}', 'LOT_1A', ']d1LOT_1A'],
  ]) {
    it(`is drawn so that ${type} scans as ${value}`, async () => {
      const codes = await scanOurs({ template: barcode(type, place), data: { v: value } });
      assert.deepEqual(
        codes.map((code) => code.identifier + code.text),
        [expected],
      );
    });
  }

  for (const [template, value, message] of [
    [barcode('ITF14'), '12a', /^v must not contain "a"/],
    [form('RFWTAG;32\n32;S;*{{v}}*\nSTOP'), 'abcde', /^v must fit the tag's 32 bits/],
    [form('RFWTAG;8\n8;D;*{{v}}*\nSTOP'), '256', /^v must fit the tag's 8 bits/],
    [form(text('a'), '~EXECUTE;F;{{v}}\n'), 'ten', /^v is the number of labels/],
    [form(`ISET;0\n${text('Größe {{v}}')}`), 'a', /is UTF-8, but its ISET selects another set/],
    [barcode('C128B'), '', /^v must not be empty/],
    [barcode('C3/9'), 'abc', /^v must not contain "a"/],
    [barcode('I-2/5'), '123', /^v must have an even number/],
    [barcode('UCC-128', '{{v:gs1}}'), '(10)A7(21)B', /^v cannot be written as UCC-128/],
    [barcode('DATAMATRIX', '{{v:gs1}}'), '(10)A7', /in PGL's DATAMATRIX, where GS1 data cannot be written/],
  ]) {
    it(`refuses "${value}" for ${template.split('\n')[2]}`, () => refuses(template, { v: value }, message));
  }
});
