// The main journeys under seeded mixtures of the simulator's switches, held against what it really printed.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { MarklineError, reapiJob, reapiLabelContent } = require('../../..');
const { feed, openPool } = require('../../support/codes');
const { simulatedCoder } = require('../../support/simulated');

const SEED = Number(process.env.MIXTURE_SEED ?? 22171);
const DEFAULT_LOT = 'L0000';
const CLIENT = { timeout: 600, heartbeat: 100 };
const JOBS = ['demojob_1ph.job', 'demojob_1ph.job', 'demojob_2ph.job'];

const rarely = (usual, ...rare) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 4 }, fc.constantFrom(...rare));
const QUIRKS = {
  // The longest must outlast a whole request while all mixtures share one processor.
  loadMs: fc.constantFrom(0, 30, 300),
  silentReload: fc.boolean(),
  emptyJobSet: fc.boolean(),
  refusesUnchanged: fc.boolean(),
  refusesPartlyUnchanged: fc.boolean(),
  ignoresUnknown: fc.boolean(),
  laxUnsubscribe: fc.boolean(),
};
const mixtures = (shape, numRuns) => fc.sample(fc.record(shape), { seed: SEED, numRuns, unbiased: true });

/** Resolves to the result, or to nothing after one of Markline's own failures. */
const attempt = (request) =>
  request.catch((error) => {
    if (!(error instanceof MarklineError)) throw error;
  });

/** All at once, since they mostly wait. */
const inAll = (cases, run) =>
  Promise.all(
    cases.map((one) =>
      run(one).catch((error) => {
        error.message += `\nwith ${JSON.stringify(one)}`;
        throw error;
      }),
    ),
  );

async function operateJobs({ steps, ...switches }) {
  const { simulator, coder } = await simulatedCoder({ switches }, CLIENT);
  const { engine } = simulator;
  engine.load(JOBS[0]);
  /** The lot that the flow has been told is in place. */
  let lot;
  let successes = 0;
  const contents = (filename, batch, isShort) => {
    const group = filename === JOBS[0] ? '1' : 'Front';
    const values = { batch, article: '803.123.0035' };
    return isShort
      ? values
      : Object.entries(values).map(([object, value]) => ({ group, object, content: 'text_1', value }));
  };
  // An operator's own start prints the default lot, and is no matter of ours.
  let isOperators = false;
  const passProduct = () => {
    const before = simulator.printCount;
    simulator.trigger();
    if (simulator.printCount === before) return undefined;
    const { objects } = simulator.lastPrint;
    return objects['1/batch'] ?? objects['Front/batch'];
  };
  // A product passes at every message on the wire, so that no moment between two steps goes unchecked.
  const wrongly = [];
  coder.wire.tap(() => {
    isOperators &&= engine.running;
    if (passProduct() === DEFAULT_LOT && !isOperators) wrongly.push(simulator.lastPrint);
  });

  for (const [at, { action, filename, isShort }] of steps.entries()) {
    const batch = `L${at + 1}`;
    if (action === 'panel') {
      if (!engine.job || simulator.loader.isBusy) continue;
      simulator.reloadAtPanel();
      [isOperators, lot] = [true, undefined];
    } else if (action === 'set') {
      if (!engine.job) continue;
      const entries = contents(engine.job.filename, batch, isShort);
      const result = await attempt(coder.run(reapiLabelContent.set, { entries }));
      if (result && engine.running) assert.equal(passProduct(), batch);
      if (result) lot = batch;
    } else if (action !== 'start' || lot) {
      const loads = action === 'load' || action === 'change';
      const input = loads ? { filename, contents: contents(filename, batch, isShort) } : {};
      const state = await attempt(coder.run(reapiJob[action], input));
      if (loads) lot = state && batch;
      if (!state) continue;
      successes++;
      assert.deepEqual(state, { filename: engine.job?.filename ?? null, running: engine.running });
      if (loads) assert.deepEqual([state.filename, simulator.loader.isBusy], [filename, false]);
      if (action !== 'state') assert.equal(state.running, action === 'change' || action === 'start');
      if (state.running && lot) assert.equal(passProduct(), lot);
    }
  }
  assert.deepEqual(wrongly, []);
  return successes;
}

async function feedCodes({ job, interruptions, ...switches }) {
  const { simulator, coder } = await simulatedCoder({ rate: 6000, switches }, { heartbeat: 100 });
  const ledger = openPool();
  await ledger.generate({ count: 2000 });
  const { feeder, first } = feed(coder, ledger.pool, { onRepeat: 'warn' });
  const change = () => coder.run(reapiJob.change, { filename: job });
  const printedMore = async () => first((await ledger.counts()).printed + 2, 'printed');
  await change();
  for (const interruption of interruptions) {
    await printedMore();
    if (interruption === 'panel') simulator.reloadAtPanel();
    else if (interruption === 'change') await change();
    else
      await coder
        .run(reapiJob.stop)
        .then(() => coder.run(reapiJob.start, { reloadJob: interruption === 'reload' }));
  }
  await printedMore();
  await coder.run(reapiJob.stop);
  await feeder.close();

  const marked = simulator.printed.map(({ objects }) => objects['1/serialno']);
  assert.equal(new Set(marked).size, marked.length);
  for (const code of await ledger.codes('printed'))
    assert.ok(marked.includes(code), `${code} is on no product`);
  for (const state of ['voided', 'free'])
    for (const code of await ledger.codes(state))
      assert.ok(!marked.includes(code), `${code} is ${state}, and printed`);
}

describe('a REA JET coder with a mixture of quirks', function () {
  this.timeout(60_000);

  it('gives no false success, and never prints the default lot for us', async () => {
    const step = fc.record({
      action: fc.constantFrom('change', 'change', 'load', 'start', 'stop', 'set', 'state', 'panel'),
      filename: fc.constantFrom(...JOBS),
      isShort: fc.boolean(),
    });
    const shape = {
      ...QUIRKS,
      version: fc.constantFrom('3.9', '3.9', '3.6', '3.4', '3.1', '2.0'),
      startError: rarely(false, true),
      ignores: rarely('', 'CLEARJOB', 'SETJOB', 'STOPJOB', 'STARTJOB', 'SETLABELCONTENT', 'GETLABELCONTENT'),
      steps: fc.array(step, { minLength: 8, maxLength: 8 }),
    };
    const successes = await inAll(mixtures(shape, 30), operateJobs);
    // Failing every request would be truthful too.
    assert.ok(successes.reduce((sum, count) => sum + count) > 60, String(successes));
  });

  it('prints no code twice, and the ledger says of none what is not so', async () => {
    const shape = {
      ...QUIRKS,
      version: fc.constantFrom('3.9', '3.5'),
      job: fc.constantFrom('serial_buffer.job', 'single_print.job'),
      interruptions: fc.shuffledSubarray(['panel', 'change', 'pause', 'reload'], { minLength: 3 }),
    };
    await inAll(mixtures(shape, 6), feedCodes);
  });
});
