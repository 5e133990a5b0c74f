const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { CSV_HEADER } = require('../../dist/src/codes/csv');
const { MAX_IMPORT_CODES, readCodeChunks } = require('../../dist/src/codes/import');
const { temporaryFolder } = require('../support/hooks');
const { workbook, zip } = require('../support/workbook');

async function chunksOf(given, options = {}, signal = undefined) {
  const chunks = [];
  for await (const chunk of readCodeChunks(given, options, signal)) chunks.push(chunk);
  return chunks;
}
const read = async (given, options) => (await chunksOf(given, options)).flat();
const refuses = (given, options, message) =>
  assert.rejects(read(given, options), { code: 'INVALID_INPUT', message });
const range = (count, prefix = 'C') => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
const nextWorker = async () => (await once(process, 'worker'))[0];
const sheet = (rows, declare) => workbook({ Codes: rows }, declare);
const column = (...cells) => sheet(cells.map((cell) => [cell]));
const row = (cells, properties) => Object.assign(cells, properties);

describe('reading an import in chunks', () => {
  const CODES = range(6000);
  const WIDE = range(6000, '中');

  for (const [name, given, codes = CODES, options] of [
    ['a list', CODES],
    ['a list with a header', ['Kennung', ...CODES], CODES, { header: true }],
    ['a text', CODES.join('\n')],
    ['a text beyond Latin-1', WIDE.join('\n'), WIDE],
    ['a Buffer', Buffer.from(WIDE.join('\r\n')), WIDE],
    ['a large file with a mark', Buffer.from(`\uFEFF${'\n'.repeat(2 ** 20)}${WIDE.join('\n')}`), WIDE],
    ['JSON', Buffer.from(JSON.stringify(CODES))],
    ['a workbook', column(...CODES)],
  ]) {
    it(`keeps the order of ${name}, and leaves it as it was`, async () => {
      const { length } = given;
      assert.deepEqual(await chunksOf(given, options), [
        codes.slice(0, 2500),
        codes.slice(2500, 5000),
        codes.slice(5000),
      ]);
      assert.equal(given.length, length);
    });
  }

  for (const [name, given, message] of [
    ['a footer in a text', `${CODES.join('\n')}\nYhteensä`, /^line 6001: .* footer/],
    ['a footer in a list', [...CODES, 'Yhteensä'], /^codes\[6000\]: .* footer/],
    ['a hole in a list', Object.assign([...CODES], { length: 6001 }), /^codes\[6000\]: it is undefined/],
    ['half a character', `${CODES.join('\n')}\nA\ud800`, /^line 6001: .* half/],
    [
      'damaged UTF-8',
      Buffer.from(`\xef\xbb\xbf${'\n'.repeat(2 ** 20)}A\xff`, 'latin1'),
      /^line 1048577: .* decoded/,
    ],
    ['an empty list', [], /no code/],
    ['blank lines', '\n'.repeat(5000), /no code/],
    ['too many items', new Array(MAX_IMPORT_CODES + 1), /more than 10000000/],
    ['too many bytes', Buffer.allocUnsafe(2 ** 28 + 1), /256 MiB/],
  ]) {
    it(`refuses ${name}`, () => refuses(given, {}, message));
  }

  it("starts a thread for a small input only if GS1's rules are needed", async () => {
    let threads = 0;
    const count = () => threads++;
    process.on('worker', count);
    await read(['A1']);
    await read('A1\nB2');
    const tooLong = `010460123456789321${'a'.repeat(21)}`;
    await refuses([tooLong], {}, /Too long/);
    await refuses(tooLong, {}, /Too long/);
    process.off('worker', count);
    assert.equal(threads, 2);
  });

  it('ends its thread when the consumer stops', async () => {
    const started = nextWorker();
    const chunks = readCodeChunks(CODES.join('\n'), {})[Symbol.asyncIterator]();
    await chunks.next();
    await chunks.return();
    assert.equal((await started).threadId, -1);
  });

  it('ends its thread when the signal aborts, even while nobody reads', async () => {
    const abort = new AbortController();
    const started = nextWorker();
    const chunks = readCodeChunks(CODES, {}, abort.signal)[Symbol.asyncIterator]();
    await chunks.next();
    const exited = once(await started, 'exit');
    abort.abort();
    await exited;
    await assert.rejects(chunks.next(), { code: 'NOT_SENT', message: /cancelled/ });
    await assert.rejects(chunksOf(['A1'], {}, abort.signal), { code: 'NOT_SENT' });
  });

  it('refuses what its heap cannot hold, and the process lives on', async () => {
    const file = path.join(temporaryFolder(), 'wide.xlsx');
    fs.writeFileSync(file, sheet(range(600).map((code) => row([code], { column: 'XFD' }))));
    const script = `require(process.argv[1]).readCodeChunks(fs.readFileSync(process.argv[2]), {}).next()
      .catch(({ code, message }) => console.log(code, message))`;
    const library = require.resolve('../../dist/src/codes/import');
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--max-old-space-size=48',
      '-e',
      script,
      library,
      file,
    ]);
    assert.match(stdout, /^INVALID_INPUT .* more memory/);
  });
});

