const assert = require('node:assert/strict');
const fs = require('node:fs');
const { readCondition } = require('../..');
const { referencePath } = require('../support/reference');
const { scriptedAgent } = require('../support/scripted-agent');

function objectsOf(name) {
  const lines = fs
    .readFileSync(referencePath('cases/snmp', `${name}.snmprec`), 'utf8')
    .trim()
    .split('\n');
  return Object.fromEntries(
    lines.map((line) => {
      const [oid, type, value] = line.split('|');
      const read = type === '4x' ? Buffer.from(value, 'hex') : /^[46]$/.test(type) ? value : Number(value);
      return [oid.replace('1.3.6.1.2.1.', ''), read];
    }),
  );
}

describe('walks that are easily misread', () => {
  for (const [name, ...expected] of [
    ['severity-4-warning', 'warning', ['Black ink is low']],
    ['twin-toner-rows', 'ok', []],
    ['untyped-waste-full', 'warning', ['Waste Toner Box is full']],
  ]) {
    it(name, async () => {
      const { state, alerts } = await readCondition((await scriptedAgent(objectsOf(name))).client);
      assert.deepEqual([state, alerts], expected);
    });
  }
});
