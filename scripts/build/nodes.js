const path = require('node:path');
const manifest = require('../../package.json');
const { controlOf } = require('../../dist/src/actions/fields');

const root = path.join(__dirname, '../..');

/** Every node type of the package, with the description that its compiled file exports. */
function listNodes() {
  return Object.values(manifest['node-red'].nodes).map((file) => ({
    file: path.join(root, file),
    description: require(path.join(root, file)).description,
    outputDir: path.join(root, path.dirname(file)),
    sourceDir: path.join(root, path.relative('dist', path.dirname(file))),
  }));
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

module.exports = { listNodes, describeFields, examplePayload };
