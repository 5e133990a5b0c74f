const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { ESLint } = require('eslint');
const { PxmlSimulator } = require('../..');
const { preview } = require('../../dist/nodes/admin/handlers');
const { DEVICE_NODES } = require('../../dist/nodes/devices');
const FAMILIES = require('../../dist/src/devices').default;
const { actionsOf, simulatorActions } = require('../../dist/src/devices/simulator-actions');
const { commonActions } = require('../../dist/src/family/simulator-actions');
const { listNodes } = require('../../scripts/build/nodes');

const root = path.join(__dirname, '../..');
const names = FAMILIES.map(({ name }) => name);

describe('the families', () => {
  it('are the same in both lists, and each has its two folders', () => {
    assert.deepEqual(
      DEVICE_NODES.map(({ family }) => family.name),
      names,
    );
    const folders = fs.readdirSync(path.join(root, 'src/devices')).filter((name) => !name.endsWith('.ts'));
    assert.deepEqual(folders.toSorted(), names.toSorted());
    assert.deepEqual(
      listNodes()
        .filter(({ description }) => description.kind === 'device')
        .map(({ family }) => family)
        .toSorted(),
      names.toSorted(),
    );
  });

  it("give a simulator's action the same fields everywhere, and have no button without one", () => {
    for (const { actions, buttons } of FAMILIES.map(({ simulator }) => simulator)) {
      for (const [name, { fields }] of Object.entries(actions)) {
        assert.ok(!(name in commonActions), name);
        assert.deepEqual(Object.keys(fields), Object.keys(simulatorActions[name].fields), name);
      }
      assert.deepEqual(
        buttons.filter((button) => !actions[button]),
        [],
      );
    }
  });

  it("may share an action's name, and each simulator gets its own", async () => {
    class Other {}
    const other = { simulator: { Simulator: Other, actions: { badTag: { invoke: async () => 'other' } } } };
    for (const list of [FAMILIES.concat(other), [other].concat(FAMILIES)]) {
      const { badTag } = actionsOf(list);
      const printer = new PxmlSimulator();
      await badTag.invoke(printer, { count: 3 }, {});
      assert.equal(printer.engine.badTags, 3);
      assert.equal(await badTag.invoke(new Other(), {}, {}), 'other');
    }
  });

  it('are asked for a preview by name, and for a receipt without one', async () => {
    const ask = (family) => preview({ body: { content: 'Tea' }, names: { family } });
    assert.match(Buffer.from(await ask('epos'), 'base64').toString('latin1'), /^.PNG/);
    assert.equal(await ask(), await ask('epos'));
    await assert.rejects(ask('snmp'), /no printers that have a preview/);
  });

  it("offer each list that a node's form picks from", () => {
    const wanted = listNodes().flatMap(({ description: { deviceTypes, picks = {} } }) =>
      Object.values(picks).flatMap((list) => deviceTypes.map((type) => [type, list])),
    );
    const listsOf = (type) =>
      DEVICE_NODES.find(({ description }) => description.type === type).family.picks?.lists;
    assert.ok(wanted.length > 0);
    assert.deepEqual(
      wanted.filter(([type, list]) => !listsOf(type)?.includes(list)),
      [],
    );
  });

  for (const name of names) {
    it(`load no other family, and no large library, with the nodes of ${name}`, () => {
      const own = listNodes().filter(({ family }) => family === name);
      const files = own.map(({ description }) => path.join(root, 'dist/nodes', name, description.type));
      const program =
        'process.argv.slice(1).forEach(require); console.log(Object.keys(require.cache).join("\\n"))';
      const loaded = String(execFileSync(process.execPath, ['-e', program, ...files])).replaceAll(
        path.sep,
        '/',
      );
      const found = (pattern) => [...new Set(Array.from(loaded.matchAll(pattern), ([, one]) => one))];
      assert.deepEqual(found(/dist\/src\/devices\/(\w+)/g), [name]);
      assert.deepEqual(found(/node_modules\/(bwip-js|net-snmp|basic-ftp|pngjs|libsql|pg|iconv-lite)\//g), []);
    });
  }
});

describe('the linter', () => {
  const eslint = new ESLint({
    cwd: root,
    overrideConfig: { languageOptions: { parserOptions: { project: false } } },
    ruleFilter: ({ ruleId }) => /no-restricted/.test(ruleId),
  });
  const refuses = (file, code, problem) =>
    it(`refuses ${code} in ${file}`, async () => {
      const [{ messages }] = await eslint.lintText(code, { filePath: file });
      assert.match(messages.map(({ message }) => message).join(), problem);
    }).timeout(60_000);

  for (const [file, imported, problem] of [
    ['src/wims/report.ts', '../devices', /downwards/],
    ['src/store/room.ts', '../codes/pool', /downwards/],
    ['src/labels/fill.ts', '../devices/pxml/ports', /downwards/],
    ['src/cli/main.ts', '../../nodes/common/device', /downwards/],
    ['nodes/common/device.ts', '../devices', /downwards/],
    ['src/link/link.ts', 'node-red', /without Node-RED/],
    ['src/devices/pxml/framer.ts', 'fast-xml-parser', /through src\/xml/],
    ['src/devices/pxml/client.ts', '../reapi/framer', /declaration/],
    ['src/cli/main.ts', '../devices/epos', /declaration/],
    ['nodes/sidebar/readings.ts', '../../src/devices/snmp', /declaration/],
    ['nodes/epos/family.ts', '../pxml/family', /declaration/],
    ['nodes/editor/extras.ts', '../reapi/editor/mappings', /declaration/],
    ['nodes/pxml/family.ts', '../devices', /other families/],
    ['src/devices/snmp/probe.ts', '../condition', /other families/],
    ['src/devices/reapi/simulator/wire.ts', '../framer', /only tables/],
    ['src/devices/reapi/simulator/wire.ts', '..', /only tables/],
    ['src/devices/reapi/tables/events.ts', '../messages', /only tables/],
    ['src/devices/reapi/framer.ts', './simulator/wire', /only tables/],
    ['src/devices/reapi/framer.ts', '.', /only tables/],
    ['src/index.ts', '../nodes/devices', /downwards/],
    ['nodes/sidebar/readings.ts', '../../src', /downwards/],
    ['nodes/codes/pools.ts', '../admin/handlers', /downwards/],
    ['nodes/pxml/family.ts', '../codes/reapi-feeder', /other families/],
    ['nodes/pxml/family.ts', '../../src/codes', /other families/],
    ['nodes/pxml/family.ts', '../editor/dialog', /browser/],
  ]) {
    refuses(file, `import '${imported}'`, problem);
  }
  refuses('src/cli/main.ts', "import { PxmlClient } from '../devices'", /declaration/);
  refuses('src/devices/condition.ts', "import { PxmlClient } from '.'", /declaration/);
  refuses('src/link/link.ts', "void import('node-red')", /without Node-RED/);
});
