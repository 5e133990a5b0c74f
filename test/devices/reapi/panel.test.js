const assert = require('node:assert/strict');
const { readCondition, reapiCommand, reapiJob, reapiLabelContent } = require('../../..');
const { numbers, line, variableLine } = require('../../support/line');
const { status } = require('../../support/scripted');
const { coderWithJobs } = require('../../support/scripted-jobs');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const RUNNING = { filename: 'old.job', running: true };

for (const isLax of [false, true]) {
  describe(`a reload without JOBSET, on a scripted coder that ${isLax ? 'accepts any' : 'checks each'} UNSUBSCRIBE`, () => {
    async function watched({ heartbeat = 0, script } = {}) {
      const coder = await coderWithJobs({ isLax, script });
      const client = coder.client({ heartbeat, timeout: 60_000 });
      const events = listen(client, { events: ['PRINTEND', 'JOBSET', 'JOBSTARTED', 'JOBSTOPPED'] });
      await events.connected();
      const resubscribed = () => {
        const isIt = ({ name, data }) => name === 'SUBSCRIBE' && data.includes('PRINTEND');
        return coder.commands.find(isIt, coder.commands.items.filter(isIt).length + 1);
      };
      return { coder, client, events, resubscribed, device: coder.device };
    }

    it('is noticed at the heartbeat', async () => {
      const { device, events, resubscribed } = await watched({ heartbeat: 50 });
      device.restartAtPanel();
      await resubscribed();
      device.tell('PRINTEND');
      await events.payload('PRINTEND');
      assert.deepEqual(events.topics(), ['JOBSET', 'JOBSTOPPED', 'JOBSTARTED', 'PRINTEND']);
    });

    it('is noticed on a link that is too busy for a heartbeat', async () => {
      const { client, device } = await watched({ heartbeat: 200 });
      device.restartAtPanel();
      while (!device.subscribed.has('PRINTEND')) await client.run(reapiCommand.GETDEVICEINFO);
      assert.equal(client.condition.text, 'running');
    });

    it('is noticed at a refusal', async () => {
      const script = ({ name, reply }) =>
        name === 'STARTPURGE' ? (reply('', status(102, 27)), null) : undefined;
      const { client, device, resubscribed } = await watched({ script });
      device.restartAtPanel();
      await Promise.all([resubscribed(), fails(client.run(reapiCommand.STARTPURGE), 'DEVICE_REFUSED')]);
      assert.equal(client.condition.text, 'running');
    });

    it('costs no event when the start comes later', async () => {
      const { client, device } = await watched();
      device.assign('old.job');
      await client.run(reapiJob.state);
      assert.ok(device.subscribed.has('PRINTEND'));
    });

    it('does not keep change from stopping the job', async () => {
      const { coder, client, device } = await watched();
      device.restartAtPanel();
      assert.deepEqual(
        await client.run(reapiJob.change, { filename: 'old.job', contents: { batch: 'L7' } }),
        RUNNING,
      );
      assert.equal(coder.changes()[0], 'STOPJOB');
      assert.deepEqual(device.startedWith, ['DEFAULT', 'L7']);
    });

    it('does not let change say that printing is stopped', async () => {
      const script = ({ name }, device) => void (name === 'SETJOB' && device.restartAtPanel());
      const { client } = await watched({ script });
      const error = await fails(
        client.run(reapiJob.change, { filename: 'new.job' }),
        'DEVICE_REFUSED',
        /STILL_RUNNING/,
      );
      assert.doesNotMatch(error.message, /printing is stopped/);
    });

    it('does not let stop end before the job has', async () => {
      let asked = 0;
      const script = ({ name, data }, device) => {
        if (name === 'SUBSCRIBE' && data.includes('JOBSTOPPED') && device.running && ++asked === 2)
          device.run(false);
        return name === 'STOPJOB' ? '' : undefined;
      };
      const { client, device } = await watched({ script });
      device.restartAtPanel();
      await client.run(reapiJob.stop);
      assert.equal(device.running, false);
    });

    it('shows in state', async () => {
      const { client, device } = await watched();
      device.restartAtPanel();
      assert.deepEqual(await client.run(reapiJob.state), RUNNING);
    });

    it('is not made up: asking tells listeners nothing new', async () => {
      const { client, events } = await watched();
      for (let round = 0; round < 3; round++) await client.run(reapiJob.state);
      assert.deepEqual(events.topics(), ['JOBSET', 'JOBSTOPPED']);
    });
  });
}

