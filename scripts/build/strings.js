const fs = require('node:fs');
const path = require('node:path');

const LANGUAGES = ['en-US', 'de'];

const root = path.join(__dirname, '../../nodes');
const FOLDERS = fs.readdirSync(root).filter((folder) => fs.existsSync(path.join(root, folder, 'locales')));

const readLocale = (folder, language, file) =>
  fs.readFileSync(path.join(root, folder, 'locales', language, file), 'utf8');
const readStrings = (folder, language) => JSON.parse(readLocale(folder, language, 'strings.json'));
/** A family adds its own strings to the nodes that serve all families, and to the sidebar. */
const stringsFor = (type, language) => FOLDERS.map((folder) => readStrings(folder, language)[type]);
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
  const declared = { action: summaries(description.actions), event: summaries(description.events) };
  return merge([
    readStrings('common', language),
    description.sharedStrings &&
      JSON.parse(readLocale('common', language, `${description.sharedStrings}.json`)),
    { field: description.labels },
    language === 'en-US' ? declared : {},
    readStrings(family, language)['*'],
    ...stringsFor(description.type, language),
  ]);
}

function sidebarStrings(language) {
  const { status, problem } = readStrings('common', language);
  return merge([
    { status, problem },
    readStrings('sidebar', language),
    ...stringsFor('markline-sidebar', language),
  ]);
}

module.exports = { LANGUAGES, collectStrings, readLocale, sidebarStrings };
