const assert = require('node:assert/strict');
const fc = require('fast-check');
const { readCondition } = require('../../..');
const { simulatedOffice } = require('../../support/simulated');

const TRUTH = {
  paperOut: 'error',
  paperJam: 'error',
  coverOpen: 'error',
  tonerEmpty: 'error',
  wasteFull: 'error',
  tonerLow: 'warning',
};
const sometimes = (arbitrary, usual) => fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, arbitrary);
const rarely = sometimes(fc.constant(true), false);

const mixtures = fc.record({
  version: fc.constantFrom('1', '2c', '3'),
  faults: fc.array(fc.constantFrom(undefined, undefined, ...Object.keys(TRUTH)), {
    minLength: 2,
    maxLength: 2,
  }),
  switches: fc.record({
    onlyVersion1: rarely,
    ignoreBulk: rarely,
    loseEvery: sometimes(fc.integer({ min: 30, max: 90 }), 0),
    refuse: sometimes(fc.constantFrom('alerts', 'status', 'account'), 'nothing'),
    noStatus: rarely,
    oldAlerts: fc.boolean(),
    twinToner: fc.boolean(),
    untypedSupplies: fc.boolean(),
    genericModel: fc.boolean(),
  }),
});

describe('SNMP, under mixtures of switches and faults', () => {
  it('says what is so, or that it does not know', async () => {
    const seen = new Set();
    for (const { version, faults, switches } of fc.sample(mixtures, { numRuns: 40 })) {
      const { simulator, office } = await simulatedOffice(
        { version, user: 'monitor', switches },
        { timeout: 240 },
      );
      for (const fault of faults) {
        if (fault) simulator.raiseFault(fault);
        else simulator.clearFault();
        const { state, complete, alerts, model } = await readCondition(office);
        const context = JSON.stringify({ version, fault, switches, alerts });
        const truth = TRUTH[simulator.state.fault] ?? 'ok';
        if (complete) assert.deepEqual([state, model], [truth, 'Simulated laser printer'], context);
        else
          assert.ok(
            state === 'warning' || state === 'offline' || (state === 'error' && truth === state),
            context,
          );
        assert.doesNotMatch(alerts.join(), /box is empty/, context);
        if (complete && fault === 'tonerLow')
          assert.equal(alerts[0].match(/Black toner/)?.length, 1, context);
        seen.add(`${state} ${complete}`);
      }
      await office.close();
    }
    for (const outcome of ['ok true', 'error true', 'warning false', 'offline false'])
      assert.ok(seen.has(outcome), outcome);
  }).timeout(60_000);
});
