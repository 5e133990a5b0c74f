// A node's registration and dialog template. Their behaviour is in nodes/editor.
const { name: packageName } = require('../../package.json');
const { describeFields } = require('./nodes');

const note = (attributes) => `<div class="markline-note" ${attributes}></div>`;

function row(id, field, input, className = '') {
  return `<div class="form-row ${className}"><label for="${id}" data-i18n="field.${field}"></label> ${input}</div>`;
}

function textRow(prefix, field, { type = 'text', attributes = '', className } = {}) {
  const id = `${prefix}-${field}`;
  return row(id, field, `<input type="${type}" id="${id}" ${attributes}>`, className);
}

function settingRow(prefix, { name, control, optional, default: initial }) {
  const id = `${prefix}-${name}`;
  // Settings named simulate… describe the simulator.
  const className = /^simulate./.test(name) ? 'markline-simulated-only' : '';
  if (control.kind === 'flag') {
    const box = `<input type="checkbox" class="markline-box" id="${id}">`;
    return `<div class="form-row ${className}"><label></label> ${box}<label for="${id}" data-i18n="field.${name}"></label></div>`;
  }
  if (control.kind === 'choice') {
    const options = control.options.map((option) => `<option>${option}</option>`).join('');
    const none =
      optional && initial === undefined ? '<option value="" data-i18n="label.automatic"></option>' : '';
    return row(id, name, `<select id="${id}">${none}${options}</select>`, className);
  }
  if (control.kind === 'config') return textRow(prefix, name);
  if (control.kind === 'lines') {
    const area = `<textarea id="${id}" rows="10" spellcheck="false" data-i18n="[placeholder]label.${name}"></textarea>`;
    return row(id, name, area);
  }
  const attributes =
    initial !== undefined && initial !== ''
      ? `placeholder="${initial}"`
      : `data-i18n="[placeholder]label.${name}"`;
  return textRow(prefix, name, { attributes, className });
}

function deviceRow({ deviceTypes }, after = '') {
  if (deviceTypes.length === 0) return '';
  const input =
    deviceTypes.length === 1
      ? '<input type="text" id="node-input-device">'
      : '<select id="node-input-device"></select>';
  return row('node-input-device', 'device', input + after);
}

function configRows({ settings, credentials }) {
  const rows = describeFields(settings).map((field) => settingRow('node-config-input', field));
  const secrets = Object.entries(credentials).map(([name, { type }]) =>
    textRow('node-config-input', name, { type, attributes: 'autocomplete="off"' }),
  );
  const last = settings.trace ? rows.splice(-1) : [];
  return [textRow('node-config-input', 'name'), ...rows, ...secrets, ...last];
}

const ROWS = {
  device: configRows,
  config: configRows,

  command: (description) => {
    const options = Object.keys(description.actions).map((action) => `<option>${action}</option>`);
    const fromMessage = '<option value="" data-i18n="label.actionFromMessage"></option>';
    const select = `<select id="node-input-action">${options.join('')}${fromMessage}</select>`;
    return [
      textRow('node-input', 'name'),
      deviceRow(
        description,
        description.deviceTypes.length === 1 && !description.needsDevice
          ? note('data-i18n="label.noDevice"')
          : '',
      ),
      ...describeFields(description.settings).map((field) => settingRow('node-input', field)),
      options.length > 1 ? row('node-input-action', 'action', select + note('id="markline-summary"')) : '',
      '<div id="markline-arguments"></div>',
      '<div class="form-tips" id="markline-arguments-tip" data-i18n="label.arguments"></div>',
    ];
  },

  event: (description) => [
    textRow('node-input', 'name'),
    deviceRow(description),
    '<div class="form-row"><label id="markline-events-label" data-i18n="field.events"></label> <span id="markline-summary"></span>' +
      '<div id="markline-events" role="group" aria-labelledby="markline-events-label"></div></div>',
    row(
      'markline-other-events',
      'otherEvents',
      '<input type="text" id="markline-other-events" data-i18n="[placeholder]label.otherEvents">',
    ),
    ...describeFields(description.settings).map((field) => settingRow('node-input', field)),
  ],
};

function describeForm({
  type,
  needsDevice = false,
  deviceTypes = [],
  settings = {},
  shownWhen = {},
  actions = {},
  events = {},
}) {
  const formFields = ({ fields }) =>
    describeFields(fields)
      .filter(({ name, control }) => control && !(name in settings))
      .map((field) => ({ ...field, section: 'argument' }));
  return {
    type,
    deviceTypes,
    needsDevice,
    shownWhen,
    settings: describeFields(settings).map((field) => ({ ...field, section: 'field' })),
    actions: Object.fromEntries(Object.entries(actions).map(([name, action]) => [name, formFields(action)])),
    events: Object.keys(events),
  };
}

function paletteProperties({ kind, appearance, credentials }) {
  if (credentials) return `category: 'config',\n      credentials: ${JSON.stringify(credentials)}`;
  return `category: 'Markline',
      color: '${appearance.color}',
      icon: '${appearance.icon}',
      inputs: ${kind === 'event' ? 0 : 1},
      outputs: 1,
      paletteLabel: function () { return this._('label.node'); },
      labelStyle: function () { return this.name ? 'node_label_italic' : ''; },
      outputLabels: function () { return this._('label.output'); }`;
}

// The catalogue's scorecard needs the type name and the definition written out.
function renderEditorHtml(description) {
  const { kind, type } = description;
  return `<link rel="stylesheet" href="resources/${packageName}/editor.css">
<script type="text/javascript" src="resources/${packageName}/editor.js"></script>
<script type="text/javascript">
  (function () {
    const form = Markline.${kind}(${JSON.stringify(describeForm(description)).replaceAll('<', '\\u003c')});
    RED.nodes.registerType('${type}', {
      ${paletteProperties(description)},
      defaults: form.defaults,
      label: form.label,
      oneditprepare: form.oneditprepare,
      oneditsave: form.oneditsave
    });
  })();
</script>
<script type="text/html" data-template-name="${type}">
  <div class="markline-form">
    ${ROWS[kind](description).join('\n    ')}
  </div>
</script>
`;
}

module.exports = { renderEditorHtml };
