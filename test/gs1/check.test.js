const assert = require('node:assert/strict');
const { faultOf, splitElements } = require('../../dist/src/gs1');

const KEY = '0104601234567893';
const check = (code) => faultOf(splitElements(code).elements);

describe("GS1's rules", () => {
  it('let a whole code pass, also with brackets in its serial', () => {
    assert.equal(check(`${KEY}21Ab12cd\x1d93Zz9y`), undefined);
    assert.equal(check(`${KEY}21a(17)b)(`), undefined);
  });

  it('name the field that breaks one', () => {
    assert.deepEqual(check(`${KEY}21${'a'.repeat(21)}`), {
      rule: 'GS1valueTooLong',
      message: 'AI 21: Too long',
    });
  });

  for (const [code, rule] of [
    ['010460123456789421A', 'GS1badChecksum'],
    [`${KEY}21a b`, 'GS1badCSET82character'],
    [`${KEY}17271301`, 'GS1badMonth'],
  ]) {
    it(`find ${rule}`, () => assert.equal(check(code).rule, rule));
  }
});
