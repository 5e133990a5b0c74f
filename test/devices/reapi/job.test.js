const assert = require('node:assert/strict');
const { reapiJob, reapiLabelContent } = require('../../..');
const { scriptedCoder, status } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const ENTRY = { group: '1', object: 'batch', content: 'text_1', value: '007' };
const ENTRY_XML =
  '<Entry><Reference><Job>0</Job><Group>1</Group><Object>batch</Object><Content>text_1</Content></Reference><Value>007</Value></Entry>';
const changes = (coder) =>
  coder.commands.items.map(({ name }) => name).filter((name) => /^(SET|START|STOP|CLEAR)/.test(name));

describe('REA-PI jobs, on scripted bytes', () => {
  it('learns of a job that was running before it connected', async () => {
    const coder = await scriptedCoder(undefined, { running: true });
    assert.deepEqual(await coder.client().run(reapiJob.state), { filename: 'old.job', running: true });
  });

  it('changes with SETJOBANDDATA on 3.9', async () => {
    const coder = await scriptedCoder(undefined, { running: true });
    const state = await coder.client().run(reapiJob.change, { filename: 'new.job', contents: [ENTRY] });
    assert.deepEqual(state, { filename: 'new.job', running: true });
    assert.deepEqual(changes(coder), ['STOPJOB', 'SETJOBANDDATA', 'STARTJOB']);
    assert.equal(
      coder.named('SETJOBANDDATA')[0].data,
      `<Job id="0"/><Filename>new.job</Filename><Entries>${ENTRY_XML}</Entries>`,
    );
  });

  it('sets the contents between load and start below 3.9', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['3.6'] });
    await coder.client().run(reapiJob.change, { filename: 'new.job', contents: [ENTRY] });
    assert.deepEqual(changes(coder), ['SETJOB', 'SETLABELCONTENT', 'STARTJOB']);
    assert.equal(coder.named('SETLABELCONTENT')[0].data, ENTRY_XML);
  });

  it("keeps the SC 2.0's pause between stop and start", async () => {
    const times = {};
    const coder = await scriptedCoder(
      ({ name }) => {
        times[name] = performance.now();
        if (name === 'GETDEVICEINFO')
          return '<Capability><Jet><MaxNum>48</MaxNum><Kind>CIJ</Kind></Jet></Capability>';
      },
      { running: true },
    );
    await coder.client({ timeout: 1000, heartbeat: 200 }).run(reapiJob.change, { filename: 'new.job' });
    assert.ok(times.STARTJOB - times.STOPJOB > 2000);
  });

  for (const [action, command, input] of [
    ['load', 'SETJOB', { filename: 'new.job' }],
    ['start', 'STARTJOB'],
    ['clear', 'CLEARJOB'],
  ]) {
    it(`does not take the reply to ${command} for the deed`, async () => {
      const coder = await scriptedCoder(({ name }) => (name === command ? '<Job id="0"/>' : undefined));
      const client = coder.client({ timeout: 300 });
      await fails(
        client.run(reapiJob[action], input),
        'OUTCOME_UNKNOWN',
        /accepted the command, but did not report/,
      );
      assert.deepEqual(await client.run(reapiJob.state), { filename: 'old.job', running: false });
    });
  }

  it('accepts JOBSET ahead of the reply, and subscribes again before load completes', async () => {
    const coder = await scriptedCoder(({ name, event }) => {
      if (name === 'SETJOB') return event('JOBSET', '<Job>0</Job><Filename>new.job</Filename>') ?? '';
    });
    const client = coder.client();
    listen(client, { events: ['PRINTEND'] });
    await client.run(reapiJob.load, { filename: 'new.job' });
    const since = coder.commands.items.slice(coder.commands.items.indexOf(coder.named('SETJOB')[0]));
    assert.deepEqual(
      since.filter(({ data }) => data === '<EVENT>PRINTEND</EVENT>').map(({ name }) => name),
      ['SUBSCRIBE'],
    );
  });

  it('fails a load that JOBSET reports as failed', async () => {
    const coder = await scriptedCoder(({ name, reply, event }) => {
      if (name !== 'SETJOB') return undefined;
      reply();
      return event('JOBSET', '<Job>0</Job><Filename>new.job</Filename>', status(103, 19)) ?? null;
    });
    await fails(
      coder.client().run(reapiJob.load, { filename: 'new.job' }),
      'DEVICE_REFUSED',
      /LABELFILE_NOT_FOUND/,
    );
  });

  it('never starts a job that another client slipped in', async () => {
    const coder = await scriptedCoder(({ name, event }) => {
      if (name === 'SETLABELCONTENT') event('JOBSET', '<Job>0</Job><Filename>other.job</Filename>');
    });
    const change = coder.client().run(reapiJob.change, { filename: 'new.job', contents: { batch: 'A' } });
    await fails(change, 'DEVICE_REFUSED', /another client has changed the job to "other.job"/);
    assert.deepEqual(coder.named('STARTJOB'), []);
  });

  it('calls a change that was cut after its first step OUTCOME_UNKNOWN', async () => {
    const coder = await scriptedCoder(({ name, socket }) =>
      name === 'GETLABELCONTENT' ? (socket.destroy(), null) : undefined,
    );
    await fails(
      coder.client().run(reapiJob.change, { filename: 'new.job', contents: { batch: 'A' } }),
      'OUTCOME_UNKNOWN',
    );
  });

  it('lists job files, and no folders', async () => {
    const listing =
      '<Elements><Element type="file" value="a_1.job"/><Element type="directory" value="old"/></Elements>';
    const coder = await scriptedCoder(({ name }) => (name === 'LISTDIRECTORY' ? listing : undefined));
    assert.deepEqual(await coder.client().run(reapiJob.list), ['a_1.job']);
    assert.equal(coder.named('LISTDIRECTORY')[0].data, '<Directory value="jobs"/>');
  });
});

