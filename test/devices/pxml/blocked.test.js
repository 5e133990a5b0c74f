const assert = require('node:assert/strict');
const { setTimeout: delay } = require('node:timers/promises');
const { pxmlPrint, pxmlStatus } = require('../../..');
const { fault, jobEnd, jobStart, label, printingPrinter } = require('../../support/job-status');
const { freePort, scriptedPrinter } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails, Inbox, listen } = require('../../support/waiting');

const { print } = pxmlPrint;
const data = '^XA^FDx^FS^XZ';
const atOnce = { data, whenBlocked: 'fail' };

/** Its fault changes without a message. */
async function quietPrinter(options) {
  const state = { alert: [0, 0] };
  const printer = await printingPrinter(
    (id) => [jobStart(id), label(), jobEnd(id)],
    ({ body }) => (body.includes('<get type="fault"') ? fault(...state.alert) : undefined),
  );
  return { printer, state, client: printer.client(options) };
}

describe('a printer that cannot print, on scripted bytes', () => {
  it('is asked again while a job waits', async () => {
    const { client, state } = await quietPrinter();
    state.alert = [2001, '0002'];
    const progress = (text) => text === 'waiting: Paper Out' && (state.alert = [0, 0]);
    assert.equal((await client.run(print, { data }, { progress })).labels, 1);
  });

  it('is asked again before a job is refused, and before one is sent', async () => {
    const { client, state, printer } = await quietPrinter();
    for (let round = 0; round < 2; round++) {
      state.alert = [2001, '0002'];
      await fails(client.run(print, atOnce), 'NOT_SENT', /cannot print \(Paper Out\)/);
      state.alert = [0, 0];
      await client.run(print, atOnce);
    }
    assert.equal(printer.jobs.items.length, 2);
  });

  it('loses its fault at the next heartbeat', async () => {
    const { client, state } = await quietPrinter({ heartbeat: 20 });
    state.alert = [2001, '0002'];
    const events = listen(client, { events: ['fault'] });
    await events.payload('fault');
    state.alert = [0, 0];
    assert.equal((await events.payload('fault', 2)).alert, 0);
  });

  it('is not said to be set to UCP when it falls silent behind a gateway', async () => {
    let isGone = false;
    const printer = await scriptedPrinter(undefined, { probe: () => !isGone });
    const client = printer.client({ heartbeat: 20, timeout: 100 });
    const events = listen(client, { events: ['connection'] });
    await events.connected();
    isGone = true;
    await events.disconnected();
    await fails(client.run(pxmlStatus.engine), 'NOT_SENT', /stopped answering/);
  });

  it('refuses a job at once when nothing answers at its address', async () => {
    const { client } = await quietPrinter({ port: await freePort(), timeout: 60_000 });
    await Promise.all([1, 2, 3].map(() => fails(client.run(print, atOnce), 'NOT_SENT', /cannot print/)));
  });
});

describe('a printer that cannot print, on the simulator', () => {
  it('lets waiting jobs run out together, not one after the other', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.raiseFault();
    const jobs = Array.from({ length: 200 }, () => printer.run(print, { data, jobTimeout: 300 }));
    await Promise.all(jobs.map((job) => fails(job, 'NOT_SENT', /Paper Out/)));
  });

  it('gives a job that came later its own time', async () => {
    const { printer, simulator } = await simulatedPrinter({}, { timeout: 100 });
    simulator.raiseFault();
    const start = () => printer.run(print, { data, jobTimeout: 900 });
    const first = fails(start(), 'NOT_SENT');
    await delay(400);
    const second = fails(start(), 'NOT_SENT');
    await delay(400);
    const third = start();
    await Promise.all([first, second]);
    simulator.clearFault();
    assert.equal((await third).labels, 1);
  });

  it('refuses a job behind one that is only being sent', async () => {
    const { printer, simulator } = await simulatedPrinter({ switches: { bufferLabels: 1 } });
    simulator.raiseFault();
    const sending = printer.run(print, {
      data: `^XA^FX${'.'.repeat(20_000)}^FS^FDx^FS^XZ\n`.repeat(100),
      sendOnly: true,
    });
    await fails(printer.run(print, atOnce), 'NOT_SENT', /Paper Out/);
    simulator.clearFault();
    await sending;
  });

  it('does not refuse a job for an outage that is over', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.unplug();
    for (let round = 0; round < 6; round++) await fails(printer.run(print, atOnce), 'NOT_SENT');
    simulator.plug();
    assert.equal((await printer.run(print, atOnce)).labels, 1);
  });

  it('refuses the jobs behind one that is stuck in it, and those that come later', async () => {
    const { printer, simulator } = await simulatedPrinter({ labelMs: 5 });
    simulator.onPrint = () => simulator.printCount === 1 && setImmediate(() => simulator.raiseFault());
    const stuck = printer.run(print, { ...atOnce, data: '^XA^FDx^FS^PQ3^XZ' });
    await fails(printer.run(print, atOnce), 'NOT_SENT', /Paper Out/);
    await fails(printer.run(print, atOnce), 'NOT_SENT', /Paper Out/);
    simulator.clearFault();
    assert.deepEqual([(await stuck).labels, simulator.printCount], [3, 3]);
  });

  it('does not refuse a job for a fault that has gone without a message', async () => {
    const { printer, simulator } = await simulatedPrinter({ switches: { silentClear: true } });
    const progress = new Inbox();
    simulator.raiseFault();
    const waiting = printer.run(print, { data }, { progress: progress.push });
    await progress.find((text) => text.startsWith('waiting'));
    simulator.clearFault();
    await Promise.all([waiting, printer.run(print, atOnce)]);
    assert.equal(simulator.printCount, 2);
  });

  it('blames the cable, not another program, when it falls silent', async () => {
    const { printer, simulator } = await simulatedPrinter({}, { heartbeat: 30, timeout: 150 });
    const events = listen(printer, { events: ['connection'] });
    await events.connected();
    simulator.unplug();
    await events.disconnected();
    const { message } = await fails(printer.run(pxmlStatus.engine), 'NOT_SENT', /Check the cable/);
    assert.doesNotMatch(message, /program|UCP/);
  });
});
