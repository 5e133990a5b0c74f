const assert = require('node:assert/strict');
const fc = require('fast-check');
const { CSV_HEADER } = require('../../dist/src/codes/csv');
const { readCodes } = require('../../dist/src/codes/import');

const read = (file, options = {}) => [...readCodes(file, options)];
const KEY = '010460123456789321';
const CRYPTO = `${KEY}Ab12cd\x1d93Zz9y`;
const LONG_TAIL = `92${'Qz7+'.repeat(11)}`;
const AB = ['A1', 'B2'];
/** More lines than are looked at for the layout. */
const many = (line) => Array.from({ length: 300 }, (_, at) => line(1000 + at)).join('\n');
const MANY = many((n) => `A${n}`);
const TEN = MANY.split('\n').slice(0, 10);
const title = (file, options) =>
  `${JSON.stringify(String(file).slice(-70))} ${JSON.stringify(options ?? {})}`;

describe('an import gives the true codes', () => {
  for (const [file, options, codes] of [
    ['AB"1\tShoes\nCD22\tShoes\nEF33\tShoes', { column: 1 }, ['AB"1', 'CD22', 'EF33']],
    ['Code\tName\nA1\tx\nB"2\t5" nail\n"C3\tx', { column: 'Code' }, ['A1', 'B"2', '"C3']],
    ['A1\t"x"\nB"2\t"y"\nC"3\tz', { column: 1 }, ['A1', 'B"2', 'C"3']],
    ['"A""1"\tx\n"B2"\ty', { column: 1 }, ['A"1', 'B2']],
    ['AB11x\nCD22\nEF33', { column: 1 }, ['AB11x', 'CD22', 'EF33']],
    ['AB11;No\nCD22;Yes', { column: 1 }, ['AB11', 'CD22']],
    ['Code|Lot\nA1|L1\n|\nB2|L1', { column: 'Code' }, AB],
    ['L1|A1\nL1|B2', { column: 2 }, AB],
    ['A1|x,y\nB2|x,y', { column: 1, separator: 'pipe' }, AB],
    ['Code;Lot\nA1;x,y\nB2;x,y', { column: 1 }, AB],
    ['Token;Product\nA1;Tea\nB2;Tea', { column: 1 }, AB],
    ['Item code;Qty\nABCDEF;1\nGHIJKL;2', { column: 1 }, ['ABCDEF', 'GHIJKL']],
    ['code_1,lot\nA1,L1\nB2,L1', { column: 1 }, AB],
    ['Код;Товар\nA1;x\nB2;y', { column: 1 }, AB],
    ['PIN\n0042\n0043', { column: 1 }, ['0042', '0043']],
    ['Code\nA|1\nB|2', { column: 'Code' }, ['A|1', 'B|2']],
    ['Code;Note\n11;x\n12;total loss', { column: 'Code' }, ['11', '12']],
    ['TAG;QTY\nA1;1\nB2;2', { column: 1 }, AB],
    ['Order 17\nA1;x\nB2;y', { column: 1 }, AB],
    ['Order;47\nLot;Code\nL1;11\nL1;12', { column: 'Code' }, ['11', '12']],
    ['Brand;Code\nTotal;11\nTotal;12', { column: 'Code' }, ['11', '12']],
    ['SERIAL_NUM\nAB12345678\nCD12345678', {}, ['AB12345678', 'CD12345678']],
    ['X9\nA1\nB2', { header: true, verbatim: true }, AB],
    ['X99\nA1\nB2', { header: true }, AB],
    ['КМ\nA1\nB2', {}, AB],
    ['cis\nA1\nB2', {}, AB],
    ['A1;x\nB2;y', { column: 1, separator: 'semicolon', verbatim: true }, AB],
    [`X\n${TEN.join('\n')}`, { header: false }, ['X', ...TEN]],
    [[...TEN, 'A55'], {}, [...TEN, 'A55']],
    [`${TEN.join('\n')}\nA1`, { verbatim: true }, [...TEN, 'A1']],
    [['Kennung', ...AB], { header: true }, AB],
    ['Code\nA1\nB2', { header: false }, ['Code', ...AB]],
    ['ID\nAB\nCD', {}, ['ID', 'AB', 'CD']],
    ['["A1","B2"]', {}, AB],
    [Buffer.from('\uFEFF[\r\n "A1",\r\n "B2"\r\n]\r\n', 'utf16le'), {}, AB],
    [JSON.stringify([CRYPTO, `${KEY}a"],cd\x1d93Zz9y`]), {}, [CRYPTO, `${KEY}a"],cd\x1d93Zz9y`]],
    ['[{"n":[1,2],"code":"A1"},{"code":"B2"}]', { column: 'Code' }, AB],
    [[{ code: 'A1' }, { code: 'B2' }], { column: 'code' }, AB],
    ['[" a "]', { verbatim: true }, [' a ']],
    [[' a ', 'Total'], { verbatim: true }, [' a ', 'Total']],
    ['{"a":1}\n{"a":2}', { verbatim: true }, ['{"a":1}', '{"a":2}']],
    ['Code;Lot\n A1;L1\nTotal;L1', { column: 'Code', verbatim: true }, [' A1', 'Total']],
    [[`${KEY}ab,cd`], {}, [`${KEY}ab,cd`]],
  ]) {
    it(`of ${title(file, options)}`, () => assert.deepEqual(read(file, options), codes));
  }

  for (const codes of [
    ['[A1]', '[B2]'],
    ['<A1>', '<B2>'],
    ['AB 12', 'CD 34'],
    ['CODE1', 'CODE2'],
    ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10'],
    Array.from({ length: 30 }, (_, at) => `SN${72 + at}`),
    ['4711', ...Array.from({ length: 20 }, (_, at) => `${48151 + 37 * at}`)],
    ['ABCDE', 'TOTAL', 'FGHIJ'],
    ['https://example.com/t/1.json', 'https://example.com/t/2.json'],
    ['010460123456789421Ab12cd\x1d93Zz9y'],
    [`${KEY}1000930001`, `${KEY}1000930002`],
    [`${KEY}Ab12cdefghij`, `${KEY}Ab12cd93Zz9y`],
    [`${KEY}a,bcd`, `${KEY}ab,cd`],
    [`${KEY}Ab12cd\x1d91EE06\x1d${LONG_TAIL}`],
    [`${KEY}a\x1d240${'b'.repeat(30)}`],
    ['[)>\x1e06\x1d1P42\x1dS1\x1e\x04'],
  ]) {
    it(`of the lines and of the list ${JSON.stringify(codes)}`, () => {
      assert.deepEqual(read(codes.join('\n')), codes);
      assert.deepEqual(read(codes), codes);
    });
  }
});

