const assert = require('node:assert/strict');
const { dial } = require('../../support/dial');
const { simulatedPrinter } = require('../../support/simulated');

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
