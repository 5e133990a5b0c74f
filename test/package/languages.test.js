const assert = require('node:assert/strict');
const { describeForm } = require('../../scripts/build/form');
const { renderHelp } = require('../../scripts/build/help');
const { listNodes } = require('../../scripts/build/nodes');
const { collectStrings, sidebarStrings } = require('../../scripts/build/strings');

const keysOf = (strings) =>
  Object.entries(strings).flatMap(([section, entries]) =>
    Object.keys(entries).map((key) => `${section}.${key}`),
  );
const lacking = (wanted, strings) => wanted.filter((key) => !keysOf(strings).includes(key));

describe('German', () => {
  for (const node of listNodes()) {
    it(`covers ${node.description.type}`, () => {
      const { settings, actions, parts } = describeForm(node.description);
      const fields = [settings, ...Object.values(actions), ...Object.values(parts?.forms ?? {})].flat();
      const inWords = Object.entries(node.description.actions ?? {}).filter(
        ([, { returns }]) => !/^[[{].*[\]}]$/.test(returns),
      );
      const wanted = [
        ...keysOf(collectStrings(node, 'en-US')),
        ...fields.map(({ section, name }) => `${section}.${name}`),
        ...fields.flatMap(({ name, control }) => (control.rule ? `rule.${name}` : [])),
        ...inWords.map(
          ([name, { returns }]) =>
            `returns.${collectStrings(node, 'de').returns?.[returns] ? returns : name}`,
        ),
      ];
      assert.deepEqual(lacking(wanted, collectStrings(node, 'de')), []);
      const [english, german] = ['en-US', 'de'].map((language) =>
        renderHelp(node, language).match(/<(h3|h4|dt|li|p)\b/g),
      );
      assert.deepEqual(german, english);
    });
  }

  it('covers the sidebar', () =>
    assert.deepEqual(lacking(keysOf(sidebarStrings('en-US')), sidebarStrings('de')), []));
});
