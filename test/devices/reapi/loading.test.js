const assert = require('node:assert/strict');
const { reapiCommand, reapiJob, reapiLabelContent } = require('../../..');
const { status } = require('../../support/scripted');
const { coderWithJobs } = require('../../support/scripted-jobs');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen, warningsOf } = require('../../support/waiting');

const full = (object, value) => ({ group: '1', object, content: 'text_1', value });
const SAME_JOB = { filename: 'old.job', contents: { batch: 'L7' } };
const DEMO = 'demojob_1ph.job';
const UNCHANGED = status(101, 96, 'object content set without any changes');
const answering =
  (command, verdict) =>
  ({ name, reply }) =>
    name === command ? (reply('', verdict), null) : undefined;

function lotOf(simulator) {
  simulator.trigger();
  return simulator.lastPrint.objects['1/batch'];
}

describe('loading a REA-PI job, on scripted bytes', () => {
  for (const repeatsJobSet of [true, false]) {
    it(`outwaits a slow reload of the same job, ${repeatsJobSet ? 'with' : 'without'} a JOBSET for it`, async () => {
      const coder = await coderWithJobs({ loadMs: 1500, repeatsJobSet, running: true });
      const client = coder.client();
      listen(client, { events: ['PRINTEND'] });
      assert.deepEqual(await client.run(reapiJob.change, SAME_JOB), { filename: 'old.job', running: true });
      assert.deepEqual(coder.changes(), ['STOPJOB', 'CLEARJOB', 'SETJOB', 'SETLABELCONTENT', 'STARTJOB']);
      assert.deepEqual(coder.device.startedWith, ['L7']);
      assert.ok(coder.device.subscribed.has('PRINTEND'));
    });
  }

  it('takes a JOBSET without a name for a step on the way', async () => {
    const script = ({ name }, device) => void (name === 'SETJOB' && device.tellJob(''));
    const coder = await coderWithJobs({ script, loadMs: 20, repeatsJobSet: true });
    assert.deepEqual(await coder.client().run(reapiJob.change, SAME_JOB), {
      filename: 'old.job',
      running: true,
    });
    assert.deepEqual(coder.device.startedWith, ['L7']);
  });

  it('does not take the JOBSET of a load that timed out for that of the next', async () => {
    let loads = 0;
    let finishSecond;
    // The first load ends only after the second was accepted, and the second before the next job command.
    const script = ({ name, reply }, device) => {
      if (name === 'CLEARJOB') finishSecond?.();
      if (name !== 'SETJOB' || ++loads > 2) return undefined;
      reply();
      if (loads === 2) {
        device.assign('new.job');
        finishSecond = () => {
          finishSecond = undefined;
          device.assign('new.job');
        };
      }
      return null;
    };
    const coder = await coderWithJobs({ script, job: '' });
    const client = coder.client({ timeout: 300 });
    const input = { ...SAME_JOB, filename: 'new.job' };
    await fails(client.run(reapiJob.change, input), 'OUTCOME_UNKNOWN', /did not report the job/);
    await client.run(reapiJob.change, input);
    finishSecond?.();
    assert.equal(coder.device.values.batch, 'L7');
  });

  it('says that the job is gone when it cannot be loaded again', async () => {
    const coder = await coderWithJobs({ script: answering('SETJOB', status(103, 14)) });
    await fails(
      coder.client().run(reapiJob.load, SAME_JOB),
      'DEVICE_REFUSED',
      /was cleared.*INVALID_JOBFILE/,
    );
  });

  for (const action of ['load', 'change']) {
    it(`fails a ${action} whose contents the device accepts but does not show`, async () => {
      const coder = await coderWithJobs({ script: answering('SETLABELCONTENT') });
      await fails(
        coder.client().run(reapiJob[action], SAME_JOB),
        'DEVICE_REFUSED',
        /shows "DEFAULT" for "1\/batch\/text_1", and not "L7"/,
      );
      assert.deepEqual(coder.device.startedWith, []);
    });
  }

  it('sets what SETJOBANDDATA has left out', async () => {
    const script = ({ name, reply }, device) =>
      name === 'SETJOBANDDATA' ? (reply(), device.load('new.job'), null) : undefined;
    const coder = await coderWithJobs({ script });
    await coder.client().run(reapiJob.load, { filename: 'new.job', contents: [full('batch', 'L7')] });
    assert.equal(coder.device.values.batch, 'L7');
  });

  it('reads the contents once more just before the start', async () => {
    let isSet = false;
    const script = ({ name }, device) => {
      isSet ||= name === 'SETLABELCONTENT';
      if (isSet && name === 'UNSUBSCRIBE' && device.values.batch === 'L7') device.assign('old.job');
    };
    const coder = await coderWithJobs({ script });
    await fails(
      coder.client().run(reapiJob.change, SAME_JOB),
      'DEVICE_REFUSED',
      /printing is stopped: not started.*"DEFAULT"/,
    );
    assert.deepEqual(coder.device.startedWith, []);
  });

  it('does not call a change done when the job is replaced as it starts', async () => {
    const script = ({ name, reply, event }, device) => {
      if (name !== 'STARTJOB') return undefined;
      device.assign('other.job');
      device.run(true);
      reply();
      return event('JOBSTARTED', '<Job>0</Job>') ?? null;
    };
    const coder = await coderWithJobs({ script });
    await fails(
      coder.client().run(reapiJob.change, SAME_JOB),
      'OUTCOME_UNKNOWN',
      /changed the job to "other.job"/,
    );
  });

  it('takes "content unchanged" for success', async () => {
    const coder = await coderWithJobs({ script: answering('SETLABELCONTENT', UNCHANGED) });
    const state = await coder.client().run(reapiJob.change, { ...SAME_JOB, contents: { article: '0803' } });
    assert.deepEqual(state, { filename: 'old.job', running: true });
  });

  for (const version of ['3.6', '3.0']) {
    it(`sets the rest when one unchanged value holds up a whole command, on ${version}`, async () => {
      const script = (command) =>
        command.data.includes('>0803<') ? answering('SETLABELCONTENT', UNCHANGED)(command) : undefined;
      const coder = await coderWithJobs({ script, versions: [version] });
      const client = coder.client();
      const contents = (lot) => [full('article', '0803'), full('batch', lot)];
      await client.run(reapiJob.load, { filename: 'new.job', contents: contents('L7') });
      assert.equal(coder.device.values.batch, 'L7');
      await client.run(reapiJob.start);
      const setting = client.run(reapiLabelContent.set, { entries: contents('L8') });
      await (version === '3.0' ? fails(setting, 'OUTCOME_UNKNOWN', /calls the contents unchanged/) : setting);
      assert.equal(coder.device.values.batch, version === '3.0' ? 'L7' : 'L8');
    });
  }

  it('fails a start at the error event that follows its reply', async () => {
    const script = ({ name, reply, event }) => {
      if (name !== 'STARTJOB') return undefined;
      reply();
      return event('GETPRINTSTATUS', '<Job>0</Job>', status(300, 12, 'bolting lock not set')) ?? null;
    };
    // With this timeout, waiting it out would fail the test.
    const client = (await coderWithJobs({ script })).client({ timeout: 60_000 });
    const error = await fails(
      client.run(reapiJob.change, SAME_JOB),
      'DEVICE_REFUSED',
      /printing is stopped.*bolting lock/,
    );
    assert.equal(error.cause.name, 'CODE_VERRIEGELUNG_OPEN');
  });

  it('does not fail a start that an error event has not prevented', async () => {
    const script = ({ name, event }) =>
      void (name === 'STARTJOB' && event('GETPRINTSTATUS', '<Job>0</Job>', status(300, 16)));
    assert.equal((await (await coderWithJobs({ script })).client().run(reapiJob.start)).running, true);
  });

  it('starts with ReloadJob, and subscribes again', async () => {
    const coder = await coderWithJobs();
    const client = coder.client({ timeout: 60_000 });
    listen(client, { events: ['PRINTEND'] });
    assert.equal((await client.run(reapiJob.start, { reloadJob: true })).running, true);
    assert.equal(coder.named('STARTJOB')[0].data, '<Job id="0"/><ReloadJob>True</ReloadJob>');
    assert.ok(coder.device.subscribed.has('PRINTEND'));
  });

  it("ends a jet command's reload only when the device shows it", async () => {
    const coder = await coderWithJobs({ loadMs: 250, values: { batch: 'BEFORE' } });
    await coder.client().run(reapiCommand.STARTJET, { reloadJob: true });
    assert.equal(coder.device.values.batch, 'DEFAULT');
    const client = (await coderWithJobs({ isLax: true })).client({ timeout: 300 });
    await fails(
      client.run(reapiCommand.STARTJET, { reloadJob: true }),
      'OUTCOME_UNKNOWN',
      /loaded the job again/,
    );
  });
});

