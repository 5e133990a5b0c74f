const assert = require('node:assert/strict');
const { brokenPromises, campaign, HARMLESS, MAINTENANCE, PLANT_LIFE } = require('../support/campaign');

describe('a short fault campaign', function () {
  this.timeout(180_000);
  const seed = Number(process.env.SEED ?? 1);

  it('breaks no promise, for a buffer and for a variable', async () => {
    const rounds = ['serial_buffer.job', 'single_print.job'].flatMap((job) => [
      campaign({ seed, faults: 10, job }),
      campaign({ seed, faults: 10, job, kinds: HARMLESS }),
    ]);
    for (const result of await Promise.all(rounds)) {
      assert.deepEqual(brokenPromises(result), []);
      assert.ok(result.counts.printed > 0);
    }
  });

  for (const [name, kinds] of Object.entries({ maintenance: MAINTENANCE, 'plant life': PLANT_LIFE })) {
    it(`breaks none in ${name}`, async () => {
      const run = (job) => campaign({ seed, faults: kinds.length, job, kinds });
      for (const result of await Promise.all(['serial_buffer.job', 'single_print.job'].map(run))) {
        assert.deepEqual(brokenPromises(result), []);
        assert.ok(result.counts.printed > 0);
      }
    });
  }

  it('leaves no code unknown that a camera has seen, and verifies none that it has not', async () => {
    const run = (kinds, noReads) => campaign({ seed, faults: 8, kinds, camera: { switches: { noReads } } });
    const [cuts, kills] = await Promise.all([run(['power', 'power', 'cut'], 0), run(['power', 'kill'], 20)]);
    for (const result of [cuts, kills]) {
      assert.deepEqual(brokenPromises(result), []);
      assert.ok(result.counts.verified > 0 && result.counts.unknown > 0);
    }
    assert.equal(cuts.unknownOnProducts, 0);
  });

  it('finds duplicates when claims are not durable', async () => {
    const { broken } = await campaign({ seed, faults: 2, kinds: ['kill'], undurable: true });
    assert.notDeepEqual(broken.duplicates, []);
  });
});
