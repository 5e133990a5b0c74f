// Compiles the source, bundles the editor's code, and writes each node's form, help and strings beside it.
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

function compile() {
  for (const output of ['dist', 'resources']) fs.rmSync(output, { recursive: true, force: true });
  try {
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
  } catch {
    process.exit(1);
  }
  fs.chmodSync(bin.markline, 0o755);
  esbuild.buildSync({
    entryPoints: { editor: 'nodes/editor/index.ts' },
    bundle: true,
    globalName: 'Markline',
    target: 'es2022',
    outdir: 'resources',
  });
  fs.copyFileSync('nodes/editor/editor.css', 'resources/editor.css');
}

function writeEditorFiles() {
  // These read the compiled code, so they can only be loaded now.
  const { listNodes } = require('./nodes');
  const { renderEditorHtml } = require('./form');
  const { renderHelp } = require('./help');
  const { collectStrings } = require('./strings');
  for (const node of listNodes()) {
    const { type, appearance } = node.description;
    write(`${node.outputDir}/${type}.html`, renderEditorHtml(node.description));
    write(`${node.outputDir}/locales/en-US/${type}.html`, renderHelp(node));
    write(`${node.outputDir}/locales/en-US/${type}.json`, JSON.stringify(collectStrings(node)));
    // Node-RED looks for icons beside each node's file.
    if (appearance)
      write(`${node.outputDir}/icons/${appearance.icon}`, fs.readFileSync(`icons/${appearance.icon}`));
  }
}

compile();
writeEditorFiles();
