const assert = require('node:assert/strict');
const markline = require('../..');
const { listNodes } = require('../../scripts/build/nodes');
const { demoFlows } = require('../../scripts/node-red-process');
const { simulatedCoder, simulatedPrinter, simulatedZebra } = require('../support/simulated');

describe("the help's examples run on the simulators", () => {
  for (const family of ['pxmlStatus', 'pxmlStorage', 'pxmlSettings', 'pxmlPrint']) {
    for (const [name, action] of Object.entries(markline[family])) {
      it(`${family}.${name}`, async () => {
        const { printer } = await simulatedPrinter();
        assert.notEqual(await printer.run(action, action.example), undefined);
      });
    }
  }

  for (const family of ['zebraPrint', 'zebraCommand']) {
    for (const [name, action] of Object.entries(markline[family])) {
      it(`${family}.${name}`, async () => {
        const { printer } = await simulatedZebra();
        assert.notEqual(await printer.run(action, action.example), undefined);
      });
    }
  }

  for (const family of ['reapiJob', 'reapiLabelContent']) {
    for (const [name, action] of Object.entries(markline[family])) {
      it(`${family}.${name}`, async () => {
        const { simulator, coder } = await simulatedCoder();
        simulator.engine.load(
          /serialno/.test(JSON.stringify(action.example)) ? 'serial_buffer.job' : 'demojob_1ph.job',
        );
        if (name === 'stop') simulator.engine.start();
        assert.notEqual(await coder.run(action, action.example), undefined);
      });
    }
  }
});

describe('the example flows', () => {
  it('use every node type, on simulated devices only', () => {
    const flows = demoFlows();
    for (const { description } of listNodes()) {
      const used = flows.filter(({ type }) => type === description.type);
      assert.ok(used.length > 0, description.type);
      if (description.kind === 'device') assert.ok(used.every(({ simulate }) => simulate));
    }
  });
});
