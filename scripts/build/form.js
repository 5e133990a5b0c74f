// A node's registration and dialog template. Their behaviour is in nodes/editor.
const { name: packageName } = require('../../package.json');
const { describeFields } = require('./nodes');

const BUNDLE = `<link rel="stylesheet" href="resources/${packageName}/editor.css">
<script type="text/javascript" src="resources/${packageName}/editor.js"></script>`;

const note = (attributes) => `<div class="markline-note" ${attributes}></div>`;

function row(id, field, input) {
  return `<div class="form-row"><label for="${id}" data-i18n="field.${field}"></label> ${input}</div>`;
}

function textRow(prefix, field, type = 'text') {
  return row(
    `${prefix}-${field}`,
    field,
    `<input type="${type}" id="${prefix}-${field}" autocomplete="off">`,
  );
}

function settingRow(prefix, { name, control, optional, default: initial }) {
  const id = `${prefix}-${name}`;
  if (control.kind === 'flag') {
    return `<div class="form-row markline-box"><input type="checkbox" id="${id}"><label for="${id}" data-i18n="field.${name}"></label></div>`;
  }
  if (control.kind === 'choice') {
    const options = control.options.map((option) => `<option>${option}</option>`).join('');
    const none =
      optional && initial === undefined ? '<option value="" data-i18n="label.automatic"></option>' : '';
    return row(id, name, `<select id="${id}">${none}${options}</select>`);
  }
  if (control.kind === 'config' && control.type.includes('|'))
    return row(id, name, `<select id="${id}"></select>`);
  if (control.kind === 'lines')
    return row(id, name, `<textarea id="${id}" rows="10" spellcheck="false"></textarea>`);
  return textRow(prefix, name);
}

function deviceRow({ deviceTypes }, after = '') {
  if (deviceTypes.length === 0) return '';
  const input =
    deviceTypes.length === 1
      ? '<input type="text" id="node-input-device">'
      : '<select id="node-input-device"></select>';
  return row('node-input-device', 'device', input + after);
}

/** What most users need comes first, then the test, then what has a good default. */
function configRows({ settings, credentials, below = [] }) {
  const prefix = 'node-config-input';
  const rows = [
    ...describeFields(settings).map((field) => [field.name, settingRow(prefix, field)]),
    ...Object.entries(credentials).map(([name, { type }]) => [name, textRow(prefix, name, type)]),
  ];
  const isRare = ([name]) =>
    below.includes(name) || /^(timeout|heartbeat|trace|context|ftp.+|.+Port)$/.test(name);
  const last = ([name]) => (below.includes(name) ? -1 : Number(name === 'trace'));
  const rare = rows.filter(isRare).sort((first, second) => last(first) - last(second));
  return [
    textRow(prefix, 'name'),
    ...rows.filter((named) => !isRare(named)).map(([, html]) => html),
    '<div id="markline-test"></div>',
    rare.length > 0 ? '<hr>' : '',
    ...rare.map(([, html]) => html),
  ];
}

const ownRows = ({ settings }) => describeFields(settings).map((field) => settingRow('node-input', field));

const ROWS = {
  device: configRows,
  config: configRows,

  command: (description) => {
    const options = Object.keys(description.actions).map((action) => `<option>${action}</option>`);
    const fromMessage = '<option value="" data-i18n="label.actionFromMessage"></option>';
    const select = `<select id="node-input-action">${options.join('')}${fromMessage}</select>`;
    const mayBeEmpty = description.deviceTypes.length === 1 && !description.needsDevice;
    return [
      textRow('node-input', 'name'),
      deviceRow(description, mayBeEmpty ? note('id="markline-no-device" data-i18n="label.noDevice"') : ''),
      ...ownRows(description),
      options.length > 1 ? row('node-input-action', 'action', select + note('id="markline-summary"')) : '',
      '<div id="markline-arguments"></div>',
      '<div class="form-tips" id="markline-arguments-tip" data-i18n="label.arguments"></div>',
    ];
  },

  event: (description) => [
    textRow('node-input', 'name'),
    deviceRow(description),
    // What a node without a device listens to stands in the device's place.
    ...(description.deviceTypes.length === 0 ? ownRows(description) : []),
    '<div class="form-row"><label id="markline-events-label" data-i18n="field.events"></label> <span id="markline-summary"></span>' +
      '<div id="markline-events" role="group" aria-labelledby="markline-events-label"></div></div>',
    row(
      'markline-other-events',
      'otherEvents',
      '<input type="text" id="markline-other-events" data-i18n="[placeholder]label.otherEvents">',
    ),
    ...(description.deviceTypes.length > 0 ? ownRows(description) : []),
  ],
};