describe('reading a workbook', () => {
  const CRYPTO = '010460123456789321a<"&,c\x1d93Zz9y';
  const TWO = workbook({ Notes: [['Hello']], Codes: [['A1']], Empty: [] });
  const FORMULA = column('A1', { type: 'str', formula: '"B"&2', value: 'B2' });
  const BEHIND_HIDDEN = workbook({ Old: Object.assign([['Z9']], { hidden: true }), Codes: [['A1']] });
  const HIDDEN_COLUMN = workbook(
    {
      Codes: [
        ['n', 'Code'],
        ['7', 'A1'],
      ],
    },
    undefined,
    (xml) => xml.replace('<sheetData>', '<cols><col min="1" max="1" hidden="1"/></cols>$&'),
  );
  const HIDDEN = sheet([['A1'], row(['B2'], { hidden: true })]);

  for (const [name, file, options, codes] of [
    ['text with zeros, in the only column', sheet([[null, 'Code'], [], [null, '0042']]), {}, ['0042']],
    ['a GS character', column(CRYPTO), {}, [CRYPTO]],
    [
      'numbers that are exact',
      column(401234567890123, { value: '4.01234567890124E+14' }),
      {},
      ['401234567890123', '401234567890124'],
    ],
    ['numbers that count up', column(9, 10, { value: 11, format: '0' }), {}, ['9', '10', '11']],
    [
      'a column beside dates, under a title',
      sheet([['Order 17'], ['Day', 'Code'], [{ value: 46000, format: 'd.m.yy' }, 'A1']]),
      { column: 'Code' },
      ['A1'],
    ],
    ['the only sheet with data', workbook({ Empty: [], Codes: [['A1']] }), {}, ['A1']],
    ['a sheet by name', TWO, { sheet: 'codes' }, ['A1']],
    ['a sheet by number', TWO, { sheet: '2' }, ['A1']],
    ['a sheet by name, behind a hidden one', BEHIND_HIDDEN, { sheet: 'Codes' }, ['A1']],
    ['a column by name, behind a hidden one', HIDDEN_COLUMN, { column: 'Code' }, ['A1']],
    ["a formula's result when told to", FORMULA, { verbatim: true }, ['A1', 'B2']],
  ]) {
    it(`takes ${name}`, async () => assert.deepEqual(await read(file, options), codes));
  }

  const edited = (edit) => workbook({ Codes: [['A1'], ['B2']] }, undefined, edit);
  const declaring = (change) =>
    sheet([['A1']], (truth) => (truth.name.includes('Strings') ? { ...truth, ...change } : truth));
  for (const [name, file, message, options = {}] of [
    ['lost digits', column('A1', { value: '1.23456789012345E+17' }), /^sheet "Codes", row 2: .* 15 digits/],
    ['lost zeros', column(48151623, 815162, 23421516), /row 2: .* leading zeros/],
    ['zeros that only the format shows', column({ value: 42, format: '0000' }), /row 1: .* format/],
    [
      'a prefix that only the format shows',
      column({ type: 'str', value: 'A1', format: '"SN"@' }),
      /row 1: .* format/,
    ],
    ['a date', column({ value: 46000, format: 'd-mmm' }, 'A1', 'B2'), /row 1: .* date/, { column: 1 }],
    ['an error', column('A1', { type: 'e', value: '#N/A' }, 'B2'), /row 2: .* error/],
    ['a formula', FORMULA, /row 2: .* formula/],
    [
      'a formula without a result',
      column('A1', { formula: 'A1' }),
      /row 2: .* without a result/,
      { verbatim: true },
    ],
    ['a hidden row', HIDDEN, /row 2: .* hidden/],
    ['a sheet by number where one is hidden', BEHIND_HIDDEN, /hidden sheets \("Old"\)/, { sheet: 1 }],
    ['a column by number where one is hidden', HIDDEN_COLUMN, /hidden column/, { column: 1 }],
    [
      'a code that is cut off',
      column(...Array.from({ length: 10 }, (_, at) => `AB4${at}`), 'AB5'),
      /row 11: .* cut off/,
    ],
    ['a space at the edge', column('A1 '), /row 1: .* edge/],
    [
      'a total',
      sheet([
        ['Code', 'n'],
        ['A1', 1],
        ['Total', 1],
      ]),
      /row 3: .* total/,
      { column: 1 },
    ],
    ['several columns', sheet([['A1', 'x']]), /2 columns/],
    ['several sheets', TWO, /several sheets \("Notes", "Codes"\)/],
    ['a sheet that is not there', TWO, /no sheet "4"/, { sheet: 4 }],
    ["a ledger's export", sheet([CSV_HEADER.split(','), ['A1', 'free']]), /export/, { column: 'code' }],
    ['a size beyond the limit', declaring({ size: 2 ** 28 }), /unpacks to more than/],
    ['a size that is understated', declaring({ size: 10 }), /size or checksum/],
    ['a wrong checksum', declaring({ checksum: 1 }), /size or checksum/],
    ['a file that is cut off', TWO.subarray(0, 300), /cut off/],
    ['a cell beyond the last column', sheet([row(['A1'], { column: 'ZZZZZZ' })]), /no proper address/],
    [
      'a second column far down',
      sheet([...range(300).map((code) => [code]), ['C300', 'D1']]),
      /row 301: .* several columns/,
    ],
    ['a text that is not there', column({ type: 's', value: 7 }), /a text is missing/],
    ['an empty workbook', sheet([]), /no code/],
    ['a sheet that is cut off', edited((xml) => xml.split('</sheetData>')[0]), /a sheet is cut off/],
    ['more than rows and cells', edited((xml) => xml.replace('<row r="2">', '')), /more than rows/],
    ['a header alone', column('Code'), /no code/],
    ['text that the reader would leave out', column('A1', { type: 'str', value: '<![CDATA[B2]]>' }), /CDATA/],
    ['another archive', zip({ 'codes.csv': 'A1' }), /another kind of archive/],
  ]) {
    it(`refuses ${name}`, () => refuses(file, options, message));
  }
});
