const assert = require('node:assert/strict');
const fs = require('node:fs');
const { countLabels, fillLabel, previewLabel } = require('../..');
const { rasterise, scanReferees } = require('../support/labels');
const { scanCodes } = require('../support/read-codes');
const { referencePath } = require('../support/reference');

const SIZE = [816, 1624];
const describeCode = ({ format, text }) => `${format} ${JSON.stringify(text)}`;

describe("other people's ZPL labels", () => {
  for (const name of fs.readdirSync(referencePath('data/zpl')).filter((file) => file.endsWith('.zpl'))) {
    it(`${name} is accepted, and its codes scan as in the referee's picture`, async () => {
      const file = fs.readFileSync(referencePath('data/zpl', name));
      assert.notEqual(countLabels(file), 0);
      assert.equal(countLabels(String(file)), countLabels(file));
      assert.equal(countLabels(fillLabel(file)), countLabels(file));
      const ours = (await scanCodes(await rasterise(await previewLabel({ data: file })))).map(describeCode);
      const theirs = (await scanReferees(String(file), SIZE)).map(describeCode);
      assert.deepEqual(
        theirs.filter((code) => !ours.includes(code)),
        [],
        `ours: ${ours.join(', ')}`,
      );
    });
  }
});
