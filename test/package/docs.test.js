const assert = require('node:assert/strict');
const { stalePages } = require('../../scripts/reference-tables');

describe('the docs', () => {
  it('have the tables that `npm run docs` writes', async () => {
    assert.deepEqual(
      (await stalePages()).map(({ file }) => file),
      [],
    );
  });
});
