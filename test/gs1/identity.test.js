const assert = require('node:assert/strict');
const fc = require('fast-check');
const { identityOf, splitElements } = require('../../dist/src/gs1');

const GTIN = '04601234567893';
const PLAIN = `01${GTIN}21Ab12cd`;

describe('a GS1 code', () => {
  for (const spelling of [
    PLAIN,
    `\x1d${PLAIN}`,
    `${PLAIN}\x1d`,
    `]d2${PLAIN}`,
    `]C1\x1d${PLAIN}\x1d`,
    `\xe8${PLAIN}`,
    `(01)${GTIN}(21)Ab12cd`,
    `(01)${GTIN} (21)Ab12cd (93)Zz9y`,
    `(21)Ab12cd(01)${GTIN}`,
    `${PLAIN}\x1d93Zz9y`,
    `${PLAIN}<GS>93Zz9y`,
    `1727123101${GTIN}21Ab12cd`,
    `01${GTIN}1727123121Ab12cd`,
    `01${GTIN}1727123110L7\x1d21Ab12cd`,
    `https://example.com/p/01/${GTIN.slice(1)}/10/L7/21/Ab12%63d?17=271231`,
  ]) {
    it(`is its key and serial in ${JSON.stringify(spelling)}`, () =>
      assert.deepEqual(identityOf(spelling), { text: PLAIN, isCertain: true }));
  }

  it('is its SSCC on a pallet, which a plain number may resemble', () => {
    const text = '00340123450000000017';
    assert.deepEqual(identityOf('(00)340123450000000017(400)order'), { text, isCertain: true });
    assert.deepEqual(identityOf(text), { text, isCertain: false });
    assert.equal(identityOf('00340123450000000018'), undefined);
  });

  it('needs a serial', () => {
    for (const code of [`01${GTIN}`, `(01)${GTIN}(10)L7`, '21Ab12cd', 'SN0001', '', `01${GTIN.slice(1)}x21A`])
      assert.equal(identityOf(code), undefined, code);
  });

  it('splits at separators and at fixed lengths', () => {
    assert.deepEqual(
      splitElements(`01${GTIN}310300125010L(7\x1d8004x`).elements.map(({ ai, value }) => `${ai} ${value}`),
      [`01 ${GTIN}`, '3103 001250', '10 L(7', '8004 x'],
    );
  });

  it('keeps plain running numbers apart, and different serials', () => {
    const nameOf = (code) => identityOf(code)?.text ?? code;
    for (const width of [20, 22, 24, 26, 30]) {
      const codes = Array.from({ length: 3000 }, (_, at) => String(at).padStart(width, '0'));
      assert.equal(new Set(codes.map(nameOf)).size, codes.length);
    }
    const serial = fc.stringMatching(/^[!"%-?A-Z_a-z]{1,20}$/);
    fc.assert(
      fc.property(serial, (one) => nameOf(`\x1d01${GTIN}21${one}\x1d93abcd`) === `01${GTIN}21${one}`),
    );
  });
});
