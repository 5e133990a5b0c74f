const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { probe, pxmlPrint, readCondition, zebraCommand, zebraPrint, zebraProbe } = require('../../..');
const { owned } = require('../../support/hooks');
const { freePort } = require('../../support/scripted');
const { simulatedPrinter, simulatedZebra } = require('../../support/simulated');
const { fails, Inbox, listen } = require('../../support/waiting');

const { print } = zebraPrint;
const ONE = '^XA^FO9,9^FDone^FS^XZ';
const THREE = '^XA^FO9,9^FDx^FS^PQ3^XZ';
const LARGE = Array.from(
  { length: 200 },
  (_, at) => `^XA^FX${'.'.repeat(2000)}^FS^FO9,9^FD${at}^FS^XZ\n`,
).join('');
const textsOf = (simulator) =>
  simulator.printed.map(({ texts, interrupted }) => texts[0] + (interrupted ? '!' : ''));

/** Acts while the label after this many is under way. */
function after(simulator, count, act) {
  simulator.onPrint = () => simulator.printCount === count && setImmediate(act);
}

const clearsWhen = (simulator, shown) => ({
  progress: (text) => text === `waiting: ${shown}` && simulator.clearFault(),
});

describe('printing on a simulated Zebra', () => {
  it('prints a template as a Printronix does', async () => {
    const template =
      '^XA^CI28^FO30,20^A0N,30^FD{{name}}^FS^FO30,70^BCN,80^FD{{sscc:gs1}}^FS^RFW,H^FD{{epc}}^FS^PQ2^XZ';
    const data = { name: 'Müller ^XZ ~JA', sscc: '(00)340123450000000017', epc: '3034257BF400B78000000042' };
    const printed = [];
    for (const [start, action] of [
      [simulatedPrinter, pxmlPrint.print],
      [simulatedZebra, print],
    ]) {
      const { printer, simulator } = await start();
      assert.equal((await printer.run(action, { template, data })).labels, 2);
      printed.push(simulator.printed.map(({ texts, barcodes, tags }) => ({ texts, barcodes, tags })));
    }
    assert.deepEqual(printed[1], printed[0]);
    assert.deepEqual(printed[1][0].texts, [data.name]);
  });

  it('keeps jobs in order, large ones too, and takes binary data', async () => {
    const { printer, simulator } = await simulatedZebra();
    const graphic = Buffer.from('^XA^FO0,0^GFB,8,8,1,~HS^XZ\0\xff^FS^FO9,9^FDlast^FS^XZ', 'latin1');
    await Promise.all([ONE, LARGE, graphic].map((data) => printer.run(print, { data })));
    assert.deepEqual(textsOf(simulator), [
      'one',
      ...Array.from({ length: 200 }, (_, at) => String(at)),
      'last',
    ]);
  });

  for (const [inFault, shown, seen] of [
    ['answers', 'Paper Out', 'paperOut'],
    ['silent', 'no answer', 'noAnswer'],
    ['late', 'no answer', 'noAnswer'],
  ]) {
    it(`waits for paper before a job and in it, with a printer that ${inFault === 'answers' ? '' : 'is '}${inFault}`, async () => {
      const { printer, simulator } = await simulatedZebra(
        { labelMs: 30, switches: { inFault } },
        { timeout: 600 },
      );
      simulator.raiseFault();
      after(simulator, 1, () => simulator.raiseFault());
      const { labels, interruptions } = await printer.run(
        print,
        { data: THREE },
        clearsWhen(simulator, shown),
      );
      assert.deepEqual([labels, interruptions, textsOf(simulator)], [3, [seen], ['x', 'x!', 'x', 'x']]);
    });
  }

  it('never has a unique code printed twice', async () => {
    const { printer, simulator } = await simulatedZebra(
      { labelMs: 30, switches: { countsSpoilt: true } },
      { timeout: 600 },
    );
    after(simulator, 1, () => simulator.raiseFault());
    const data = ['A', 'B', 'C'].map((code) => `^XA^JZY^FO9,9^FD${code}^FS^XZ`).join('');
    await fails(
      printer.run(print, { data, uniqueCodes: true }, clearsWhen(simulator, 'Paper Out')),
      'OUTCOME_UNKNOWN',
      /halfway/,
    );
    assert.deepEqual(textsOf(simulator), ['A', 'B!', 'C']);
  });

  it('refuses the jobs behind one that is stuck, if they do not wait', async () => {
    const { printer, simulator } = await simulatedZebra({ labelMs: 30 }, { timeout: 600 });
    after(simulator, 1, () => simulator.raiseFault());
    const stuck = printer.run(print, { data: THREE });
    for (let round = 0; round < 2; round++)
      await fails(printer.run(print, { data: ONE, whenBlocked: 'fail' }), 'NOT_SENT', /Paper Out/);
    simulator.clearFault();
    assert.equal((await stuck).labels, 3);
  });

  for (const who of ['a flow', 'the panel']) {
    it(`sends no more of a job that ${who} has cancelled`, async () => {
      const { printer, simulator } = await simulatedZebra({ labelMs: 10 }, { timeout: 600 });
      after(simulator, 2, () =>
        who === 'a flow' ? printer.run(zebraCommand.cancel) : simulator.raiseFault('paused'),
      );
      const progress = (text) => text === 'waiting: paused' && simulator.cancel();
      await fails(
        printer.run(print, { data: LARGE }, { progress }),
        'OUTCOME_UNKNOWN',
        /cancelled.*bytes were not sent/,
      );
      simulator.clearFault();
      const before = simulator.printCount;
      await printer.run(print, { data: ONE });
      assert.deepEqual([before < 20, textsOf(simulator).slice(before)], [true, ['one']]);
    });
  }

  it('sends no more of a job after a power cut, and prints the next', async () => {
    const { printer, simulator } = await simulatedZebra({ labelMs: 10 }, { timeout: 2000 });
    after(simulator, 2, () => simulator.powerCycle(50));
    await fails(printer.run(print, { data: LARGE }), 'OUTCOME_UNKNOWN', /(restarted|middle of it).*not sent/);
    await printer.run(print, { data: ONE });
    assert.deepEqual(textsOf(simulator), ['0', '1', '2!', 'one']);
  });

  it('goes on with a large job after a silence', async () => {
    const { printer, simulator } = await simulatedZebra(
      { labelMs: 2, switches: { inFault: 'silent' } },
      { timeout: 600 },
    );
    simulator.onPrint = () => simulator.printCount === 3 && setImmediate(() => simulator.raiseFault());
    const data = `^XA^FO9,9^FDx^FS^PQ60^XZ${'^XA^FO9,9^FDy^FS^XZ'.repeat(30)}^XA^FX${'.'.repeat(40_000)}^XZ${ONE}`;
    assert.equal((await printer.run(print, { data }, clearsWhen(simulator, 'no answer'))).labels, 91);
  });

  it('tells the job under way from those waiting when it closes', async () => {
    const { printer, simulator } = await simulatedZebra({ labelMs: 5 });
    const started = new Promise((resolve) => (simulator.onPrint = resolve));
    const jobs = ['OUTCOME_UNKNOWN', 'NOT_SENT'].map((code) =>
      fails(printer.run(print, { data: '^XA^FDx^FS^PQ9999^XZ' }), code, /closed/),
    );
    await started;
    await Promise.all([printer.close(), ...jobs]);
  });

  for (const before of ['a cancel', 'a job that was only sent', 'a deploy']) {
    it(`does not credit a job with a hidden label from before ${before}`, async () => {
      const { printer, simulator, connect } = await simulatedZebra(
        { labelMs: 400, switches: { hidesPrinting: true } },
        { timeout: 2000 },
      );
      const earlier = printer
        .run(print, {
          data: `^XA^FO9,9^FDx^FS^PQ${before === 'a cancel' ? 9 : 1}^XZ`,
          sendOnly: before !== 'a cancel',
        })
        .catch(() => undefined);
      if (before === 'a cancel')
        await new Promise((resolve) => (simulator.onPrint = resolve)).then(() =>
          printer.run(zebraCommand.cancel),
        );
      await earlier;
      if (before === 'a deploy') await printer.close();
      await (before === 'a deploy' ? connect({ timeout: 2000 }) : printer).run(print, { data: ONE });
      assert.equal(textsOf(simulator).at(-1), 'one');
    });
  }

  for (const between of ['a deploy', 'a cancelled job']) {
    it(`has interrupted labels printed again after unique codes and ${between}`, async () => {
      const { printer, simulator, connect } = await simulatedZebra({}, { timeout: 600 });
      await printer.run(print, { data: ONE, uniqueCodes: true });
      if (between === 'a deploy') await printer.close();
      else {
        simulator.switches.set({ parseMs: 5000 });
        const progress = (text) => text === 'printing' && printer.run(zebraCommand.cancel);
        await fails(printer.run(print, { data: ONE }, { progress }), 'OUTCOME_UNKNOWN');
        simulator.switches.set({ parseMs: 0 });
      }
      assert.equal(simulator.engine.reprints, false);
      await (between === 'a deploy' ? connect() : printer).run(print, { data: ONE });
      assert.equal(simulator.engine.reprints, true);
    });
  }

  it('lets no question spoil a job on an old model, and no question hold up a cancel', async () => {
    const switches = { noCounter: true, noErrorQuery: true, queuedVariables: true };
    const { printer, simulator } = await simulatedZebra({ labelMs: 20, switches }, { timeout: 600 });
    const asked = [];
    after(simulator, 1, () =>
      asked.push(readCondition(printer), printer.run(zebraCommand.info), printer.run(zebraCommand.counters)),
    );
    assert.equal((await printer.run(print, { data: '^XA^FO9,9^FDx^FS^PQ40^XZ' })).evidence, 'drained');
    await Promise.all(asked);
    after(simulator, 41, () =>
      asked.push(printer.run(zebraCommand.counters), printer.run(zebraCommand.cancel)),
    );
    await fails(printer.run(print, { data: '^XA^FO9,9^FDx^FS^PQ999^XZ' }), 'OUTCOME_UNKNOWN', /cancelled/);
    await Promise.all(asked);
  });

  it('only sends, and asks nothing, in send-only mode', async () => {
    const { printer, simulator } = await simulatedZebra({ switches: { inFault: 'silent' } });
    simulator.raiseFault();
    assert.deepEqual(await printer.run(print, { data: ONE, sendOnly: true }), {
      sent: true,
      bytes: ONE.length,
    });
    assert.deepEqual([simulator.state.queued, printer.state], [1, 'idle']);
  });
});

