// Compiles the source, bundles the editor's code, and writes what Node-RED loads into dist/palette.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { bin } = require('../../package.json');

process.chdir(path.join(__dirname, '../..'));

function write(file, content) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
}

/** The editor's own code, and what each folder of nodes adds to it. */
function editorEntry() {
  const extras = fs
    .readdirSync('nodes', { recursive: true })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => /\/editor\/index\.ts$|\.css$/.test(file));
  const imports = extras.sort().map((file) => `import './${file}';`);
  return ["export * from './editor';", ...imports].join('\n');
}

function compile() {
  for (const output of ['dist', 'resources']) fs.rmSync(output, { recursive: true, force: true });
  try {
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
  } catch {
    process.exit(1);
  }
  fs.chmodSync(bin.markline, 0o755);
  esbuild.buildSync({
    stdin: { contents: editorEntry(), resolveDir: 'nodes' },
    bundle: true,
    globalName: 'Markline',
    target: 'es2022',
    outfile: 'resources/editor.js',
  });
}

function writePalette() {
  // These read the compiled code, so they can only be loaded now.
  const { listNodes, typesWithHelp } = require('./nodes');
  const { renderEditorHtml, SIDEBAR_HTML } = require('./form');
  const { renderHelp } = require('./help');
  const { LANGUAGES, collectStrings, sidebarStrings } = require('./strings');
  const listed = listNodes().map(({ description }) => description.type);
  const unlisted = typesWithHelp().filter((type) => !listed.includes(type));
  if (unlisted.length > 0) throw new Error(`Add ${unlisted.join(', ')} to node-red.nodes in package.json.`);
  const put = (file, content) => write(`dist/palette/${file}`, content);
  for (const node of listNodes()) {
    const { type, credentials } = node.description;
    const entry = `'${type}', () => require('../nodes/${node.family}/${type}'), ${JSON.stringify(credentials)}`;
    put(`${type}.js`, `module.exports = require('../nodes/common/palette').nodeEntry(${entry});\n`);
    put(`${type}.html`, renderEditorHtml(node.description));
    for (const language of LANGUAGES) {
      put(`locales/${language}/${type}.html`, renderHelp(node, language));
      put(`locales/${language}/${type}.json`, JSON.stringify(collectStrings(node, language)));
    }
  }
  put('markline-sidebar.js', "module.exports = require('../nodes/admin/plugin');\n");
  put('markline-sidebar.html', SIDEBAR_HTML);
  for (const language of LANGUAGES)
    put(`locales/${language}/markline-sidebar.json`, JSON.stringify(sidebarStrings(language)));
  // Node-RED looks for icons beside the nodes' files.
  fs.cpSync('icons', 'dist/palette/icons', { recursive: true });
}

compile();
writePalette();
