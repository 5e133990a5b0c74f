const assert = require('node:assert/strict');
const { reapiJob } = require('../../..');
const { status } = require('../../support/scripted');
const { coderWithJobs } = require('../../support/scripted-jobs');
const { fails, listen } = require('../../support/waiting');

const ORDER = { filename: 'new.job', contents: { batch: 'L7' } };
const RUNNING = { filename: 'new.job', running: true };

for (const isLax of [false, true]) {
  describe(`a coder that answers no subscription with its state, and ${isLax ? 'accepts any' : 'checks each'} UNSUBSCRIBE`, () => {
    async function scripted(script) {
      const coder = await coderWithJobs({ isLax, tellsState: false, script });
      return { coder, device: coder.device, client: coder.client({ timeout: 60_000 }) };
    }

    it('is driven by its events, and keeps its print events', async () => {
      const { coder, client } = await scripted();
      listen(client, { events: ['PRINTEND'] });
      assert.deepEqual(await client.run(reapiJob.change, ORDER), RUNNING);
      const sent = coder.commands.items.length;
      assert.deepEqual(await client.run(reapiJob.state), RUNNING);
      const touched = coder.commands.items.slice(sent).filter(({ data }) => /PRINTEND|JOBSTOPPED/.test(data));
      assert.deepEqual(touched, []);
      assert.equal((await client.run(reapiJob.stop)).running, false);
    });

    it('is stopped though it is remembered as stopped', async () => {
      const { coder, client, device } = await scripted();
      await client.run(reapiJob.load, ORDER);
      device.running = true;
      assert.deepEqual(await client.run(reapiJob.change, ORDER), RUNNING);
      assert.ok(coder.changes().includes('STOPJOB'));
    });

    it('does not start on the default lot after a silent reload', async () => {
      const { client, device } = await scripted();
      await client.run(reapiJob.load, ORDER);
      device.assign('new.job');
      await fails(client.run(reapiJob.start), 'DEVICE_REFUSED', /shows "DEFAULT"/);
      assert.equal(device.subscribed.has('JOBSTARTED'), !isLax);
    });

    it('does not count a JOBSTARTED with an error as a start', async () => {
      const { client } = await scripted(({ name, reply, event }) => {
        if (name !== 'STARTJOB') return;
        reply();
        event('JOBSTARTED', '<Job>0</Job>', status(102, 1));
        return null;
      });
      await fails(client.run(reapiJob.change, ORDER), 'OUTCOME_UNKNOWN', /error at the start/);
    });
  });
}
