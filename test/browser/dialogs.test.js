const assert = require('node:assert/strict');
const { describeForm } = require('../../scripts/build/form');
const { listNodes } = require('../../scripts/build/nodes');
const { demoFlows } = require('../../scripts/node-red-process');
const { openEditor } = require('../support/editor');

/** Another value than the field's default, which fits its kind. */
function valueFor({ name, control, default: initial }, inList) {
  if (control.kind === 'flag') return inList ? String(!initial) : !initial;
  if (control.kind === 'choice') return control.options.findLast((option) => option !== initial) ?? initial;
  if (control.kind === 'json') return '{"a": "<b>"}';
  return control.kind === 'number' ? String(control.max) : `<b>"${name}`;
}

/** Sets controls as a user's edit does, also those that another value hides. */
function setValues(values) {
  for (const [id, value] of Object.entries(values)) {
    const input = $(`#${id}`);
    if (input.length !== 1) throw new Error(`${id} is not in the dialog`);
    if (input.hasClass('red-ui-typedInput')) input.typedInput('value', value);
    else (typeof value === 'boolean' ? input.prop('checked', value) : input.val(value)).trigger('change');
  }
}

function unnamedControls() {
  const controls = $('.markline-form')
    .find('input, select, textarea, button, a.red-ui-button')
    .filter(':visible')
    .not('[tabindex="-1"]');
  const isNamed = (control) =>
    control.labels?.length > 0 ||
    control.ariaLabel ||
    (control.tagName === 'BUTTON' && control.innerText.trim());
  return controls
    .toArray()
    .flatMap((control) => (isNamed(control) && control.tabIndex >= 0 ? [] : control.outerHTML));
}

describe("the demo's dialogs", () => {
  const flows = demoFlows();
  const idOf = (type) => flows.find((node) => node.type === type).id;
  const mapOf = (fields, key, value) => Object.fromEntries(fields.map((field) => [key(field), value(field)]));
  let editor;

  before(async () => (editor = await openEditor(flows)));
  after(() => editor?.close());
  afterEach(() => assert.deepEqual(editor.errors.splice(0), []));

  async function visit(id) {
    const before = await editor.saved(id);
    await editor.edit(id);
    assert.doesNotMatch(
      await editor.page.innerText('.markline-form'),
      /\b(field|label|action|event|option)\.\w/,
    );
    assert.deepEqual(await editor.page.evaluate(unnamedControls), []);
    await editor.save();
    const after = await editor.saved(id);
    // A flow saved before a field existed gains that field's default.
    const kept = Object.entries(before).filter(([, value]) => value !== undefined);
    assert.deepEqual(after, { ...after, ...Object.fromEntries(kept) });
    return after;
  }

  for (const { description } of listNodes()) {
    const { type, settings: declared, actions } = describeForm(description);
    const prefix = description.credentials ? 'node-config-input' : 'node-input';
    const settings = declared.filter(({ control }) => control.kind !== 'config');

    it(`${type} has help, and keeps what was saved, what is typed, and variables`, async () => {
      const id = idOf(type);
      assert.equal((await visit(id)).valid, true);
      assert.match(await editor.page.evaluate((name) => RED.nodes.getNodeHelp(name), type), /<h3>Details/);

      const [action, fields = []] =
        Object.entries(actions).sort((first, second) => second[1].length - first[1].length)[0] ?? [];
      const chosen = Object.keys(actions).length > 1 ? { action } : {};
      await editor.edit(id);
      await editor.page.evaluate(setValues, {
        ...(chosen.action && { 'node-input-action': action }),
        ...mapOf(
          settings,
          ({ name }) => `${prefix}-${name}`,
          (field) => valueFor(field, false),
        ),
        ...mapOf(
          fields.filter(({ name }) => name !== 'values'),
          ({ name }) => `markline-arg-${name}`,
          (field) => valueFor(field, true),
        ),
      });
      await editor.save();
      const typed = await visit(id);
      for (const field of settings)
        assert.equal(String(typed[field.name]), String(valueFor(field, false)), field.name);
      for (const field of fields)
        if (field.name !== 'values') assert.equal(typed.args[field.name], valueFor(field, true), field.name);

      const variables = (list) =>
        mapOf(
          list,
          ({ name }) => name,
          ({ name }) => `\${${name}}`,
        );
      const fromEnvironment = {
        ...variables(settings),
        ...(fields.length > 0 && { args: variables(fields) }),
      };
      await editor.page.evaluate(
        ([nodeId, values]) => {
          RED.editor.validateNode(Object.assign(RED.nodes.node(nodeId), values));
        },
        [id, fromEnvironment],
      );
      const { valid, ...kept } = await visit(id);
      assert.deepEqual(kept, { ...kept, ...fromEnvironment });
      assert.equal(valid, true);
    });
  }
});