describe('asking a scripted coder for its job', () => {
  it('notices a reload that falls between its own requests', async () => {
    let isArmed = false;
    const script = ({ name, data }, device) => {
      if (!isArmed || name !== 'SUBSCRIBE' || !data.includes('JOBSTARTED')) return;
      isArmed = false;
      device.assign('old.job');
    };
    const coder = await coderWithJobs({ script });
    const client = coder.client();
    await listen(client, { events: ['PRINTEND'] }).connected();
    isArmed = true;
    await client.run(reapiJob.state);
    assert.ok(coder.device.subscribed.has('PRINTEND'));
  });

  it('does not fall back on memory when the device does not say', async () => {
    let isMute = false;
    const coder = await coderWithJobs({
      script: ({ name }) => (isMute && name === 'SUBSCRIBE' ? '' : undefined),
    });
    const client = coder.client({ timeout: 200 });
    await client.run(reapiJob.state);
    isMute = true;
    await fails(client.run(reapiJob.state), 'OUTCOME_UNKNOWN', /has not reported the state/);
  });

  it('finds at the heartbeat that a running job has lost its subscriptions', async () => {
    const coder = await coderWithJobs({ running: true });
    await listen(coder.client({ heartbeat: 50 }), { events: ['PRINTEND'] }).connected();
    coder.device.assign('old.job');
    await coder.commands.find(({ name, data }) => name === 'SUBSCRIBE' && data.includes('PRINTEND'), 2);
    assert.ok(coder.device.subscribed.has('PRINTEND'));
  });

  it('leaves the print events of a running job alone', async () => {
    const coder = await coderWithJobs({ running: true, isLax: true });
    const client = coder.client();
    listen(client, { events: ['PRINTEND'] });
    await client.run(reapiJob.state);
    assert.equal(coder.commands.items.filter(({ data }) => data.includes('PRINTEND')).length, 1);
  });
});

describe("a reload at the simulator's panel, without JOBSET", () => {
  const switches = { silentReload: true };

  it('keeps start from printing the default lot, until the lot is set again', async () => {
    const { simulator, coder } = await simulatedCoder({ switches });
    await coder.run(reapiJob.load, {
      filename: 'demojob_1ph.job',
      contents: [{ group: 1, object: 'batch', content: 'text_1', value: 'L1' }],
    });
    simulator.engine.load('demojob_1ph.job');
    await fails(coder.run(reapiJob.start), 'DEVICE_REFUSED', /not started.*shows "L0000"/);
    await coder.run(reapiLabelContent.set, { entries: { batch: 'L2' } });
    await coder.run(reapiJob.start);
    simulator.trigger();
    assert.deepEqual(
      simulator.printed.map(({ objects }) => objects['1/batch']),
      ['L2'],
    );
  });

  it('shows in the condition report', async () => {
    const { simulator, coder } = await simulatedCoder({ switches });
    await coder.run(reapiJob.load, { filename: 'demojob_1ph.job' });
    simulator.reloadAtPanel();
    assert.match(JSON.stringify((await readCondition(coder)).subunits), /AvailableAndActive/);
  });

  it('does not let the feeder void codes that a job thought stopped has printed', async () => {
    const { simulator, coder, ledger, first, printed, shows } = await line();
    simulator.switches.set(switches);
    const events = listen(coder, { events: ['JOBSTARTED', 'JOBSTOPPED'] });
    await events.connected();
    simulator.reloadAtPanel();
    assert.deepEqual(await first(10, 'unknown'), numbers(1, 10));
    while ((await coder.run(reapiLabelContent.get, { object: 'serialno' }))[0].values.length === 0);
    assert.equal(events.topics().at(-1), 'JOBSTARTED');
    simulator.trigger(3);
    simulator.engine.halt();
    simulator.engine.load('demojob_1ph.job');
    await shows('waiting: no such field');
    assert.deepEqual(printed(), numbers(11, 13));
    assert.deepEqual(await ledger.codes('voided'), []);
  });

  it('does not make the feeder void codes that are still in the buffer after a lost subscription', async () => {
    const { simulator, coder, ledger, feeder, first } = await line();
    await coder.run(reapiJob.stop);
    for (const client of simulator.clients) client.dropJobSubscriptions();
    feeder.start();
    await coder.run(reapiJob.start);
    simulator.trigger(3);
    assert.deepEqual(await first(3, 'printed'), numbers(1, 3));
    assert.deepEqual(await ledger.codes('voided'), []);
  });

  it('lets the feeder go on with a plain variable', async () => {
    const { simulator, first, nextSet, printed } = await variableLine();
    simulator.switches.set(switches);
    const replaced = nextSet();
    simulator.reloadAtPanel();
    await replaced;
    simulator.trigger();
    assert.deepEqual(await first(1, 'printed'), printed());
    assert.deepEqual(await first(1, 'unknown'), ['1']);
  });
});
