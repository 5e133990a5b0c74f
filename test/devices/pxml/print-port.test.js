const assert = require('node:assert/strict');
const { once } = require('node:events');
const { pxmlControl, pxmlPrint, pxmlStatus } = require('../../..');
const { printingPrinter } = require('../../support/job-status');
const { serve } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails, Inbox } = require('../../support/waiting');

const { print } = pxmlPrint;
const ONE = '^XA^FDone^FS^XZ\n';
const labels = (count, bytes) => `^XA^FX${'.'.repeat(bytes)}^FS^FDx^FS^XZ\n`.repeat(count);
const MEGABYTE = labels(100, 10_000);
/** More than the system holds for a printer that does not read. */
const HUGE = labels(300, 80_000);

async function clientOf(onConnection, options) {
  const printPort = await serve(onConnection);
  const printer = await printingPrinter();
  return { printPort, printer, client: printer.client({ printPort: printPort.port, ...options }) };
}

/** Resolves to how many bytes came, and whether their end was the sender's. */
async function readAll(socket) {
  let [bytes, isWhole] = [0, false];
  socket.on('data', ({ length }) => (bytes += length)).on('end', () => (isWhole = true));
  await new Promise((resolve) => socket.resume().on('close', resolve));
  return { bytes, isWhole };
}

describe('the print port, on scripted bytes', () => {
  it('does not say sent while the printer has not read, and leaves it the whole job', async () => {
    const { client, printPort } = await clientOf((socket) => socket.pause());
    const sending = client.run(print, { data: MEGABYTE, sendOnly: true, jobTimeout: 200 });
    await fails(sending, 'OUTCOME_UNKNOWN', /has not taken all of it.*may still print/);
    const [socket] = printPort.sockets.items;
    socket.write('PAPER OUT\r\n');
    assert.deepEqual(await readAll(socket), { bytes: MEGABYTE.length, isWhole: true });
  });

  it('leaves the rest of a job that has timed out to the printer, and holds the next back', async () => {
    const { client, printPort } = await clientOf((socket) => socket.pause());
    await fails(client.run(print, { data: HUGE, jobTimeout: 200 }), 'OUTCOME_UNKNOWN');
    await fails(
      client.run(print, { data: ONE, jobTimeout: 50 }),
      'NOT_SENT',
      /earlier job is still being sent/,
    );
    const { bytes, isWhole } = await readAll(printPort.sockets.items[0]);
    assert.ok(isWhole && bytes > HUGE.length);
  });

  it('says sent once a printer that writes status lines has read it all', async () => {
    let reading;
    const { client } = await clientOf((socket) => {
      reading = readAll(socket.on('data', () => socket.write('READY\r\n')));
    });
    assert.equal((await client.run(print, { data: MEGABYTE, sendOnly: true })).sent, true);
    assert.deepEqual(await reading, { bytes: MEGABYTE.length, isWhole: true });
  });

  for (const [how, turnAway] of [
    ['hangs up at once', (socket) => socket.destroy()],
    ['hangs up a moment later', (socket) => setTimeout(() => socket.pause().destroy(), 4)],
    [
      'says that it is busy, and hangs up after the end of the data',
      (socket) =>
        socket
          .resume()
          .prependOnceListener('end', () => socket.write('BUSY\r\n') && socket.resetAndDestroy()),
    ],
    ['resets at the first data', (socket) => socket.once('data', () => socket.resetAndDestroy())],
  ]) {
    it(`never says sent to a busy port that ${how}`, async () => {
      const { client } = await clientOf(turnAway, { timeout: 40 });
      for (let round = 0; round < 20; round++) {
        await assert.rejects(client.run(print, { data: ONE, sendOnly: true }), {
          code: /^(NOT_SENT|OUTCOME_UNKNOWN)$/,
        });
      }
    });
  }

  it('stops sending at a cancel', async () => {
    const reached = new Inbox();
    const { client } = await clientOf((socket) => socket.once('data', () => reached.push(socket.pause())));
    const outcome = fails(client.run(print, { data: HUGE, sendOnly: true }), 'OUTCOME_UNKNOWN', /cancelled/);
    const socket = await reached.find(() => true);
    await Promise.all([client.run(pxmlControl.cancel), outcome]);
    assert.ok((await readAll(socket)).bytes < HUGE.length / 2);
  });

  it('keeps four connections at most for a printer that reads nothing', async () => {
    const { client, printPort } = await clientOf((socket) => socket.pause());
    const hold = () => client.run(print, { data: HUGE, sendOnly: true, jobTimeout: 50 });
    for (let round = 0; round < 5; round++) await fails(hold(), 'OUTCOME_UNKNOWN');
    const [first, second] = printPort.sockets.items;
    assert.ok((await readAll(first)).bytes < HUGE.length);
    assert.equal((await readAll(second)).bytes, HUGE.length);
  });

  it('does not call PXML activated when the printer neither takes the commands nor comes back', async () => {
    const printPort = await serve((socket) => socket.pause());
    const silent = await serve((socket) => socket.resume());
    const client = (await printingPrinter()).client({ port: silent.port, printPort: printPort.port });
    printPort.sockets
      .find(() => true)
      .then((socket) => once(socket, 'readable').then(() => socket.resetAndDestroy()));
    await fails(client.run(pxmlControl.activate, { bootTimeout: 200 }), 'OUTCOME_UNKNOWN', /neither/);
  });
});

describe('the print port, on a simulator with a small buffer', () => {
  const small = (switches) => simulatedPrinter({ switches: { bufferLabels: 3, ...switches } });

  for (const sendOnly of [false, true]) {
    it(`delivers a job whole through a paper stop and status lines (sendOnly: ${sendOnly})`, async () => {
      const { printer, simulator } = await small({ portChatter: true });
      const prints = new Inbox();
      simulator.onPrint = prints.push;
      const printing = printer.run(print, { data: MEGABYTE, sendOnly });
      await prints.first(5);
      simulator.raiseFault();
      await printer.run(pxmlStatus.fault);
      simulator.clearFault();
      await Promise.all([printing, prints.first(100)]);
      assert.equal(simulator.printCount, 100);
    });
  }

  it('prints nothing more of a cancelled job that is larger than the buffer', async () => {
    const { printer, simulator } = await small();
    const prints = new Inbox();
    simulator.onPrint = prints.push;
    const outcome = fails(printer.run(print, { data: labels(300, 4000) }), 'OUTCOME_UNKNOWN', /cancelled/);
    await prints.first(5);
    await printer.run(pxmlControl.cancel);
    const atCancel = simulator.printCount;
    await outcome;
    await printer.run(print, { data: ONE });
    assert.deepEqual([simulator.printCount, atCancel < 300], [atCancel + 1, true]);
  });
});
