const assert = require('node:assert/strict');
const fc = require('fast-check');
const { eposDevice, eposDisplay, eposPrint, readCondition } = require('../../..');
const { simulatedTill } = require('../../support/simulated');

const rarely = fc.constantFrom(false, false, false, true);
const TRUTH = {
  paperLow: 'warning',
  paperOut: 'error',
  coverOpen: 'error',
  cutter: 'error',
  overheated: 'error',
  timeout: 'error',
};

const mixtures = fc.record({
  transport: fc.constantFrom('tcp', 'tcp', 'http'),
  spooler: rarely,
  switches: fc.record({
    printMs: fc.constantFrom(0, 400),
    faultsInBits: fc.boolean(),
    noJobIds: fc.boolean(),
    ...Object.fromEntries(
      [
        'noStatus',
        'busy',
        'loseResults',
        'oldGreeting',
        'ignoreAdminInfo',
        'ignoreBoxes',
        'ignoreReconnect',
        'noDisplay',
      ].map((name) => [name, rarely]),
    ),
  }),
  steps: fc.array(
    fc.record({
      fault: fc.oneof(fc.constant(undefined), fc.constantFrom(...Object.keys(TRUTH))),
      mishap: fc.constantFrom(undefined, undefined, undefined, 'dropConnections', 'powerCycle'),
    }),
    { minLength: 3, maxLength: 3 },
  ),
});

function arrivalOf({ printer }, wanted) {
  const submit = printer.submit.bind(printer);
  return new Promise((resolve) => {
    printer.submit = (document, jobId, isNamed) => {
      if (jobId === wanted) resolve();
      return submit(document, jobId, isNamed);
    };
  });
}

async function journey(mixture, seen) {
  const { steps, ...options } = mixture;
  const { simulator, till } = await simulatedTill(options, { timeout: 500, heartbeat: 100 });
  const outcome = (action, input) =>
    till.run(action, input).then(
      () => 'done',
      (error) => error.code ?? assert.fail(error),
    );
  const timesPrinted = (jobId) => simulator.printed.filter(({ text }) => text.includes(jobId)).length;
  const check = (holds, what) => assert.ok(holds, `${what} in ${JSON.stringify(mixture)}`);
  const jobs = new Map();
  for (const [at, { fault, mishap }] of steps.entries()) {
    if (fault) simulator.raiseFault(fault);
    else simulator.clearFault();
    const { state, complete } = await readCondition(till);
    const truth = TRUTH[fault] ?? 'ok';
    check(complete ? state === truth : state === 'warning' || state === 'offline', `${state} for ${truth}`);
    seen.add(`${state} ${complete}`);
    const { ready } = await till.run(eposDevice.status).catch((error) => error);
    check(!ready || truth !== 'error', `ready in ${fault}`);

    const jobId = `job${at}`;
    const arrival = arrivalOf(simulator, jobId);
    const printing = outcome(eposPrint.print, { content: jobId, jobId, jobTimeout: 1000 });
    if (mishap) await Promise.race([arrival, printing]).then(() => simulator[mishap](10));
    jobs.set(jobId, await printing);
    check(jobs.get(jobId) !== 'done' || timesPrinted(jobId) === 1, `a false success of ${jobId}`);
    seen.add(jobs.get(jobId));
  }
  if ((await outcome(eposDisplay.show, { content: 'Total' })) === 'done')
    check(simulator.state.display.lines.join().includes('Total'), 'a false success of the display');
  const notes = [];
  simulator.onNote = (text) => notes.push(text);
  if ((await outcome(eposDevice.send, { data: 'W' })) === 'done')
    check(notes.length === 1, 'a false success of send');
  if ((await outcome(eposDevice.adminInfo)) === 'done')
    check(!options.switches.ignoreAdminInfo, 'admin_info');
  if ((await outcome(eposDevice.openBox, { boxId: 'b', memberId: 'm' })) === 'done')
    check(!options.switches.ignoreBoxes, 'a box');
  for (const [jobId, result] of jobs)
    check(
      timesPrinted(jobId) <= (/NOT_SENT|DEVICE_REFUSED/.test(result) ? 0 : 1),
      `${jobId} printed after ${result}`,
    );
}

describe('ePOS, under mixtures of switches and faults', () => {
  it('fails truthfully, and never succeeds falsely', async () => {
    const seen = new Set();
    await Promise.all(fc.sample(mixtures, { numRuns: 60 }).map((mixture) => journey(mixture, seen)));
    for (const outcome of [
      'done',
      'PRINT_FAILED',
      'OUTCOME_UNKNOWN',
      'ok true',
      'error true',
      'warning false',
    ])
      assert.ok(seen.has(outcome), outcome);
  }).timeout(60_000);
});
