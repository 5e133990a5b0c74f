// `npm run docs`: rewrites the tables between <!-- actions TYPE -->, <!-- events TYPE --> or
// <!-- switches FAMILY --> and <!-- end -->.
const fs = require('node:fs');
const path = require('node:path');
const prettier = require('prettier');
const { listNodes, describeFields } = require('./build/nodes');

const folder = path.join(__dirname, '..', 'docs');
const shape = (text) => (/^[[{]/.test(text) && /[\]}]$/.test(text) ? `\`${text}\`` : text);

function describeField({ name, control, optional, default: initial }) {
  const range =
    control?.kind === 'choice'
      ? control.options.join(', ')
      : control?.kind === 'number'
        ? `${control.min} to ${control.max}`
        : '';
  const details = [range, initial === undefined ? '' : `default ${initial}`].filter(Boolean).join('; ');
  return `\`${name}${optional ? '?' : ''}\`${details && ` (${details})`}`;
}

const TABLES = {
  actions: ({ actions }) => [
    ['Action', 'What it does', 'Fields', 'Result'],
    ...Object.entries(actions).map(([name, { summary, fields, returns }]) => [
      `\`${name}\``,
      summary,
      describeFields(fields).map(describeField).join(', '),
      shape(returns),
    ]),
  ],
  events: ({ events }) => [
    ['Topic', 'Meaning', 'Payload'],
    ...Object.entries(events).map(([name, { summary, payload }]) => [`\`${name}\``, summary, shape(payload)]),
  ],
};

function switchesOf(family) {
  const { summaryOf } = require('../dist/src/family/switches');
  const { simulator } = require('../dist/src/devices').default.find(({ name }) => name === family);
  const { declared } = simulator.create({}).switches;
  return [
    ['Switch', 'The device then'],
    ...describeFields(declared).map((field) => [
      describeField({ ...field, optional: false, default: field.default || undefined }),
      summaryOf(declared[field.name]),
    ]),
  ];
}

function renderTable(kind, type) {
  const [head, ...rows] =
    kind === 'switches'
      ? switchesOf(type)
      : TABLES[kind](listNodes().find(({ description }) => description.type === type).description);
  const line = (cells) =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('*', '\\*')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

/** The pages whose tables differ from the declarations, with their right text. */
async function stalePages() {
  const stale = [];
  for (const name of fs.readdirSync(folder).filter((file) => file.endsWith('.md'))) {
    const file = path.join(folder, name);
    const text = fs.readFileSync(file, 'utf8');
    const filled = text.replace(
      /(<!-- (actions|events|switches) ([\w-]+) -->)[^]*?(<!-- end -->)/g,
      (_, start, kind, type, end) => `${start}\n\n${renderTable(kind, type)}\n\n${end}`,
    );
    const fresh = await prettier.format(filled, { ...(await prettier.resolveConfig(file)), filepath: file });
    if (fresh !== text) stale.push({ file, fresh });
  }
  return stale;
}

if (require.main === module) {
  stalePages().then((pages) => pages.forEach(({ file, fresh }) => fs.writeFileSync(file, fresh)));
}

module.exports = { stalePages };
