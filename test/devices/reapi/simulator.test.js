const assert = require('node:assert/strict');
const net = require('node:net');
const { reapiJob, simulatorActions } = require('../../..');
const { owned } = require('../../support/hooks');
const { frame } = require('../../support/scripted');
const { simulatedCoder, simulatedPrinter } = require('../../support/simulated');
const { fails, Inbox, listen } = require('../../support/waiting');

/** A raw connection. `say` resolves to what has arrived once it matches. */
function dial({ port }) {
  const socket = net
    .connect(port, '127.0.0.1')
    .setEncoding('utf8')
    .on('error', () => {});
  const heard = new Inbox();
  let text = '';
  socket.on('data', (chunk) => heard.push((text += chunk)));
  return owned({
    closed: new Promise((resolve) => socket.on('close', () => resolve(text))),
    say(bytes, expected) {
      text = '';
      heard.items.length = 0;
      socket.write(bytes);
      return expected && heard.find((sofar) => expected.test(sofar));
    },
    close: () => socket.destroy(),
  });
}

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

describe('the Printronix simulator', () => {
  const request = (body, attributes = '') => `<?xml version="1.0"?><pxml${attributes}>${body}</pxml>`;

  it('ignores a message without the header, and refuses faulty ones', async () => {
    const peer = dial((await simulatedPrinter()).simulator);
    const headless = '<pxml requestID="1"><info><get type="server"/></info></pxml>';
    for (const [bytes, expected] of [
      [
        headless + request('<status><get type="fault"/></status>'),
        /^[^]{39}<pxml requestID="0"><status><fault alert="0000" group="0000"/,
      ],
      [request('<status><get type="fault"></status>', ' requestID="5"'), /requestID="0".*Invalid Element/],
      [request('<status><get type="job"/></status>', ' requestID="5"'), /requestID="5".*Invalid Attribute/],
      [request('<status><select type="fault" enable="1" version="2"/></status>'), /Invalid Attribute/],
      [request('<statistics><clear type="rfid"/></statistics>', ' password="x"'), /Invalid Password/],
    ]) {
      assert.match(await peer.say(bytes, /<\/pxml>/), expected);
    }
  });

  it('sends only the status that was selected', async () => {
    const { simulator } = await simulatedPrinter();
    const peer = dial(simulator);
    await peer.say(request('<status><select type="engine" enable="true"/></status>'), /success/);
    const heard = peer.say('', /<\/pxml>/);
    simulator.raiseFault('2418');
    assert.match(await heard, /^[^]{39}<pxml><status><engine state="fault"\/><\/status><\/pxml>\s$/);
  });
});
