// Builds .xlsx workbooks.
const { gzipSync } = require('node:zlib');

const escape = (text) =>
  text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('"', '&quot;')
    .replaceAll('\x1d', '_x001D_');

function record(length, fields, tail = '') {
  const bytes = Buffer.alloc(length);
  for (const [offset, size, value] of fields) bytes.writeUIntLE(value, offset, size);
  return Buffer.concat([bytes, Buffer.from(tail)]);
}

/** `declare` may change the `size` and `checksum` that the archive gives for a part. */
function zip(parts, declare = (truth) => truth) {
  const [locals, directory] = [[], []];
  let offset = 0;
  for (const [name, text] of Object.entries(parts)) {
    const gzip = gzipSync(text, { level: 1 });
    const packed = gzip.subarray(10, -8);
    const { checksum, size } = declare({
      name,
      checksum: gzip.readUInt32LE(gzip.length - 8),
      size: Buffer.byteLength(text),
    });
    const shared = (at) => [
      [at, 2, 8],
      [at + 6, 4, checksum],
      [at + 10, 4, packed.length],
      [at + 14, 4, size],
      [at + 18, 2, name.length],
    ];
    locals.push(record(30, [[0, 4, 0x04034b50], ...shared(8)], name), packed);
    directory.push(record(46, [[0, 4, 0x02014b50], ...shared(10), [42, 4, offset]], name));
    offset += 30 + name.length + packed.length;
  }
  const listed = Buffer.concat(directory);
  const end = record(22, [
    [0, 4, 0x06054b50],
    [8, 2, directory.length],
    [10, 2, directory.length],
    [12, 4, listed.length],
    [16, 4, offset],
  ]);
  return Buffer.concat([...locals, listed, end]);
}

/**
 * `sheets` has the rows of each sheet by its name. A cell is a text, a number, null, or `{value, type, format, formula}`
 * as the file stores it. A row is a list of cells, which may have the properties `hidden` and `column`.
 * A sheet may be `hidden` too.
 */
function workbook(sheets, declare, editSheet = (xml) => xml) {
  const [strings, formats] = [[], ['General']];
  const cellXml = (cell, address) => {
    if (cell === null) return '';
    if (typeof cell === 'string') return `<c r="${address}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    const { value, type = 'n', format, formula } = typeof cell === 'number' ? { value: cell } : cell;
    const content =
      (formula ? `<f>${escape(formula)}</f>` : '') + (value === undefined ? '' : `<v>${value}</v>`);
    return `<c r="${address}" s="${format ? formats.push(format) - 1 : 0}" t="${type}">${content}</c>`;
  };
  const rowXml = (cells, at) => {
    const number = at + 1;
    const content = cells.map((cell, column) =>
      cellXml(cell, (cells.column ?? String.fromCharCode(65 + column)) + number),
    );
    return `<row r="${number}"${cells.hidden ? ' hidden="1"' : ''}>${content.join('')}</row>`;
  };
  const each = (list, toXml) => list.map(toXml).join('');
  const names = Object.keys(sheets);
  const relationships = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = Object.fromEntries(
    names.map((name, at) => [
      `xl/worksheets/sheet${at}.xml`,
      editSheet(`<worksheet><sheetData>${each(sheets[name], rowXml)}</sheetData></worksheet>`),
    ]),
  );
  return zip(
    {
      ...parts,
      'xl/workbook.xml': `<workbook xmlns:r="${relationships}"><sheets>${each(names, (name, at) => `<sheet name="${name}" sheetId="${at + 1}"${sheets[name].hidden ? ' state="hidden"' : ''} r:id="s${at}"/>`)}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships>${each(names, (_, at) => `<Relationship Id="s${at}" Type="${relationships}/worksheet" Target="worksheets/sheet${at}.xml"/>`)}</Relationships>`,
      'xl/sharedStrings.xml': `<sst>${each(strings, (text) => `<si><t xml:space="preserve">${escape(text)}</t></si>`)}</sst>`,
      'xl/styles.xml': `<styleSheet><numFmts>${each(formats, (code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escape(code)}"/>`)}</numFmts><cellXfs>${each(formats, (_, at) => `<xf numFmtId="${164 + at}"/>`)}</cellXfs></styleSheet>`,
    },
    declare,
  );
}

module.exports = { workbook, zip };