describe('loading a REA-PI job, on the simulator', () => {
  for (const switches of [
    { loadMs: 100 },
    { loadMs: 100, silentReload: true },
    { emptyJobSet: true },
    { refusesUnchanged: true },
    { refusesPartlyUnchanged: true },
  ]) {
    it(`prints each lot with ${JSON.stringify(switches)}`, async () => {
      const { simulator, coder } = await simulatedCoder({ switches });
      simulator.engine.load('demojob_2ph.job');
      for (const batch of ['L1', 'L2', 'L0000']) {
        await coder.run(reapiJob.change, { filename: DEMO, contents: { batch, article: '803.123.0035' } });
        assert.equal(lotOf(simulator), batch);
      }
    });
  }

  it('reads back counters and buffers, and leaves layout and triggers to the reply', async () => {
    const { simulator, coder } = await simulatedCoder();
    const counter = (property, value) => ({
      group: '1',
      object: 'serial',
      content: 'counter_1',
      property,
      value,
    });
    const position = { group: '1', object: 'batch', property: 'Position/X@value', value: 2 };
    const contents = [counter('Counter@restart', ''), counter('Counter/StartValue@reset', '007'), position];
    await coder.run(reapiJob.change, { filename: DEMO, contents });
    simulator.trigger();
    await coder.run(reapiJob.change, { filename: 'serial_buffer.job', contents: { serialno: ['A', 'B'] } });
    simulator.trigger();
    assert.deepEqual(
      simulator.printed.map(({ objects }) => objects['1/serial'] ?? objects['1/serialno']),
      ['7', 'A'],
    );
  });

  it('names the cause of a start that fails after its reply', async () => {
    const { coder } = await simulatedCoder({ switches: { startError: true } }, { timeout: 60_000 });
    await fails(
      coder.run(reapiJob.change, { filename: DEMO }),
      'DEVICE_REFUSED',
      /Close the cartridge's lock/,
    );
  });

  it('reloads slowly at the start, and then reports prints', async () => {
    const { simulator, coder } = await simulatedCoder({ switches: { loadMs: 150, silentReload: true } });
    const events = listen(coder, { events: ['PRINTEND'] });
    await coder.run(reapiJob.load, { filename: DEMO, contents: { batch: 'L1' } });
    await coder.run(reapiJob.start, { reloadJob: true });
    assert.equal(lotOf(simulator), 'L0000');
    await events.payload('PRINTEND');
  });

  it('loads contents by their full names below 3.2, and warns that they are not read back', async () => {
    const { simulator, coder } = await simulatedCoder({ version: '3.1', switches: { ignoresUnknown: true } });
    const warnings = warningsOf(coder);
    await coder.run(reapiJob.change, { filename: DEMO, contents: [full('batch', 'L1')] });
    assert.match(warnings.items.join(), /3.1 cannot read contents back/);
    await fails(
      coder.run(reapiJob.change, { filename: DEMO, contents: { batch: 'L2' } }),
      'INVALID_INPUT',
      /cannot list/,
    );
    assert.equal(simulator.state.running, true);
    assert.equal(lotOf(simulator), 'L1');
  });
});
