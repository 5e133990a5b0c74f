// Fills the <!-- marks --> in a node's help from its declarations and from the common passages.
const { describeFields, examplePayload } = require('./nodes');
const { collectStrings, readLocale } = require('./strings');

const escapeHtml = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const code = (text) => `<code style="white-space: normal">${escapeHtml(text)}</code>`;
const entry = (name, lines) => `<dt>${name}</dt><dd>${lines.filter(Boolean).join('<br>')}</dd>`;

function renderAction(name, action, { help, action: summaries, returns: results }) {
  const example = examplePayload(action);
  const fields = describeFields(action.fields).map(({ name, optional }) =>
    code(optional ? `${name}?` : name),
  );
  const returns = results?.[name] ?? results?.[action.returns] ?? action.returns;
  return entry(name, [
    `${escapeHtml(summaries[name])}.`,
    fields.length === 0
      ? help.noFields
      : !(action.payloadField && example) && `${help.fields}: ${fields.join(', ')}.`,
    example !== undefined &&
      `${help.example}: ${code(JSON.stringify(example, null, 1).replace(/\n */g, ' '))}`,
    `${help.result}: ${/^[[{].*[\]}]$/.test(returns) ? code(returns) : escapeHtml(returns)}`,
  ]);
}

function renderEvent(name, { payload }, { event }) {
  return entry(name, [`${escapeHtml(event[name])}.`, code(payload)]);
}

function renderHelp(node, language) {
  const { description, family } = node;
  const strings = collectStrings(node, language);
  const list = (declarations, render) => {
    const entries = Object.entries(declarations).map(([name, declared]) => render(name, declared, strings));
    return `<dl class="message-properties">\n${entries.join('\n')}\n</dl>`;
  };
  const help = readLocale(family, language, `${description.type}.html`).replace(
    /<!-- ([\w-]+) -->/g,
    (_, mark) => {
      if (mark === 'actions') return list(description.actions, renderAction);
      if (mark === 'events') return list(description.events, renderEvent);
      return readLocale('common', language, `${mark}.html`);
    },
  );
  const properties =
    description.kind === 'command' && !description.outputs
      ? readLocale('common', language, 'properties.html')
      : '';
  return `<script type="text/html" data-help-name="${description.type}">\n${help}${properties}</script>\n`;
}

module.exports = { renderHelp };
