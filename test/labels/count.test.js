const assert = require('node:assert/strict');
const { countLabels, previewLabel } = require('../..');

const LABEL = '^XA^FO1,1^FDa^FS^XZ';
const FORM = '~CREATE;F;144\nALPHA\nAF1;9;2;4;0;0\nSTOP\nEND\n';

describe('the count of a job', () => {
  for (const [what, data, count] of [
    ['formats and their quantities', `${LABEL}^XA^FO1,1^FDa^FS^PQ12,0,1,Y^XZ`, 13],
    ['settings alone', '~SD20^XA^MMT^PR4^JUS^XZ', 0],
    ['a format that is only stored', '^XA^DFR:F.ZPL^FS^FO1,1^FN1^FS^XZ', 0],
    ["a stored format's quantity", '^XA^DFR:F.ZPL^FS^FO1,1^FN1^FS^PQ3^XZ^XA^XFR:F.ZPL^FN1^FDa^FS^XZ', 3],
    ['a format that only the printer has', '^XA^XFE:F.ZPL^FN1^FDa^FS^XZ', null],
    ['the same with a quantity', '^XA^XFE:F.ZPL^FN1^FDa^FS^PQ2^XZ', 2],
    ['a configuration label', `~WC${LABEL}`, null],
    ['commands inside a binary picture', Buffer.from('^XA^FO0,0^GFB,6,6,1,^XZ^XA^FS^XZ'), 1],
    ['a PGL form count', `${FORM}~EXECUTE;F;4\n~NORMAL\n`, 4],
    ['PGL pages', `${FORM}~EXECUTE;F\n~AF1;*a*\n\f~AF1;*b*\n~NORMAL\n`, 2],
    ['a PGL form that is only stored', FORM, 0],
    ['PGL overlay text', `${FORM}~EXECUTE;F\nsome text\n~NORMAL\n`, null],
    ['a PGL form that does not move', '~CREATE;V;NOMOTION\nEND\n~EXECUTE;V;1\n', null],
    ["data for an earlier job's form", '~AF1;*a*\n~FF\n', null],
    ['ETX and STX between formats', '^XA^FDa^FS\x03\x02^FDb^FS^XZ', null],
    ['ZPL with another prefix', '$XA$FDa$FS$XZ', null],
    ['another label language', 'SIZE 4,2\r\nCLS\r\nPRINT 1\r\n', null],
  ]) {
    it(`is ${count} for ${what}`, () => assert.equal(countLabels(data), count));
  }

  it("follows a template's values, where they decide it", async () => {
    const counts = (template, values) =>
      Promise.all(values.map(async (v) => (await previewLabel({ template, data: { v } })).labels));
    assert.deepEqual(await counts('^XA^FDa^FS^PQ{{v}}^XZ', [2, 3, 2]), [2, 3, 2]);
    assert.deepEqual(await counts(`${FORM}~EXECUTE;F\n{{v}}\n~NORMAL\n`, ['', 'overlay']), [1, null]);
  });

  for (const [data, message] of [
    [Buffer.from(LABEL).toString('base64'), /base64 text/],
    [Buffer.from('%PDF-1.7\n^XA'), /a PDF/],
    [Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), /a picture/],
    [Buffer.from(`\ufeff${LABEL}`, 'utf16le').toString(), /UTF-16/],
    [JSON.stringify({ zpl: LABEL }), /JSON/],
    ['Hello', /no label language/],
    [' \n', /empty/],
    [`${FORM}~EXECUTE;F;1\n`.replaceAll('\n', '\r'), /CR alone/],
    ['^XA^FO1,1^FDa^FS', /\^XZ is missing/],
    ['~CREATE;F;144\nALPHA\n2;4;0;0;*a*\nSTOP\n', /END is missing/],
  ]) {
    it(`is refused: ${message.source}`, () =>
      assert.throws(() => countLabels(data), { code: 'INVALID_INPUT', message }));
  }
});
