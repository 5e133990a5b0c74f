const assert = require('node:assert/strict');
const fc = require('fast-check');
const { pxmlControl, pxmlPrint, pxmlSettings, pxmlStorage } = require('../../..');
const { simulatedPrinter } = require('../../support/simulated');

const rarely = fc.constantFrom(false, false, false, true);
const flags = (...names) => Object.fromEntries(names.map((name) => [name, fc.boolean()]));
const switches = fc.record({
  version: fc.constantFrom('2.2', '2.1'),
  bufferLabels: fc.constantFrom(0, 1, 3),
  missingLabelReports: fc.constantFrom(0, 0, 5),
  extraLabels: fc.constantFrom(0, 0, 7),
  noEngineStatus: rarely,
  ...flags('portChatter', 'unmarkedLoss', 'foreignJobs', 'silentClear'),
  ...flags('splitReplies', 'looseAcks', 'silentDelete'),
});
const jobs = fc.array(
  fc.record({
    count: fc.integer({ min: 1, max: 4 }),
    trouble: fc.constantFrom('none', 'none', 'badTag', 'deadTag', 'badGrade', 'paper', 'cancel', 'busy'),
  }),
  { minLength: 3, maxLength: 5 },
);
const FAILURES = ['PRINT_FAILED', 'OUTCOME_UNKNOWN', 'NOT_SENT'];
const labelOf = (serial) => `^XA^RFW,H^FD${serial.padStart(24, '0')}^FS^FO9,9^BCN,60^FD${serial}^FS^XZ\n`;

function cause(trouble, simulator, printer) {
  const atFirstLabel = (act) => {
    simulator.onPrint = () => {
      simulator.onPrint = undefined;
      setImmediate(act);
    };
  };
  simulator.onPrint = undefined;
  simulator.switches.set({ busyPort: trouble === 'busy' });
  simulator.engine.badTags = { badTag: 2, deadTag: 11 }[trouble] ?? 0;
  simulator.engine.badGrades = Number(trouble === 'badGrade');
  if (trouble === 'cancel') atFirstLabel(() => printer.run(pxmlControl.cancel).catch(() => undefined));
  if (trouble === 'paper')
    atFirstLabel(() => {
      simulator.raiseFault();
      setTimeout(() => simulator.clearFault(), 10);
    });
}

describe('PXML journeys under mixtures of switches', () => {
  it("never call a job printed, or not sent, against the printer's own record", async function () {
    this.timeout(120_000);
    const outcomes = new Set();
    const property = fc.asyncProperty(switches, jobs, async (given, planned) => {
      // A label too many that hides a missing one leaves the printer's own count right.
      const hidesLoss =
        given.missingLabelReports > 0 || planned.some(({ trouble }) => /Grade|dead|cancel/.test(trouble));
      const mixture = { ...given, extraLabels: hidesLoss ? 0 : given.extraLabels };
      const { simulator, printer } = await simulatedPrinter({ switches: mixture }, { timeout: 200 });
      const ended = [];
      for (const [index, { count, trouble }] of planned.entries()) {
        const serials = Array.from({ length: count }, (_, at) => `${index + 1}0${at}`);
        cause(trouble, simulator, printer);
        const outcome = await printer.run(pxmlPrint.print, { data: serials.map(labelOf).join('') }).then(
          () => 'printed',
          ({ code }) => code,
        );
        ended.push({ serials, outcome });
      }
      await Promise.all([printer.close(), simulator.close()]);
      const good = simulator.printed.filter(({ voided }) => !voided).map(({ barcodes }) => barcodes[0].data);
      for (const { serials, outcome } of ended) {
        const made = good.filter((serial) => serials.includes(serial));
        outcomes.add(outcome);
        if (outcome === 'printed') assert.deepEqual(made, serials);
        else assert.ok(FAILURES.includes(outcome), outcome);
        if (outcome === 'NOT_SENT') assert.deepEqual(made, []);
        if (outcome === 'PRINT_FAILED') assert.notDeepEqual(made, serials);
      }
    });
    await fc.assert(property, { numRuns: 14 });
    assert.ok(['printed', 'PRINT_FAILED', 'OUTCOME_UNKNOWN'].every((outcome) => outcomes.has(outcome)));
  });

  it('change a setting or delete a file exactly when they say so', async function () {
    this.timeout(120_000);
    const property = fc.asyncProperty(switches, fc.boolean(), async (mixture, mayChange) => {
      const { simulator, printer } = await simulatedPrinter(
        { switches: mixture, password: 'right' },
        { timeout: 400, password: mayChange ? 'right' : 'wrong' },
      );
      const succeeds = (action, input) =>
        printer.run(action, input).then(
          () => true,
          () => false,
        );
      const [name] = simulator.storage.flash.keys();
      const [network, isSet, isDeleted, report] = await Promise.all([
        printer.run(pxmlSettings.get, { type: 'network' }),
        succeeds(pxmlSettings.set, { type: 'pglErrorReport', values: 'host' }),
        succeeds(pxmlStorage.delete, { name }),
        printer.run(pxmlSettings.get, { type: 'pglErrorReport' }),
      ]);
      assert.deepEqual(Object.keys(network), ['ENET', 'EMBEDDED', 'pxml']);
      assert.deepEqual(
        [isSet, report.pglErrorReport === 'host', isDeleted, !simulator.storage.flash.has(name)],
        Array(4).fill(mayChange),
      );
      await Promise.all([printer.close(), simulator.close()]);
    });
    await fc.assert(property, { numRuns: 8 });
  });
});
