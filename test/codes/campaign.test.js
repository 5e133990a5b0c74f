const assert = require('node:assert/strict');
const { brokenPromises, campaign, HARMLESS } = require('../support/campaign');

describe('a short fault campaign', function () {
  this.timeout(90_000);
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

  it('finds duplicates when claims are not durable', async () => {
    const { broken } = await campaign({ seed, faults: 2, kinds: ['kill'], undurable: true });
    assert.notDeepEqual(broken.duplicates, []);
  });
});
