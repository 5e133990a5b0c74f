const assert = require('node:assert/strict');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const journeys = require('../support/journeys');

describe('from an empty flow to a verified result', () => {
  for (const [name, walk] of Object.entries(journeys)) {
    it(name, async () => {
      const editor = owned(await openEditor([]));
      await walk(editor, () => {});
      assert.deepEqual(editor.errors, []);
      assert.doesNotMatch(editor.log, /\[error\]/);
    });
  }
});