describe('an import refuses', () => {
  const refuses = (file, options, message) =>
    assert.throws(() => read(file, options), { code: 'INVALID_INPUT', message });

  for (const [file, options, message] of [
    ['AB11;Tea; green\nCD22;Tea\nEF33;Tea', { column: 1 }, /line 1: it has 3 columns/],
    ['AB11\nCD22;Tea\nEF33;Tea', { column: 1 }, /line 1: it has 1 column/],
    ['AB11 Tea\nCD22;Tea\nEF33;Tea', { column: 1 }, /line 1: it has 1 column/],
    ['AB11;\nCD22;Tea\nEF33;Tea', { column: 2 }, /line 1: the code is empty/],
    ['ABCDEF\n1234\n2345', { column: 1 }, /line 1: "ABCDEF" may be a heading/],
    ['Sample;Tea\nCD22;Tea\nEF33;Tea', { column: 1 }, /line 1: "Sample" may be a heading/],
    [
      '0041\nCode\n0042\n0043',
      { column: 'Code' },
      /line 1: "0041" looks like a code, but is above the header/,
    ],
    ['0041\nCode\n0042\n0043', {}, /line 1: .* above the header/],
    ['X9\nA1\nB2', { header: true }, /line 1: "X9" looks like a code, but header is true/],
    [['X9', ...AB], { header: true }, /codes\[0\]: "X9" looks like a code/],
    ['A,1\nB,2', { column: 1, verbatim: true }, /line 1: "," may separate columns or be part/],
    ['LOT|A1\nLOT|B2', { column: 1 }, /line 1: "\|" may separate columns or be part/],
    [`${KEY}ab,cd`, { column: 1 }, /line 1: "," may separate columns or be part/],
    [`${KEY}a!"+cd\x1d93Zz9y;Tea\n${KEY}Ab12cd\x1d93Zz9y`, {}, /line 1: .* several columns/],
    [`${MANY}\nA13`, {}, /line 301: "A13" has 3 characters and nearly all others have 5/],
    [`LOT4711X\n${MANY}`, {}, /line 1: "LOT4711X" has 8 characters/],
    [`${many((n) => `0${n}`)}\n1300`, {}, /line 301: "1300" has 4 characters/],
    ['Code\nA1', { column: 'Code', header: false }, /header is false/],
    ['A1|x,y\nB2|x,y', { column: 1 }, /line 1: both "," and "\|"/],
    ['A1|x\nB2|y', {}, /line 1: this looks like 2 columns/],
    ['A1;x\nB2;x;y\nC3;x;y;z', { column: 1 }, /line 1: .* several columns/],
    ['Code;Lot\nA1;L1\nB2;L1\nTotal;2', { column: 'Code' }, /line 4: "Total" looks like a total/],
    ['Lot;Code\nL1;11\nL1;12\nSumme;23', { column: 'Code' }, /line 4: "Summe" looks like a total/],
    ['Code\n--------\nA1\nB2\n\n(2 rows affected)', {}, /line 2: .* rule/],
    [' code | lot\n------+-----\n A1   | L1\n(1 row)', { column: 'code' }, /line 2: .* rule/],
    ['+------+\n| code |\n+------+\n| A1   |\n+------+', {}, /line 1: .* rule/],
    ['| Code |\n|:---|\n| A1 |', { column: 2 }, /line 2: .* rule/],
    ['"A1\nB2"\nC3', {}, /line 1: .* several lines/],
    ['A1\t"x\ny\tz"\nB2\tx', { column: 1 }, /line 1: .* several lines/],
    ['"A1"\n"B2"\nC"3', {}, /line 1: the quotes of/],
    [`${many((n) => `"A${n}"`)}\n"A13`, {}, /line 1: the quotes of/],
    ['<?xml version="1.0"?>\n<codes>\n<code>A1</code>\n</codes>', {}, /line 1: this is XML/],
    ['<codes><code>A1</code></codes>', {}, /line 1: this is XML/],
    ['{"codes":["A1","B2"]}', {}, /line 1: this is JSON/],
    ['{"code":"A1"}\n{"code":"B2"}', {}, /line 1: this is JSON/],
    ['["A1"]\n["B2"]', {}, /line 1: .* JSON/],
    ['[\n"A1",\n"B2"', {}, /line 3: .* cut off/],
    ['["A1","B2",]', {}, /line 1: .* not valid JSON/],
    ['["A1","B2"]\nC3', {}, /line 2: .* more follows/],
    [`["A1","${'x'.repeat(100_001)}"]`, {}, /an item is longer/],
    [[{ code: 'A1' }, { code: 'B2' }], { column: 'code', header: true }, /has no header/],
    ['```\nA1\n```', {}, /line 1: .* Markdown/],
    ['Code\nA1;x\nB2;y', { column: 'Code' }, /line 2: .* several columns/],
    ['[1,2]', {}, /codes\[0\]: it is 1/],
    ['[{"code":"A1"}]', {}, /codes\[0\]: it is an object with "code"/],
    [`A1\n${' '.repeat(2000)}B2`, {}, /line 2: .* longer than 500/],
    ['A1\r\r\n\r\rB2'.padEnd(100_100, 'x'), {}, /line 4: it is longer than 100000/],
    [['A1 '], {}, /codes\[0\]: .* space at its edge/],
    [['A1\t'], {}, /codes\[0\]: .* space at its edge/],
    [['A1\r'], {}, /codes\[0\]: .* line break/],
    [['Code', ...AB], {}, /codes\[0\]: "Code" may be a heading/],
    [['A1;x', 'B2;y'], {}, /codes\[0\]: .* several columns/],
  ]) {
    it(title(file, options), () => refuses(file, options, message));
  }

  for (const [lines, at, cause] of [
    [['/data/codes.csv'], 0, 'address of a file'],
    [['C:\\orders\\4711.csv'], 0, 'address of a file'],
    [['\\\\server\\share\\orders'], 0, 'address of a file'],
    [['codes.xlsx'], 0, 'address of a file'],
    [['/orders/today'], 0, 'address of a file'],
    [['https://example.com/codes.txt'], 0, 'address of a file'],
    [['VOUCHER_ID', 'ABCDEFGHIJ', 'KLMNOPQRST'], 0, 'may be a heading'],
    [['Artikelbez', 'AB12345678', 'CD12345678'], 0, 'may be a heading'],
    [['Report for May', 'Made by Ann', '0042', '0043'], 0, 'may be a heading'],
    [['Column1', 'A123456', 'B123456'], 0, 'may be a heading'],
    [['3', 'A1', 'B2', 'C3'], 0, 'number of codes'],
    [['A1', 'B2', 'C3', '3'], 3, 'number of codes'],
    [['ABCDE', 'FGHIJ', 'TOTAL'], 2, 'total'],
    [['A1', 'B2', 'Yhteensä'], 2, 'footer'],
    [['A1', 'B2', '(2 rows)'], 2, 'footer'],
    [['A1', 'B2', '2026-05-01'], 2, 'footer'],
    [['- A1', '- B2'], 0, 'bullet'],
    [["'0042", "'0043"], 0, 'reformatted'],
    [['A1    Tea', 'B2    Tea'], 0, 'gap'],
    ...['\\u001d', '<GS>', '{FNC1}', '^]', '~d029', '%1D', '<0x1D>', '\u2194', ' '].map((standIn) => [
      [CRYPTO.replace('\x1d', standIn)],
      0,
      'stand-in',
    ]),
    [['AB<GS>12'], 0, 'stand-in'],
    [[`${KEY}Ab12cd93Zz9y`], 0, 'lost a GS'],
    [[CRYPTO, `${KEY}Ab12ce931234`], 1, 'lost a GS'],
    [[`${KEY}Ab12cd91EE06\x1d${LONG_TAIL}`], 0, 'lost a GS'],
    [[`${KEY}Ab12cd\x1d91EE06${LONG_TAIL}`], 0, 'lost a GS'],
    [[`${KEY}Ab12cdEf34gh5610LOT4711`], 0, 'lost a GS character \\(AI 21: Too long'],
  ]) {
    it(`the lines and the list ${JSON.stringify(lines)}`, () => {
      refuses(lines.join('\n'), {}, new RegExp(`^line ${at + 1}: .*${cause}`));
      refuses(lines, {}, new RegExp(`^codes\\[${at}\\]: .*${cause}`));
      assert.deepEqual(read(lines, { verbatim: true }), lines);
    });
  }

  for (const [line, cause] of [
    ['Page 1 of 2', 'footer'],
    ['Subtotal', 'total'],
    ['Serial', 'another header'],
    ['second delivery', 'remark'],
    ['NULL', 'missing value'],
    ['=====', 'rule'],
    ['A1300;Tea', 'several columns'],
    ['A1300\tTea', 'a tab'],
    ['A13\u200b00', 'invisible'],
    ['<code>A1300</code>', 'XML'],
    ['123456789012345000000\n'.repeat(3), '15th digit'],
  ]) {
    it(`${JSON.stringify(line)} far down in a file`, () =>
      refuses(`${MANY}\n${line}\nA2000`, {}, new RegExp(`^line 301: .*${cause}`)));
  }

  const record = { code: 'A1', state: 'free', history: [] };
  for (const [file, options] of [
    [`${CSV_HEADER}\nA1,free`, { verbatim: true }],
    [`sep=;\n"${CSV_HEADER.replaceAll(',', '";"')}"\nA1;free;;;;`, { column: 1 }],
    [Buffer.from(`\uFEFF${CSV_HEADER.replaceAll(',', '\t')}\r\n`, 'utf16le'), { column: 'code' }],
    ['A1,printed,2026-01-02T03:04:05.000Z,,,', { column: 1 }],
    ['State;Code\nfree;A1\nprinted;B2', { column: 'Code' }],
    [JSON.stringify([record]), { column: 'code' }],
    [JSON.stringify(record), { verbatim: true }],
    [[record], {}],
    [[{ code: 'A1', state: 'printed' }], { column: 'code' }],
    [[CSV_HEADER], { verbatim: true }],
  ]) {
    it(`a ledger's export in ${title(file, options)}`, () => refuses(file, options, /ledger's export/));
  }
});

describe('an import does not refuse by chance', () => {
  const DIGITS = '0123456789';
  const UPPER = `${DIGITS}ABCDEFGHIJKLMNOPQRSTUVWXYZ`;
  const MIXED = `${UPPER}abcdefghijklmnopqrstuvwxyz`;
  const GS1_SIGNS = `${MIXED}!"%&'()*+,-./:;<=>?_`;
  const drawn = (alphabet, length) =>
    fc.noBias(fc.string({ unit: fc.constantFrom(...alphabet), minLength: length, maxLength: length }));
  const listOf = (code) => fc.uniqueArray(code, { minLength: 1, maxLength: 40, size: 'max' });
  const csv = (code) => `"${code.replaceAll('"', '""')}"`;

  for (const [name, lists] of Object.entries({
    'random letters and digits': fc
      .tuple(
        fc.constantFrom(DIGITS, UPPER, MIXED, `${MIXED}-_`, `${MIXED}+/`),
        fc.integer({ min: 6, max: 15 }),
      )
      .chain(([alphabet, length]) => listOf(drawn(alphabet, length))),
    'crypto codes': listOf(
      fc
        .tuple(drawn(GS1_SIGNS, 13), drawn(GS1_SIGNS, 4))
        .map(([serial, tail]) => `${KEY}${serial}\x1d93${tail}`),
    ),
    'a single code': drawn(MIXED, 12).map((code) => [code]),
    addresses: listOf(drawn(MIXED, 8).map((id) => `https://example.com/p/${id}?lot=7&v=1`)),
  })) {
    it(name, () =>
      fc.assert(
        fc.property(lists, (codes) => {
          const rows = (row) => codes.map(row).join('\r\n');
          assert.deepEqual(read(codes), codes);
          assert.deepEqual(read(JSON.stringify(codes)), codes);
          assert.deepEqual(read(codes.join('\n')), codes);
          assert.deepEqual(read(`Code\n${rows(csv)}`), codes);
          assert.deepEqual(
            read(
              rows((code) => `${code}\tTea`),
              { column: 1 },
            ),
            codes,
          );
          assert.deepEqual(
            read(`n;Code\n${rows((code, at) => `${at};${csv(code)}`)}`, { column: 'Code' }),
            codes,
          );
        }),
      ),
    );
  }
});
