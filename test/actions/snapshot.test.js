const assert = require('node:assert/strict');
const { snapshot } = require('../../dist/src/actions/snapshot');

describe("an input's snapshot", () => {
  it('stays as it was when the original changes', () => {
    const input = { data: { lines: [{ serial: 1 }], bytes: Buffer.from('a') } };
    const copy = snapshot(input);
    input.data.lines[0].serial++;
    input.data.lines.push('more');
    input.data.bytes[0]++;
    assert.deepEqual(copy, { data: { lines: [{ serial: 1 }], bytes: Buffer.from('a') } });
  });

  it('takes circles, any depth, getters that throw and the key __proto__', () => {
    const circle = {};
    circle.self = circle;
    const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], []);
    const touchy = Object.defineProperty({}, 'a', { enumerable: true, get: () => assert.fail() });
    const copy = snapshot({ circle, touchy, odd: JSON.parse('{"__proto__": {"a": 1}}'), deep });
    assert.ok(copy.circle.self === copy.circle && copy.circle !== circle);
    assert.equal(copy.touchy, touchy);
    assert.deepEqual(Object.entries(copy.odd), [['__proto__', { a: 1 }]]);
  });

  it('shares what is too large to copy at once', () => {
    const input = { file: Buffer.alloc(5 * 2 ** 20), codes: Array(300_000).fill('a') };
    const copy = snapshot(input);
    assert.ok(copy.file === input.file && copy.codes === input.codes);
  });
});
