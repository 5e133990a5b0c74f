const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');

const TEXT = (unit) => `${JSON.stringify(unit)}.repeat(${Math.floor(30e6 / unit.length)})`;

describe('a document of 30 MB, on a small heap', () => {
  for (const [shape, source, outcome] of [
    ['text without a tag', TEXT('x'), /read/],
    ['text with quotes, after CDATA', `'<a b=">"><![CDATA[<]]>' + ${TEXT('">')} + '</a>'`, /read/],
    ['an element that never ends', `'<a>' + ${TEXT('x')}`, /read/],
    ['references', `'<a>' + ${TEXT('&amp;')} + '</a>'`, /read/],
    ['attributes', `'<a' + ${TEXT(' b="1"')} + '/>'`, /more than 250000 tags and attributes/],
  ]) {
    it(`is read or refused: ${shape}`, async () => {
      const script = `let outcome = 'read';
        try { require(${JSON.stringify(require.resolve('../../dist/src/xml'))}).parseXml(${source}); }
        catch (error) { outcome = error.message; }
        require('node:worker_threads').parentPort.postMessage(outcome);`;
      const worker = new Worker(script, { eval: true, resourceLimits: { maxOldGenerationSizeMb: 200 } });
      assert.match((await once(worker, 'message'))[0], outcome);
    });
  }
});
