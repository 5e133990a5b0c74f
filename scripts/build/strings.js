const fs = require('node:fs');
const path = require('node:path');

const LANGUAGES = ['en-US', 'de'];

const readLocale = (folder, language, file) =>
  fs.readFileSync(path.join(__dirname, '../../nodes', folder, 'locales', language, file), 'utf8');
const readStrings = (folder, language) => JSON.parse(readLocale(folder, language, 'strings.json'));
const summaries = (declarations = {}) =>
  Object.fromEntries(Object.entries(declarations).map(([name, { summary }]) => [name, summary]));

function merge(layers) {
  const strings = {};
  for (const [section, entries] of layers.flatMap((layer = {}) => Object.entries(layer))) {
    strings[section] = { ...strings[section], ...entries };
  }
  return strings;
}

/** A node's catalogue: the common strings, its family's (under `*`) and its own. English summaries are declared. */
function collectStrings({ description, family }, language) {
  const own = readStrings(family, language);
  const declared = { action: summaries(description.actions), event: summaries(description.events) };
  return merge([
    readStrings('common', language),
    language === 'en-US' ? declared : {},
    own['*'],
    own[description.type],
  ]);
}

function sidebarStrings(language) {
  const { status, problem } = readStrings('common', language);
  return { status, problem, ...readStrings('sidebar', language) };
}

module.exports = { LANGUAGES, collectStrings, readLocale, sidebarStrings };
