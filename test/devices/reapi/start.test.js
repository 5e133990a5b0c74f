const assert = require('node:assert/strict');
const { reapiCommand, reapiJob, reapiLabelContent } = require('../../..');
const { status } = require('../../support/scripted');
const { coderWithJobs } = require('../../support/scripted-jobs');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const lot = (value) => [{ group: '1', object: 'batch', content: 'text_1', value }];
const ORDER = { filename: 'new.job', contents: lot('L7') };

async function scripted(options, clientOptions) {
  const coder = await coderWithJobs(options);
  const client = coder.client(clientOptions);
  return {
    coder,
    client,
    device: coder.device,
    set: (entries) => client.run(reapiLabelContent.set, { entries }),
    isRefused: (reason) => fails(client.run(reapiJob.start), 'DEVICE_REFUSED', reason),
    async startsWith(value) {
      await client.run(reapiJob.start);
      assert.deepEqual(coder.device.startedWith, [value]);
    },
  };
}

describe('start after a load that failed', () => {
  it('waits until the contents have been set', async () => {
    const { client, set, isRefused, startsWith } = await scripted();
    const contents = { batch: 'L7', artikel: '1' };
    await fails(client.run(reapiJob.load, { ...ORDER, contents }), 'DEVICE_REFUSED');
    await isRefused(/without its contents/);
    await set({ article: '1' });
    await isRefused(/shows "DEFAULT"/);
    await set({ batch: 'L8' });
    await startsWith('L8');
  });

  it('does not take the reply for a value that the device did not show', async () => {
    const script = ({ name }) => (name === 'SETLABELCONTENT' ? '' : undefined);
    const { client, isRefused } = await scripted({ script, versions: ['3.6'] });
    await fails(client.run(reapiJob.load, ORDER), 'DEVICE_REFUSED');
    await isRefused(/shows "DEFAULT"/);
  });

  for (const version of ['2.0', '3.6']) {
    it(`neither overtakes a late load nor follows it, on REA-PI ${version}`, async () => {
      const { client, device, set, isRefused, startsWith } = await scripted(
        { loadMs: 60_000, versions: [version] },
        { timeout: 300 },
      );
      await fails(client.run(reapiJob.load, ORDER), 'OUTCOME_UNKNOWN');
      await isRefused(/not finished a load/);
      const events = listen(client, { events: ['JOBSET'] });
      device.assign('new.job');
      await events.find(({ payload }) => payload.filename === 'new.job');
      await isRefused(/without its contents/);
      await set(lot('L7'));
      await startsWith('L7');
    });
  }

  it('still starts the old job if the new one was refused', async () => {
    const script = ({ data, reply }) =>
      data.includes('lost.job') ? (reply('', status(102, 13)), null) : undefined;
    const { client, startsWith } = await scripted({ script });
    await client.run(reapiJob.load, ORDER);
    await fails(client.run(reapiJob.load, { filename: 'lost.job', contents: lot('L9') }), 'DEVICE_REFUSED');
    await startsWith('L7');
  });
});

describe('start after a reload', () => {
  for (const [name, options] of Object.entries({
    'on a coder that accepts any UNSUBSCRIBE': { isLax: true },
    'with a JOBSET': { repeatsJobSet: true },
    'on firmware that cannot read back': { versions: ['2.0'] },
  })) {
    it(`${name} needs the lot again`, async () => {
      const { client, device, set, isRefused, startsWith } = await scripted(options);
      await client.run(reapiJob.load, ORDER);
      device.assign('new.job');
      await client.run(reapiJob.state);
      await isRefused(/loaded again.*Set it again/);
      await set(lot('L8'));
      await startsWith('L8');
    });
  }

  it('does not happen within change on firmware that cannot read back', async () => {
    const script = ({ name }, device) =>
      name === 'SETLABELCONTENT' ? (device.assign(device.job), '') : undefined;
    const { client, device } = await scripted({ script, versions: ['2.0'] });
    await fails(client.run(reapiJob.change, ORDER), 'DEVICE_REFUSED', /printing is stopped.*loaded again/);
    assert.deepEqual(device.startedWith, []);
  });

  it("needs the load's counter again", async () => {
    const { simulator, coder } = await simulatedCoder({ switches: { silentReload: true } });
    const entries = [{ object: 'serial', content: 'counter_1', property: 'Counter@value', value: 5000 }];
    await coder.run(reapiJob.load, { filename: 'demojob_1ph.job', contents: entries });
    simulator.engine.load('demojob_1ph.job');
    await fails(coder.run(reapiJob.start), 'DEVICE_REFUSED', /has reset.*Counter@value/);
    await coder.run(reapiLabelContent.set, { entries });
    await coder.run(reapiJob.start);
  });

  it('that the flow asked for prints what the file has', async () => {
    const script = ({ name }, device) => void (name === 'STARTJET' && device.assign(device.job));
    const { client, startsWith } = await scripted({ script });
    await client.run(reapiJob.load, ORDER);
    await client.run(reapiCommand.STARTJET, { reloadJob: true });
    await startsWith('DEFAULT');
  });

  it('of another job checks nothing', async () => {
    const { client, device, startsWith } = await scripted();
    await client.run(reapiJob.load, ORDER);
    device.assign('other.job');
    await client.run(reapiJob.state);
    await startsWith('DEFAULT');
  });
});

describe('start after a reconnect', () => {
  async function reconnected(meanwhile, options) {
    const line = await scripted(options);
    await line.client.run(reapiJob.load, ORDER);
    await line.set([{ ...lot('one product')[0], object: 'article' }]);
    line.coder.sockets.items[0].destroy();
    line.device.subscribed.clear();
    meanwhile(line.device);
    await line.coder.sockets.find(undefined, 2);
    return line;
  }

  it("needs the lot again if the coder has restarted, but not one product's value", async () => {
    const { set, isRefused, startsWith } = await reconnected((device) => device.assign('new.job'));
    await isRefused(/shows "DEFAULT"/);
    await set(lot('L7'));
    await startsWith('L7');
  });

  for (const version of ['2.0', '3.9']) {
    it(`goes ahead if only the link was cut, on REA-PI ${version}`, async () => {
      await (await reconnected(() => {}, { versions: [version] })).startsWith('L7');
    });
  }
});