describe("a Zebra printer's port", () => {
  const otherSender = async ({ port }) => {
    const socket = net.connect(port, '127.0.0.1');
    owned({ close: () => socket.destroy() });
    await once(socket, 'connect');
    return socket.resume();
  };

  it('is left to other senders between heartbeats', async () => {
    const { printer, simulator } = await simulatedZebra({}, { heartbeat: 20 });
    await listen(printer).connected();
    const prints = new Inbox();
    simulator.onPrint = prints.push;
    (await otherSender(simulator)).end(ONE);
    assert.deepEqual((await prints.find(() => true)).texts, ['one']);
  });

  for (const secondSocket of ['waits', 'refused']) {
    it(`is waited for while another sender has it (${secondSocket})`, async () => {
      const { printer, simulator } = await simulatedZebra(
        { labelMs: 20, switches: { secondSocket } },
        { timeout: 1500 },
      );
      const other = await otherSender(simulator);
      const progress = (text) => text.startsWith('waiting') && other.writable && other.end(THREE);
      assert.equal((await printer.run(print, { data: ONE }, { progress })).labels, 1);
      assert.deepEqual(textsOf(simulator), ['x', 'x', 'x', 'one']);
    });
  }

  it('is not held for a whole timeout by a question that a silent printer ignores', async () => {
    const { printer, simulator } = await simulatedZebra(
      { switches: { inFault: 'silent' } },
      { timeout: 600_000 },
    );
    simulator.raiseFault();
    printer.connect();
    await fails(printer.run(print, { data: ONE, whenBlocked: 'fail' }), 'NOT_SENT', /no answer/);
  });

  it('notices a pulled cable by the heartbeat, and recovers', async () => {
    const { printer, simulator } = await simulatedZebra({}, { heartbeat: 20, timeout: 300 });
    const events = listen(printer);
    await events.connected();
    simulator.unplug();
    assert.match((await events.disconnected()).payload.reason, /cable/);
    simulator.plug();
    await events.connected(2);
  });

  it('points to TLS when it is refused', async () => {
    const { connect } = await simulatedZebra();
    const client = connect({ port: await freePort(), timeout: 200 });
    for (const input of [{}, { sendOnly: true }, { whenBlocked: 'fail' }])
      await fails(client.run(print, { data: ONE, ...input }), 'NOT_SENT', /Europe.*transport tls/);
    assert.match((await probe(client, zebraProbe)).steps[0].remedy, /transport tls/);
  });

  it('takes jobs over TLS, from a client that trusts its certificate', async () => {
    const { printer, connect, simulator } = await simulatedZebra({ transport: 'tls' });
    assert.equal((await printer.run(print, { data: ONE })).evidence, 'counter');
    assert.equal((await printer.run(print, { data: ONE, sendOnly: true })).sent, true);
    const wary = connect({ tls: undefined, timeout: 200 });
    for (const sendOnly of [false, true])
      await fails(wary.run(print, { data: ONE, sendOnly }), 'NOT_SENT', /certificate/);
    assert.equal(simulator.printCount, 2);
  });
});
