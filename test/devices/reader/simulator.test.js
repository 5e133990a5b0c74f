const assert = require('node:assert/strict');
const { pxmlPrint, readerTrigger, simulatorActions, zebraPrint } = require('../../..');
const {
  simulatedCoder,
  simulatedPrinter,
  simulatedReader,
  simulatedTill,
  simulatedZebra,
} = require('../../support/simulated');
const { listen } = require('../../support/waiting');

const GS1 = '010400638133393121A,1\x1d93Zz';
const operate = (simulator, action, input) => simulatorActions[action].invoke(simulator, input, {});

async function start(options) {
  const line = await simulatedReader(options);
  const events = listen(line.reader);
  await events.connected();
  // The simulator may accept a moment after the client has connected.
  while (line.simulator.peers.size === 0) await new Promise(setImmediate);
  const results = async (count) =>
    (await events.first(count, ({ topic }) => topic !== 'connection')).map(({ payload }) => payload);
  return { ...line, events, results };
}

describe('a simulated reader', () => {
  for (const preset of ['generic', 'cognex', 'keyence', 'sick', 'omron', 'hikrobot'])
    it(`is read as ${preset}`, async () => {
      const switches = { identifiers: true, acknowledges: true, onlyTriggered: preset !== 'generic' };
      const { simulator, reader } = await start({
        preset,
        layout: '{code}:{grade}',
        gs: '~',
        readTime: 20,
        switches,
      });
      const seen = async (action, input) => {
        if (preset !== 'generic') await operate(simulator, action, input);
        const result = reader.run(readerTrigger.trigger);
        if (preset === 'generic')
          await new Promise(setImmediate).then(() => operate(simulator, action, input));
        return result;
      };
      assert.deepEqual(await seen('read', { code: GS1, grade: 'B' }), {
        code: GS1,
        symbology: ']d2',
        grade: 'B',
      });
      await operate(simulator, 'fault');
      assert.deepEqual(await seen('read', { code: 'A' }), { code: null, noRead: true });
    });

  it("reads a coder's buffered object, or the one that is named", async () => {
    const [{ simulator: coder }, serial, lot] = [await simulatedCoder(), await start(), await start()];
    serial.simulator.watch(coder);
    lot.simulator.watch(coder, 'batch');
    coder.engine.load('serial_buffer.job');
    coder.engine.job.objects[1].contents[0].planValues(['A', 'B'], true, Infinity)();
    coder.engine.start();
    coder.trigger(2);
    assert.deepEqual(await serial.results(2), [{ code: 'A' }, { code: 'B' }]);
    assert.deepEqual(await lot.results(1), [{ code: 'L0000' }]);
  });

  for (const [name, startPrinter, action] of [
    ['Printronix', simulatedPrinter, pxmlPrint.print],
    ['Zebra', simulatedZebra, zebraPrint.print],
  ])
    it(`reads the matrix code on a ${name} label, and nothing on one without`, async () => {
      const [printing, { simulator, results }] = [await startPrinter(), await start()];
      simulator.watch(printing.simulator);
      const data = '^XA^FO9,9^BCN,50^FD4711^FS^FO9,200^BXN,5,200^FDA7^FS^XZ^XA^FO9,9^FDtext^FS^XZ';
      await printing.printer.run(action, { data });
      assert.deepEqual(await results(2), [{ code: 'A7' }, { code: null, noRead: true }]);
    });

  it('watches no receipt printer', async () => {
    const [{ simulator }, till] = [await start(), await simulatedTill()];
    assert.throws(() => simulator.watch(till.simulator), /coder or label printer/);
  });

  it('has its rates of no-reads, bad grades and duplicates', async () => {
    const draws = [0.05, 0.5, 0.15, 0.5, 0.5, 0.25];
    const switches = { noReads: 10, badGrades: 20, duplicates: 30 };
    const { simulator, results } = await start({
      layout: '{code}:{grade}',
      switches,
      random: () => draws.shift(),
    });
    simulator.pass('A');
    simulator.pass('B');
    simulator.earlier[0].at -= 2000;
    simulator.pass('C');
    assert.deepEqual(
      (await results(4)).map(({ code, grade }) => [code, grade].join('')),
      ['', 'BF', 'CA', 'BA'],
    );
  });

  it('replays nothing after a pulled cable', async () => {
    const { simulator, events, results } = await start();
    simulator.unplug();
    simulator.pass('A');
    await events.disconnected();
    simulator.plug();
    await events.connected(2);
    simulator.pass('B');
    assert.deepEqual([await results(1), simulator.state.missed], [[{ code: 'B' }], 1]);
  });
});
