const assert = require('node:assert/strict');
const { readCodes } = require('../../dist/src/codes/import');

const read = (file, options = {}) => [...readCodes(file, options)];
const CODES = ['0042', '0043', '0044'];
const CRYPTO = ['010460043993125621a"b,c;\x1d93x,Y=', '010460043993125621d,e\'f"\x1d93"zz"'];
const csv = (code) => `"${code.replaceAll('"', '""')}"`;
const TABLE = 'Batch;Code;Größe\nA;0042;1\nA;0043;2\nB;0044;3\n';

describe('reading a list of codes', () => {
  for (const [name, file, column, codes = CODES] of [
    ['lines with any end, and empty rows', '0042\r\n\r\n0043\r \n0044\n;;\n\x1a'],
    ['a usual header under a title', 'Codes for order 17\n\nSerial number\n0042\n0043\n0044'],
    ['an unusual header that is named', 'Kennung\n0042\n0043\n0044', 'Kennung'],
    ['a column by name', TABLE, 'code'],
    ['a column by number', TABLE, '2'],
    ['a column by number, without a header', '0042,A\n0043,A\n0044,B', 1],
    ['a column by number, under a padded title', `Order 17;;\n;;\n${TABLE}`, 2],
    ['a first column under a title', 'Order 17, May\nKennung\tn\n0042\t1\n0043\t2\n0044\t3', 1],
    ["Excel's separator line", `sep=;\n${TABLE}`, 2],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${TABLE}`), 'Code'],
    ['UTF-16', Buffer.from(`\uFEFF${TABLE}`, 'utf16le'), 'Code'],
    ['UTF-16 big-endian without a mark', Buffer.from(TABLE, 'utf16le').swap16(), 'Code'],
    ['Windows-1252', Buffer.from('\x801\n\xe42\n', 'latin1'), undefined, ['€1', 'ä2']],
    ['crypto codes, one a line', CRYPTO.join('\n'), undefined, CRYPTO],
    ['crypto codes in one quoted column', CRYPTO.map(csv).join('\n'), undefined, CRYPTO],
    ['crypto codes in CSV', `n,code\n${CRYPTO.map((code) => `1,${csv(code)}`).join('\n')}`, 'code', CRYPTO],
    ['hex that looks like an exponent', '1E5\n1E6', undefined, ['1E5', '1E6']],
  ]) {
    it(`takes ${name}`, () => assert.deepEqual(read(file, { column }), codes));
  }

  it('takes lines as they are when told to', () => {
    assert.deepEqual(read('a,b \n"c",d', { verbatim: true }), ['a,b ', '"c",d']);
  });

  for (const [file, column, reason] of [
    ['0042\n\n4.01E+12', undefined, /line 3: "4.01E\+12" is a number that a spreadsheet/],
    ['4,01E+12\n4,02E+12', undefined, /line 1: .* spreadsheet/],
    ['123456789012345000\n123456789012346000\n123456789012347000', undefined, /15th digit/],
    [TABLE, undefined, /line 1: this looks like 3 columns \("Batch", "Code", "Größe"\)/],
    [TABLE, 'serial', /no column is named "serial". It has "Batch"/],
    [TABLE, 4, /column 4 does not exist/],
    [`${TABLE}A;00;45;4`, 'Code', /line 5: it has 4 columns/],
    [`${TABLE}A;;4`, 'Code', /line 5: the code is empty/],
    [TABLE + TABLE, 'Code', /line 5: the header comes again/],
    ['Order 17\n0042\n0043', undefined, /line 1: "Order 17" may be a heading/],
    ['0042\n0043 ', undefined, /line 2: .* space at its edge/],
    ['code,state,time,device,job,reason\n1,printed,,,,', 'code', /export/],
    [Buffer.from('PK\x03\x04...'), undefined, /workbook/],
    ['00\uFFFD2', undefined, /decoded wrongly/],
    [[42], undefined, /codes\[0\]: it is 42. Send codes as text/],
  ]) {
    it(`refuses with ${reason}`, () =>
      assert.throws(() => read(file, { column }), { code: 'INVALID_INPUT', message: reason }));
  }
});
