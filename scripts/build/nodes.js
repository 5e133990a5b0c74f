const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../../package.json');
const { controlOf } = require('../../dist/src/actions/fields');

const root = path.join(__dirname, '../..');

/** Every node type of the package: its entry file, its family's folder, and the description that it exports. */
function listNodes() {
  const families = fs.readdirSync(path.join(root, 'nodes'));
  return Object.entries(manifest['node-red'].nodes).map(([type, file]) => {
    const family = families.find((name) => fs.existsSync(path.join(root, 'nodes', name, `${type}.ts`)));
    if (!family) throw new Error(`package.json lists ${type}, but no folder of nodes/ has ${type}.ts.`);
    const { description } = require(path.join(root, 'dist/nodes', family, type));
    return { file: path.join(root, file), family, description };
  });
}

/** Every node type in the tree: a file that has a help page of its name. */
function typesWithHelp() {
  return fs
    .readdirSync(path.join(root, 'nodes'), { recursive: true })
    .map((file) => path.parse(file))
    .filter(({ dir, name }) => fs.existsSync(path.join(root, 'nodes', dir, 'locales/en-US', `${name}.html`)))
    .map(({ name }) => name);
}

function describeFields(fields = {}) {
  return Object.entries(fields).map(([name, field]) => ({
    name,
    control: controlOf(field),
    default: field.default,
    optional: field.type === 'optional',
  }));
}

/** The payload that gives an action's example. */
function examplePayload({ example, payloadField }) {
  return payloadField === undefined ? example : example?.[payloadField];
}

module.exports = { listNodes, typesWithHelp, describeFields, examplePayload };
