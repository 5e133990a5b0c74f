const assert = require('node:assert/strict');
const fc = require('fast-check');
const { zebraCommand, zebraPrint } = require('../../..');
const { ZEBRA_SWITCHES } = require('../../../dist/src/devices/zebra/simulator/switches');
const { simulatedZebra } = require('../../support/simulated');

const UNUSUAL = {
  ...Object.fromEntries(Object.keys(ZEBRA_SWITCHES).map((name) => [name, [true]])),
  inFault: ['silent', 'late'],
  secondSocket: ['refused', 'served'],
  answerMs: [5],
  parseMs: [30],
  countLagMs: [30],
  forgetsCounts: [2],
  foreignLabels: [4],
};
const TROUBLES = ['paper', 'uniquePaper', 'badTag', 'deadTag', 'cancel', 'panel', 'power', 'cable'];
const labelOf = (serial) => `^XA^RFW,H^FD${serial.padStart(24, '0')}^FS^FO9,9^FD${serial}^FS^XZ\n`;

/** An operator who acts during the second label, and sees to a stop once the node shows it. */
function operate(trouble, simulator, printer) {
  const acts = {
    paper: () => simulator.raiseFault(),
    uniquePaper: () => simulator.raiseFault(),
    panel: () => simulator.raiseFault('paused'),
    cancel: () => printer.run(zebraCommand.cancel).catch(() => undefined),
    power: () => simulator.powerCycle(50),
    cable: () => simulator.unplug(50),
  };
  simulator.engine.badTags = { badTag: 1, deadTag: 3 }[trouble] ?? 0;
  simulator.onPrint = () => {
    simulator.onPrint = undefined;
    if (acts[trouble]) setImmediate(acts[trouble]);
  };
  return (text) => {
    if (text === 'waiting: paused' && trouble === 'panel') simulator.cancel();
    else if (/other labels/.test(text) && simulator.switches.now.phantomFormat) simulator.cancel();
    // The node must see the cancel before the printer goes on.
    if (/waiting: (Paper Out|paused|no answer)/.test(text))
      setTimeout(() => [1, 2].forEach(() => simulator.clearFault()), 20);
  };
}

/** Resolves to each job's outcome, after holding it against what came out. */
async function journey(switches, troubles) {
  const { simulator, printer } = await simulatedZebra({ labelMs: 20, switches }, { timeout: 1000 });
  const outcomes = [];
  for (const [index, trouble] of troubles.entries()) {
    const serials = [1, 2, 3, 4].map((at) => `${index + 1}0${at}`);
    const input = {
      data: serials.map(labelOf).join(''),
      uniqueCodes: trouble === 'uniquePaper',
      jobTimeout: 4000,
    };
    const progress = operate(trouble, simulator, printer);
    outcomes.push({
      serials,
      trouble,
      ...(await printer
        .run(zebraPrint.print, input, { progress })
        .catch(({ code, message }) => ({ code, message }))),
    });
  }
  await Promise.all([printer.close(), simulator.close()]);
  for (const outcome of outcomes) {
    const { serials, trouble, code, evidence, interruptions } = outcome;
    const own = simulator.printed.filter(({ texts, voided }) => !voided && serials.includes(texts[0]));
    const good = own.filter(({ interrupted }) => !interrupted).map(({ texts }) => texts[0]);
    const context = JSON.stringify({ switches, outcome, good });
    if (trouble === 'uniquePaper')
      assert.equal(new Set(own.map(({ texts }) => texts[0])).size, own.length, context);
    if (code === 'NOT_SENT') assert.deepEqual(own, [], context);
    else if (code === 'PRINT_FAILED') assert.notDeepEqual(good, serials, context);
    else if (code) assert.equal(code, 'OUTCOME_UNKNOWN', context);
    else if (evidence === 'counter') {
      assert.deepEqual(good, serials, context);
      assert.ok(own.length === good.length || interruptions.length > 0, context);
    }
    // What "drained" is known to miss: a dropped tag, and a last label that is hidden from the status.
    else if (trouble !== 'deadTag' && !switches.hidesPrinting) assert.deepEqual(good, serials, context);
  }
  return outcomes.map(({ code, evidence }) => code ?? evidence);
}

describe('Zebra journeys', function () {
  this.timeout(120_000);

  it('print under each switch, with the evidence that it leaves', async () => {
    const cases = Object.entries(UNUSUAL).flatMap(([name, values]) =>
      values.map((value) => ({ [name]: value })),
    );
    const outcomes = await Promise.all(cases.map((switches) => journey(switches, ['none'])));
    const expected = { noCounter: 'drained', noVariables: 'drained', foreignLabels: 'OUTCOME_UNKNOWN' };
    assert.deepEqual(
      outcomes.flat(),
      cases.map((switches) => expected[Object.keys(switches)[0]] ?? 'counter'),
    );
  });

  it('never call a job printed, or not sent, against the record, under mixtures of switches and troubles', async () => {
    const some = Object.entries(UNUSUAL).map(([name, values]) => [
      name,
      fc.option(fc.constantFrom(...values), { freq: 2, nil: undefined }),
    ]);
    const mixture = fc.tuple(
      fc.record(Object.fromEntries(some)),
      fc.subarray(['noCounter', 'noVariables', 'phantomFormat'], { maxLength: 1 }),
      fc.shuffledSubarray(TROUBLES, { minLength: 2, maxLength: 2 }),
    );
    const outcomes = new Set();
    const run = async ([given, [oddity], troubles]) => {
      // Another sender's label that hides a lost one leaves the counter right; so does an early count of a hidden last label.
      const switches = {
        ...given,
        noCounter: false,
        noVariables: false,
        phantomFormat: false,
        foreignLabels: 0,
        countsEarly: given.countsEarly && !given.hidesPrinting,
        ...(oddity && { [oddity]: true }),
      };
      for (const outcome of await journey(switches, [...troubles, 'none'])) outcomes.add(outcome);
    };
    const batches = fc.array(mixture, { minLength: 12, maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(batches, async (batch) => void (await Promise.all(batch.map(run)))),
      {
        numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 50),
        endOnFailure: true,
      },
    );
    assert.ok(
      ['counter', 'drained', 'OUTCOME_UNKNOWN'].every((outcome) => outcomes.has(outcome)),
      [...outcomes].join(),
    );
  });
});
