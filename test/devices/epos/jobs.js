// What the tests of a job's content share.
const assert = require('node:assert/strict');
const { PNG } = require('pngjs');
const { eposPrint } = require('../../..');
const { ReceiptPrinter } = require('../../../dist/src/devices/epos/simulator/printer');
const { parseXml } = require('../../../dist/src/xml');
const { scriptedTill } = require('../../support/scripted-till');
const { fails } = require('../../support/waiting');

const { print } = eposPrint;
const documentOf = (body) =>
  `<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print">${body}</epos-print>`;
const screenOf = (body) =>
  `<epos-display xmlns="http://www.epson-pos.com/schemas/2012/09/epos-display">${body}</epos-display>`;
const strip = (height) => PNG.sync.write({ width: 8, height, data: Buffer.alloc(32 * height, 'ink') });

async function sent(input, action = print) {
  const till = await scriptedTill();
  await till.client().run(action, input);
  return till.sent('device_data').at(-1);
}

function refuses(rows, action = print) {
  for (const [content, reason, more] of rows) {
    it(`refuses with ${reason}`, async () => {
      const till = await scriptedTill();
      await fails(till.client().run(action, { content, ...more }), 'INVALID_INPUT', reason);
      assert.deepEqual(till.sent('device_data'), []);
    });
  }
}

/** Past the client's checks. */
async function simulated(body) {
  const prints = [];
  const printer = new ReceiptPrinter(512, false, (one) => prints.push(one));
  const response = await printer.submit(parseXml(documentOf(body))[0], 'job', true);
  return { success: response.attribute('success'), text: prints[0]?.text };
}

module.exports = { documentOf, refuses, screenOf, sent, simulated, strip };