/** What nodes/editor/types.ts calls a `Form`. */
function describeForm(description) {
  const {
    type,
    needsDevice = false,
    deviceTypes = [],
    settings = {},
    shownWhen = {},
    picks = {},
    parts,
  } = description;
  const inSection = (section, fields) =>
    describeFields(fields).map((field) => ({ ...field, section, picks: picks[field.name] }));
  const each = (declared = {}, describe) =>
    Object.fromEntries(Object.entries(declared).map(([name, one]) => [name, describe(one)]));
  const asText = (field) => ({ ...field, control: field.control ?? { kind: 'text' } });
  return {
    type,
    deviceTypes,
    needsDevice,
    readsInput:
      description.readsInput ??
      Object.values(description.actions ?? {}).some(({ fields }) => Object.keys(fields).length > 0),
    offersFailureOutput: description.outputs === undefined,
    defaultAction: description.defaultAction,
    shownWhen,
    credentials: Object.keys(description.credentials ?? {}),
    settings: inSection('field', settings),
    actions: each(description.actions, ({ fields, payloadField, messageFields = [] }) =>
      inSection('argument', fields)
        .filter(({ name, control }) => control && !(name in settings))
        .map((field) =>
          payloadField && ![payloadField, ...messageFields].includes(field.name)
            ? { ...field, isFormOnly: true }
            : field,
        ),
    ),
    parts: parts && { ...parts, forms: each(parts.forms, (fields) => inSection('part', fields).map(asText)) },
    events: Object.keys(description.events ?? {}),
  };
}

function paletteProperties({ kind, appearance, credentials, outputs }) {
  if (credentials) return `category: 'config',\n      credentials: ${JSON.stringify(credentials)}`;
  return `category: 'Markline',
      color: '${appearance.color}',
      icon: '${appearance.icon}',
      inputs: ${kind === 'event' ? 0 : 1},
      outputs: ${outputs?.length ?? 1},
      paletteLabel: function () { return this._('label.node'); },
      labelStyle: function () { return this.name ? 'node_label_italic' : ''; },
      outputLabels: function (at) { return this._('label.' + ${JSON.stringify(outputs ?? ['output', 'failure'])}[at]); }`;
}

// The catalogue's scorecard needs the type name and the definition written out.
function renderEditorHtml(description) {
  const { kind, type } = description;
  return `${BUNDLE}
<script type="text/javascript">
  (function () {
    const form = Markline.${kind}(${JSON.stringify(describeForm(description)).replaceAll('<', '\\u003c')});
    RED.nodes.registerType('${type}', {
      ${paletteProperties(description)},
      defaults: form.defaults,
      label: form.label,
      onadd: form.onadd,
      oneditprepare: form.oneditprepare,
      oneditsave: form.oneditsave,
      oneditcancel: form.oneditcancel,
      oneditdelete: form.oneditcancel
    });
    Markline.translateStatuses('${type}');
  })();
</script>
<script type="text/html" data-template-name="${type}">
  <div class="markline-form">
    ${ROWS[kind](description).join('\n    ')}
  </div>
</script>
`;
}

const SIDEBAR_HTML = `${BUNDLE}
<script type="text/javascript">
  RED.plugins.registerPlugin('markline-sidebar', Markline.sidebar('${packageName}/markline-sidebar'));
</script>
`;

module.exports = { describeForm, renderEditorHtml, SIDEBAR_HTML };
