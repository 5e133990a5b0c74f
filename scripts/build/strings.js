const fs = require('node:fs');
const path = require('node:path');

const readStrings = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));
const summaries = (declarations = {}) =>
  Object.fromEntries(Object.entries(declarations).map(([name, { summary }]) => [name, `${summary}.`]));

/** A node's catalogue: the common strings, its declarations' summaries, and its own strings. */
function collectStrings({ description, sourceDir }) {
  const layers = [
    readStrings(path.join(sourceDir, '../common/locales/en-US/strings.json')),
    { action: summaries(description.actions), event: summaries(description.events) },
    readStrings(path.join(sourceDir, 'locales/en-US/strings.json'))[description.type],
  ];
  const strings = {};
  for (const [section, entries] of layers.flatMap(Object.entries)) {
    strings[section] = { ...strings[section], ...entries };
  }
  // A text field without a hint of its own shows none.
  for (const name of Object.keys(description.settings ?? {})) strings.label[name] ??= '';
  return strings;
}

module.exports = { collectStrings };
