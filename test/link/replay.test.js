const assert = require('node:assert/strict');
const path = require('node:path');
const { PxmlClient, pxmlStatus, ReapiClient, reapiCommand, reapiJob, TraceFile } = require('../..');
const { owned, temporaryFolder } = require('../support/hooks');
const { replay } = require('../support/replay');
const { simulatedCoder, simulatedPrinter } = require('../support/simulated');
const { Inbox, listen } = require('../support/waiting');

function record(client) {
  const trace = owned(new TraceFile(path.join(temporaryFolder(), 'trace.jsonl'), assert.fail));
  client.wire.tap(trace.write);
  return trace.path;
}

describe('replaying a trace', () => {
  it("gives a coder's results and events again, whatever heartbeats lay between", async () => {
    const { simulator, coder } = await simulatedCoder({}, { heartbeat: 20 });
    const file = record(coder);
    const steps = async (client, between) => {
      const events = listen(client, { events: ['PRINTEND'] });
      const job = await client.run(reapiJob.change, { filename: 'demojob_1ph.job' });
      await between?.();
      return [job, await events.payload('PRINTEND'), await client.run(reapiCommand.GETPRODUCTIONDATA)];
    };
    const recorded = await steps(coder, async () => {
      const traffic = new Inbox();
      coder.wire.tap(traffic.push);
      await traffic.first(2, ({ event, bytes }) => event === 'sent' && bytes.includes('GETDATETIME'));
      simulator.trigger();
    });
    await coder.close();
    assert.deepEqual(await replay(file, ReapiClient, steps), recorded);
  });

  it("gives a printer's results again, and fails a client that asks for something else", async () => {
    const { simulator, printer } = await simulatedPrinter();
    const file = record(printer);
    simulator.raiseFault('Paper Jam');
    const recorded = await printer.run(pxmlStatus.summary);
    assert.deepEqual(await replay(file, PxmlClient, (client) => client.run(pxmlStatus.summary)), recorded);
    await assert.rejects(
      replay(file, PxmlClient, (client) => client.run(pxmlStatus.info)),
      /something else than in the trace/,
    );
  });
});
