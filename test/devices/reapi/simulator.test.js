const assert = require('node:assert/strict');
const { reapiJob, simulatorActions } = require('../../..');
const { dial } = require('../../support/dial');
const { frame } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const select = (version) =>
  frame(`<REA-JET><REA-PI><VersionSelect><Version>${version}</Version></VersionSelect></REA-PI></REA-JET>`);
const command = (name, data = '') =>
  frame(
    `<REA-JET><REA-PI version="3.9"><Command name="${name}" id="7"><Data>${data}</Data></Command></REA-PI></REA-JET>`,
  );

describe('the REA JET simulator', () => {
  async function greeted() {
    const { simulator } = await simulatedCoder();
    const peer = dial(simulator);
    assert.equal(await peer.say('', /\n/), '\x02REA-PI;REA-PLC\x03\n');
    return peer;
  }

  it('hangs up on a client that does not alternate', async () => {
    const peer = await greeted();
    peer.say(`\x02REA-PI\x03\n${select('3.9')}`);
    assert.equal(await peer.closed, '');
  });

  it('hangs up on a version that it did not offer', async () => {
    const peer = await greeted();
    await peer.say('\x02REA-PI\x03\n', /<\/Welcome>/);
    peer.say(select('3.7'));
    assert.equal(await peer.closed, '');
  });

  it("answers mistakes with the manual's codes", async () => {
    const peer = await greeted();
    await peer.say('\x02REA-PI\x03\n', /<\/Welcome>/);
    await peer.say(select('3.6'), /<\/VersionSelection>/);
    for (const [request, expected] of [
      [command('GETPRINTSTATUS'), '400/30'],
      [command('SETJOBANDDATA', '<Filename>demojob_1ph.job</Filename>'), '400/30'],
      [command('SETJOB'), '400/31'],
      [command('SETJOB', '<Filename>a</Filenam>'), '103/11'],
      [command('SUBSCRIBE', '<EVENT>PRINTEND</EVENT>'), '102/12'],
      [command('SETJOB', '<Filename>demojob_1ph.job</Filename>'), '102/0'],
      [command('STOPJOB'), '102/11'],
    ]) {
      const [, domain, code] = /<Domain>(\d+)<\/Domain><Code>(\d+)/.exec(
        await peer.say(request, /<\/REA-JET>/),
      );
      assert.equal(`${domain}/${code}`, expected, request);
    }
  });

  it('brings products at the set rate, and records each print', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder, { events: ['PRINTEND'] });
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    simulator.setRate(30_000);
    await events.payload('PRINTEND', 20);
    await coder.run(reapiJob.stop);
    assert.deepEqual(
      simulator.printed.map(({ objects }) => objects['1/serial']),
      events.topics().map((_, index) => String(index + 1)),
    );
  });

  it('stops at a fault, and starts only once it is cleared', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder);
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    await simulatorActions.fault.invoke(simulator, { fault: '300/12' });
    assert.equal((await events.payload('GETPRINTSTATUS')).status.name, 'CODE_VERRIEGELUNG_OPEN');
    await fails(coder.run(reapiJob.start), 'DEVICE_REFUSED', /Close the cartridge's lock/);
    simulator.clearFault();
    assert.equal((await coder.run(reapiJob.start)).running, true);
  });
});
