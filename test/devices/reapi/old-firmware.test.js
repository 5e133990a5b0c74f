const assert = require('node:assert/strict');
const { reapiCommand, reapiJob, reapiLabelContent } = require('../../..');
const { line, numbers, variableLine } = require('../../support/line');
const { scriptedCoder } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen, warningsOf } = require('../../support/waiting');

describe('older REA-PI firmware', () => {
  it('is sent no command, event or parameter that it lacks', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['1.8'] });
    const client = coder.client();
    const warnings = warningsOf(client);
    await listen(client, { events: ['INVALIDCONTENT', 'BUFFERFULL'] }).connected();
    for (const [action, input, version] of [
      [reapiLabelContent.get, {}, '3.2'],
      [reapiLabelContent.get, { property: 'Rotation@value' }, '3.2'],
      [reapiLabelContent.set, { entries: { batch: 'A' } }, '3.2'],
      [reapiJob.start, { reloadJob: true }, '2.0'],
    ])
      await fails(client.run(action, input), 'INVALID_INPUT', new RegExp(`needs REA-PI ${version}`));
    assert.match(warnings.items.join(), /no BUFFERFULL events will arrive: they need REA-PI 3.5/);
    assert.doesNotMatch(coder.commands.items.map(({ text }) => text).join(), /GETLABEL|BUFFERFULL|STARTJOB/);
  });

  it('has generic events from 3.6', async () => {
    const event = { identifier: 'shift', raw: 'night' };
    const { simulator, coder } = await simulatedCoder({ version: '3.6' });
    const events = listen(coder, { events: ['GENERICEVENT'], identifiers: ['shift'] });
    await coder.run(reapiCommand.TRIGGERGENERICEVENT, event);
    assert.deepEqual(await events.payload('GENERICEVENT'), event);
    simulator.switches.set({ version: '3.5' });
    await events.connected(2);
    await fails(coder.run(reapiCommand.TRIGGERGENERICEVENT, event), 'INVALID_INPUT', /needs REA-PI 3.6/);
  });
});

describe('a REA-PI request that is ignored', () => {
  const ignoring = (pattern) => scriptedCoder(({ text }) => (pattern.test(text) ? null : undefined));

  it('fails alone, with the code for how far it got', async () => {
    const coder = await ignoring(/GETTIMEZONE|GETLABELCONTENT/);
    const client = coder.client({ timeout: 300 });
    const warnings = warningsOf(client);
    const contents = { batch: 'A' };
    await fails(client.run(reapiCommand.GETTIMEZONE), 'OUTCOME_UNKNOWN', /ignored GETTIMEZONE/);
    await fails(
      client.run(reapiLabelContent.set, { entries: contents }),
      'NOT_SENT',
      /ignored GETLABELCONTENT/,
    );
    await fails(client.run(reapiJob.change, { filename: 'new.job', contents }), 'OUTCOME_UNKNOWN', /ignored/);
    assert.deepEqual([client.state, coder.sockets.items.length, warnings.items], ['connected', 1, []]);
  });

  it('lets the link come up when it is a subscription', async () => {
    const coder = await ignoring(/IMAGEEND/);
    const client = coder.client({ timeout: 300 });
    const warnings = warningsOf(client);
    await listen(client, { events: ['IMAGEEND'] }).connected();
    assert.match(warnings.items.join(), /no IMAGEEND events will arrive: the device ignored SUBSCRIBE/);
    assert.equal(coder.sockets.items.length, 1);
  });

  it('ends the connection when the probe behind it gets no answer either', async () => {
    const client = (await ignoring(/GETTIMEZONE|GETDATETIME/)).client({ timeout: 300 });
    await fails(client.run(reapiCommand.GETTIMEZONE), 'OUTCOME_UNKNOWN', /no answer came/);
    assert.equal(client.state, 'disconnected');
  });

  it('is no success on the simulator, and keeps its events', async () => {
    const { simulator, coder } = await simulatedCoder({ switches: { ignores: 'STOPJOB' } }, { timeout: 300 });
    const events = listen(coder, { events: ['PRINTEND'] });
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    await fails(coder.run(reapiJob.stop), 'OUTCOME_UNKNOWN', /ignored STOPJOB/);
    simulator.trigger();
    await events.payload('PRINTEND');
    assert.equal(events.items.filter(({ topic }) => topic === 'connection').length, 1);
  });

  it('is a failure of the feeder, which then goes on', async () => {
    const { simulator, first, shows } = await line({ timeout: 300 });
    simulator.switches.set({ ignores: 'GETPRODUCTIONDATA' });
    simulator.trigger(2);
    await shows('device error');
    simulator.switches.set({ ignores: false });
    assert.deepEqual(await first(2, 'printed'), numbers(1, 2));
  });

  it("leaves it to the device's state whether a variable's code has arrived", async () => {
    const { simulator, proxy, first, printed } = await variableLine({ timeout: 300 });
    const swallowed = new Promise((resolve) => {
      proxy.meddle = (chunk, link) => {
        if (link.toDevice || !chunk.includes('SETLABELCONTENT')) return false;
        proxy.meddle = undefined;
        resolve();
        return true;
      };
    });
    simulator.trigger();
    await swallowed;
    simulator.trigger();
    assert.deepEqual(await first(2, 'printed'), printed());
  });
});
