const assert = require('node:assert/strict');
const { brokenPromises } = require('../support/campaign');
const { queueCampaign } = require('../support/queue-campaign');

const seed = Number(process.env.SEED ?? 1);

describe('a campaign of faults against a queue', function () {
  this.timeout(180_000);

  it('finds no label twice, none falsely printed and none forgotten', async () => {
    const result = await queueCampaign({ seed, faults: 21, lines: [['pxml 1', 'zebra 2']], mode: 'share' });
    assert.deepEqual(brokenPromises(result), []);
    assert.ok(result.counts.printed > 50 && result.counts.unknown > 0, JSON.stringify(result.counts));
  });

  it('fails when "about to send" is not durable before the labels leave', async () => {
    const { broken } = await queueCampaign({
      seed,
      faults: 4,
      kinds: ['gatewayPower'],
      lines: [['pxml 1']],
      sendsEarly: true,
    });
    assert.notDeepEqual([...broken.twice, ...broken.forgotten], []);
  });
});
