const assert = require('node:assert/strict');
const { once } = require('node:events');
const { setTimeout: delay } = require('node:timers/promises');
const { pxmlControl, pxmlPrint, pxmlStatus } = require('../../..');
const { Wire } = require('../../../dist/src/link/wire');
const { OpenPorts } = require('../../../dist/src/printing/open-ports');
const { faultyProxy } = require('../../support/proxy');
const { engine, fault, jobEnd, jobStart, label, printingPrinter } = require('../../support/job-status');
const { freePort, serve } = require('../../support/scripted');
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

  it('cuts nothing for a cancel that cannot be sent', async () => {
    const reached = new Inbox();
    const { client } = await clientOf((socket) => socket.once('readable', () => reached.push(socket)), {
      port: await freePort(),
      timeout: 100,
    });
    const sending = client.run(print, { data: HUGE, sendOnly: true });
    const socket = await reached.find(() => true);
    await fails(client.run(pxmlControl.cancel), 'NOT_SENT');
    socket.removeAllListeners('readable');
    assert.deepEqual([(await readAll(socket)).bytes, (await sending).sent], [HUGE.length, true]);
  });

  it('leaves a download alone at a cancel, and does not call it done before a reboot', async () => {
    const reached = new Inbox();
    const { printer, printPort } = await clientOf((socket) => reached.push(socket.pause()));
    const client = printer.client({ downloadPort: printPort.port });
    const flash = Buffer.from(HUGE);
    const outcome = fails(
      client.run(pxmlControl.download, { data: flash, bootTimeout: 700 }),
      'OUTCOME_UNKNOWN',
      /not been seen again/,
    );
    const socket = await reached.find(() => true);
    await once(socket, 'readable');
    await client.run(pxmlControl.cancel);
    assert.equal((await readAll(socket)).bytes, flash.length);
    await outcome;
  });

  it('holds the next job until a cancel has gone through', async () => {
    const order = [];
    const ports = new OpenPorts();
    const printPort = await serve((socket) => socket.resume());
    const target = { name: 'print', address: { host: '127.0.0.1', port: printPort.port }, wire: new Wire() };
    await Promise.all([
      ports.discard('cancelled', () => delay(100).then(() => order.push('flushed'))),
      ports
        .open(target, 1000, new AbortController().signal)
        .then((port) => order.push('opened') && port.close()),
    ]);
    assert.deepEqual(order, ['flushed', 'opened']);
  });

  it('goes on with a job whose port is reset while it waits for paper', async () => {
    const { client, printer, printPort } = await clientOf((socket) => socket.pause(), { timeout: 100 });
    const printing = client.run(print, { data: ONE });
    const socket = await printPort.sockets.find(() => true);
    await once(socket, 'readable');
    const [, id] = /START;(\d+)/.exec(socket.read());
    [jobStart(id), fault(2001, '0002')].forEach(printer.send);
    socket.resetAndDestroy();
    // Longer than the timeout, which must not end it.
    await delay(300);
    [fault(0, 0), engine('printing'), label(), jobEnd(id)].forEach(printer.send);
    assert.equal((await printing).labels, 1);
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

  /** Resolves once the printer stands still in the middle of a job that is still being sent. */
  async function stalled({ printer, simulator }) {
    const outcome = fails(printer.run(print, { data: HUGE }), 'OUTCOME_UNKNOWN');
    await new Promise((resolve) => (simulator.onPrint = resolve));
    simulator.raiseFault();
    return { outcome };
  }

  for (const isCancelled of [false, true]) {
    it(`${isCancelled ? 'cancels' : 'delivers'} the rest of a job after a redeploy, and no half of it`, async function () {
      this.timeout(60_000);
      const line = await small({ portChatter: true });
      const { outcome } = await stalled(line);
      await Promise.all([line.printer.close(), outcome]);
      const [printer, before] = [line.connect(), line.simulator.printCount];
      if (isCancelled) await printer.run(pxmlControl.cancel);
      line.simulator.switches.set({ bufferLabels: 0 });
      line.simulator.clearFault();
      await printer.run(print, { data: ONE });
      assert.deepEqual(
        [line.simulator.printCount, line.simulator.lastPrint.texts],
        [isCancelled ? before + 1 : 301, ['one']],
      );
    });
  }

  it('does not join half a label from a broken connection to the next job', async () => {
    const { simulator, connect } = await simulatedPrinter();
    const proxy = await faultyProxy(simulator.printPort);
    proxy.meddle = (chunk, link) => {
      if (!chunk.includes('OLD')) return false;
      link.forward(chunk.subarray(0, chunk.indexOf('^FX')));
      return link.reset();
    };
    const options = { printPort: proxy.port, timeout: 200 };
    const printer = connect(options);
    await fails(
      printer.run(print, { data: `^XA^FO9,9^FDOLD^FS\n^FX${'.'.repeat(2000)}^XZ` }),
      'OUTCOME_UNKNOWN',
    );
    await printer.close();
    await connect(options).run(print, { data: ONE });
    assert.deepEqual(
      simulator.printed.map(({ texts }) => texts),
      [['one']],
    );
  });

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