describe('REA-PI jobs, on the simulator', () => {
  it('runs requests in the order given, without waiting for each', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder, { events: ['PRINTEND'] });
    await Promise.all([
      coder.run(reapiJob.load, { filename: 'demojob_1ph.job' }),
      coder.run(reapiLabelContent.set, { entries: { batch: '0042' } }),
      coder.run(reapiJob.start),
    ]);
    simulator.trigger();
    await events.payload('PRINTEND');
    assert.equal(simulator.printed[0].objects['1/batch'], '0042');
    assert.deepEqual(await coder.run(reapiJob.stop), { filename: 'demojob_1ph.job', running: false });
    assert.deepEqual(await coder.run(reapiJob.clear), { filename: null, running: false });
  });

  it('refuses what the state forbids', async () => {
    const { coder } = await simulatedCoder();
    await fails(coder.run(reapiJob.start), 'DEVICE_REFUSED', /Load a job first/);
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    await fails(coder.run(reapiJob.load, { filename: 'demojob_2ph.job' }), 'DEVICE_REFUSED', /stop it first/);
  });

  it('leaves the line running when the input is wrong', async () => {
    const { simulator, coder } = await simulatedCoder();
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    await fails(
      coder.run(reapiJob.change, { filename: 'Demo Job.job' }),
      'INVALID_INPUT',
      /filename must consist of/,
    );
    await fails(
      coder.run(reapiJob.change, { filename: 'a.job', contents: { batch: null } }),
      'INVALID_INPUT',
      /"batch"/,
    );
    assert.equal(simulator.state.running, true);
  });

  for (const [form, contents] of Object.entries({
    short: { btach: 'A' },
    full: [{ ...ENTRY, object: 'btach' }],
  })) {
    it(`stays stopped, and lists the names, when a ${form} content is misspelt`, async () => {
      const { simulator, coder } = await simulatedCoder();
      await coder.run(reapiJob.change, { filename: 'demojob_2ph.job' });
      const change = coder.run(reapiJob.change, { filename: 'demojob_1ph.job', contents });
      await fails(change, 'DEVICE_REFUSED', /printing is stopped.*"(1\/)?btach.*1\/batch\/text_1/);
      assert.equal(simulator.state.running, false);
    });
  }

  it('reports no job after a power cycle', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder, { events: ['connection'] });
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    simulator.powerCycle(20);
    await events.connected(2);
    assert.deepEqual(await coder.run(reapiJob.state), { filename: null, running: false });
  });
});
