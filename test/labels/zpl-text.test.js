const assert = require('node:assert/strict');
const fc = require('fast-check');
const { countLabels, fillLabel } = require('../..');
const { field, filled, printed, refuses } = require('../support/labels');
const { anyText } = require('../support/texts');

const ATTACKS = ['^XZ', '~JR', '_5E', '\\&', '<', '\n!PTX_SETUP\nPRINTJOB-END;1\nPTX_END\n', '{{v}}', '$&'];
const hostile = fc
  .array(fc.oneof(anyText, fc.constantFrom(...ATTACKS)), { maxLength: 3 })
  .map((parts) => parts.join(''));
const DESIGNER =
  '\x10CT~~CD,~CC^~CT~\r\n^XA\r\n~TA000\r\n~JSN\r\n^LT0\r\n^MNW\r\n^PR4,4\r\n~SD15\r\n^JUS\r\n^CI27\r\n^XZ\r\n' +
  '^XA\r\n^MMT\r\n^PW609\r\n^LL406\r\n^FT40,80^A0N,28,28^FH\\^CI28^FDGröße {{v}}^FS^CI27\r\n^PQ1,0,1,Y\r\n^XZ\r\n';

describe('a ZPL text', () => {
  for (const [what, commands, value, expected] of [
    [
      'is in the chosen code page',
      '^CI27^A0N,40,40^FD{{v}}',
      'Müller 5 €',
      '^CI27^A0N,40,40^FH^FDM_FCller 5 _80',
    ],
    ['selects UTF-8 if none is chosen', '^A0N,40,40^FD{{v}}', 'Müller', '^A0N,40,40^CI28^FH^FDM_C3_BCller'],
    ['selects nothing that it does not need', '^FDa_{{v}}', '007', '^FDa_007'],
    ['is UTF-8 after ^CI17^F8', '^CI17^F8^FDü{{v}}', 'ü', '^CI17^F8^FH^FD\xc3\xbc_C3_BC'],
    ['is composed', '^CI28^FD{{v}}', 'u\u0308', '^CI28^FH^FD_C3_BC'],
    ['escapes prefixes, and its own underscores then', '^FDa_{{v}}', '^XZ~_', '^FH^FDa_5F_5EXZ_7E_5F'],
    ["uses the template's indicator", '^FH#^FD#41{{v}}', '#^_', '^FH#^FD#41#23#5E_'],
    [
      'escapes what a text block reads',
      '^TBN,600,100^FD{{v}}',
      'Keep <5 C, >0 C',
      '^TBN,600,100^FDKeep <<>5 C, >0 C',
    ],
    ['breaks lines in a field block', '^CI28^FB300,3^FD{{v}}', 'a\r\nb\\&', '^CI28^FB300,3^FDa\\&b\\\\&'],
    ["has the template's own text encoded too", '^CI27^FDü{{v}}', 'a', '^CI27^FD\xfca'],
    ['shows GS1 data in brackets', '^FD{{v:gs1}}', '10A7\x1d21B', '^FD(10)A7(21)B'],
  ]) {
    it(what, () => assert.equal(filled(field(commands), { v: value }), field(expected)));
  }

  for (const [commands, value, message] of [
    ['^CI27^FD{{v}}', 'Łódź', /^v has "Ł", which the template's code page \^CI27 lacks/],
    ['^CI6^FD{{v}}', 'a@b', /^v has "@"/],
    ['^CI15^FD{{v}}', '茶', /^v has "茶"/],
    ['^FD{{v}}', 'a\nb', /^v must not contain a line break/],
    ['^FD{{v}}', 'a\tb', /^v must not contain the control character/],
    ['^FD{{v}}', 'a'.repeat(3073), /^v is longer than the 3072 bytes/],
    ['^FB300,2^FD{{v}}', 'a\nb\nc', /^v has more lines than the 2 of its block/],
    ['^FD{{v}}', '😀', /no printer's font/],
    ['^FDa^FS^PQ{{v}}', '0', /^v is the number of labels/],
    ['^FC%^FD%d {{v}}', '5%d', /^v must not contain "%"/],
    ['^FB300,2^FD\\{{v}}', '&', /escape sequence of the text block/],
    ['^FH^FD_84^FS^FO1,1^FD{{v}}', 'ü', /counts on the printer's own code page/],
    ['^FH^FD_{{v}}', '41', /^template has "_" in front of \{\{v\}\}/],
    ['^CI27^FDŁ{{v}}', 'a', /has "Ł", which its code page \^CI27 lacks/],
    ['^RFW,H,2,12^FD{{v}}', '30G4', /^v must not contain "G"/],
    ['^RFW,H,2,2^FD{{v}}', '303132', /^v has 3 bytes, but \^RF writes only 2/],
  ]) {
    it(`refuses ${JSON.stringify(value.slice(0, 9))} in ${commands}`, () =>
      refuses(field(commands), { v: value }, message));
  }

  for (const commands of ['^FD_{{v}}', '^CI27^FD_{{v}}', '^FB600,9^FD_{{v}}', '^TBN,600,300^FD_{{v}}']) {
    it(`reads as its value and stays one label, or is refused: ${commands}`, () => {
      const lines = (text) => text.normalize().replace(/\r\n?/g, '\n').replace(/\n+$/, '');
      let accepted = 0;
      fc.assert(
        fc.property(hostile, (value) => {
          let data;
          try {
            data = fillLabel(field(commands), { v: value });
          } catch (error) {
            return assert.match(error.message, /^v\b/);
          }
          accepted++;
          assert.doesNotMatch(String(data), /PTX_SETUP\n|~JR/);
          assert.deepEqual(
            printed(data).map(({ texts }) => texts.map(lines)),
            [[lines(`_${value}`)]],
          );
        }),
      );
      assert.ok(accepted > 10);
    });
  }
});

describe('a ZPL template', () => {
  it("takes a designer's export as it is", () => {
    const expected = Buffer.from(DESIGNER.replace('{{v}}', 'M\\C3\\BCller'));
    const utf16 = Buffer.from(`\ufeff${DESIGNER}`, 'utf16le');
    for (const template of [DESIGNER, Buffer.from(DESIGNER), Buffer.from(`\ufeff${DESIGNER}`), utf16])
      assert.deepEqual(fillLabel(template, { v: 'Müller' }), expected);
    assert.equal(countLabels(expected), 1);
  });

  it('keeps the bytes of a file that is in its own code page, and refuses one that is not', () => {
    const ansi = (commands) => Buffer.from(field(commands), 'latin1');
    assert.equal(filled(ansi('^CI27^FDü{{v}}'), { v: 'ö' }), field('^CI27^FH^FD\xfc_F6'));
    refuses(ansi('^CI28^FDü{{v}}'), { v: 'a' }, /selects UTF-8 with \^CI28, but is not saved as UTF-8/);
  });

  it('follows changed prefixes', () => {
    assert.equal(filled('^XA^CC++FO1,1+FD{{v}}+FS+XZ', { v: '1+1' }), '^XA^CC++FO1,1+FH+FD1_2B1+FS+XZ');
  });

  it('passes on unknown commands, and binary pictures that look like places', () => {
    const template = Buffer.from('^XA^QZ1,2^FO0,0^GFB,8,8,1,{{v}}\xff^X^FS^FD{{v}}^FS^XZ', 'latin1');
    assert.equal(filled(template, { v: 'a' }), '^XA^QZ1,2^FO0,0^GFB,8,8,1,{{v}}\xff^X^FS^FDa^FS^XZ');
  });

  it('takes only plain words among parameters, and then checks the data by them', () => {
    assert.equal(filled('^XA^FDa^FS^PQ{{n}}^XZ', { n: 3 }), '^XA^FDa^FS^PQ3^XZ');
    refuses('^XA^PQ{{n}}^XZ', { n: '1^JUF' }, /n stands among/);
    refuses('^XA^{{command}}^XZ', { command: 'JUF' }, /would be a printer command/);
    assert.match(filled(field('^CI{{page}}^FD{{v}}'), { page: 27, v: 'ü' }), /_FC/);
  });

  it('leaves no place blank by accident', () => {
    for (const values of [{}, { serial: null }]) refuses('^XA^FD{{serial}}^XZ', values, /serial is missing/);
    refuses('^XA^FD{{constructor}}^XZ', {}, /missing/);
    refuses('^XA^FD{{serial}}^XZ', { serial: {} }, /serial must be text/);
    refuses('^XA^FD{{serial}^XZ', { serial: 1 }, /not of the form/);
    refuses('^XA^FD{{#lines}}{{/lines}}^XZ', { lines: [] }, /no loops/);
    assert.match(filled('^XA^FD{{ lot.id }}{{lines.1}}^XZ', { lot: { id: 0 }, lines: ['a', 'b'] }), /FD0b\^/);
  });
});
