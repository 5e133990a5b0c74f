// Holds the code tables against the vendors' manuals, which are not part of this repository.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describeFault } = require('../..');
const { wireName } = require('../../dist/src/devices/reapi/events');
const { REAPI_EVENTS } = require('../../dist/src/devices/reapi/tables/events');
const { readStatus } = require('../../dist/src/devices/reapi/status');
const { parseXml } = require('../../dist/src/xml');
const { referencePath } = require('../support/reference');
const { status } = require('../support/scripted');

const manual = (name) => fs.readFileSync(referencePath('spec', name), 'utf8');

describe('the manuals', () => {
  for (const [name, count] of [
    ['pxml-2.1.txt', 123],
    ['pxml-2.2.txt', 63],
  ]) {
    it(`every alert of ${name} has its name and group`, () => {
      const rows = [...manual(name).matchAll(/^\s*(.+?)\s+(\d{4}(?:, \d{4})?)\s+(\w+) \((\d+)\)\s*$/gm)];
      assert.equal(rows.length, count);
      for (const [, description, alerts, groupName, group] of rows) {
        for (const alert of alerts.split(', ')) {
          const fault = describeFault(Number(alert), Number(group));
          assert.deepEqual(
            [fault.description, fault.groupName.toLowerCase()],
            [description, groupName.toLowerCase()],
          );
        }
      }
    });
  }

  it('every REA-PI error code has its name', () => {
    const rows = [...manual('rea-pi-3.9.txt').matchAll(/^(CODE_\w+)\s+(ANY|\d+)\/(\d+)/gm)];
    assert.equal(rows.length, 157);
    for (const [, name, domain, code] of rows) {
      assert.equal(
        readStatus(parseXml(status(domain === 'ANY' ? 300 : domain, code))[0]).name,
        name.toUpperCase(),
      );
    }
  });

  it('every REA-PI event is declared', () => {
    const headings = [
      ...manual('rea-pi-3.9.txt').matchAll(
        /^#+ [\d.]+ (?:Command \/ )?Events? ([A-Z]{4,})(?: and ([A-Z]+))?/gm,
      ),
    ];
    const events = headings.flatMap(([, ...names]) => names.filter(Boolean).map(wireName));
    assert.deepEqual(events.sort(), Object.keys(REAPI_EVENTS).sort());
  });
});
