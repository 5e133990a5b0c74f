// Fills the <!-- marks --> in a node's help from its declarations and from the common passages.
const fs = require('node:fs');
const path = require('node:path');
const { describeFields, examplePayload } = require('./nodes');

const escapeHtml = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const code = (text) => `<code style="white-space: normal">${escapeHtml(text)}</code>`;

function renderAction([name, action]) {
  const example = examplePayload(action);
  const fields = describeFields(action.fields).map(({ name, optional }) =>
    code(optional ? `${name}?` : name),
  );
  const input =
    example === undefined
      ? fields.length === 0
        ? 'The payload is ignored.'
        : `Fields: ${fields.join(', ')}.`
      : `${action.payloadField ? '' : `Fields: ${fields.join(', ')}.<br>`}Example: ${code(JSON.stringify(example, null, 1).replace(/\n */g, ' '))}`;
  const result = /^[[{]/.test(action.returns) ? code(action.returns) : escapeHtml(action.returns);
  return `<dt>${name}</dt><dd>${escapeHtml(action.summary)}.<br>${input}<br>Result: ${result}</dd>`;
}

function renderEvent([name, { summary, payload }]) {
  return `<dt>${name}</dt><dd>${escapeHtml(summary)}.<br>${code(payload)}</dd>`;
}

function renderHelp({ description, sourceDir }) {
  const list = (declarations, render) =>
    `<dl class="message-properties">\n${Object.entries(declarations).map(render).join('\n')}\n</dl>`;
  const read = (file) => fs.readFileSync(path.join(sourceDir, file), 'utf8');
  const help = read(`locales/en-US/${description.type}.html`).replace(/<!-- ([\w-]+) -->/g, (_, mark) => {
    if (mark === 'actions') return list(description.actions, renderAction);
    if (mark === 'events') return list(description.events, renderEvent);
    return read(`../common/locales/en-US/${mark}.html`);
  });
  return `<script type="text/html" data-help-name="${description.type}">\n${help}</script>\n`;
}

module.exports = { renderHelp };
