const assert = require('node:assert/strict');
const { eposDevice, eposProbe, probe, readCondition, writeSubunitsXml } = require('../../..');
const { result, scriptedTill } = require('../../support/scripted-till');
const { simulatedTill } = require('../../support/simulated');
const { listen } = require('../../support/waiting');

const isPoll = ({ text }) => text.includes('<type>print<');
const answering = async (attributes) =>
  (await scriptedTill((request) => (isPoll(request) ? result(request, attributes) : undefined))).client();
const refusal = ({ sequence }) =>
  `<error><sequence>${sequence}</sequence><device_id>local_printer</device_id><code>SYSTEM_ERROR</code></error>`;

describe("an Epson printer's status", () => {
  for (const [status, code, alerts] of [
    [524292, 'EPTR_REC_EMPTY', ['Paper out']],
    [36, 'EPTR_COVER_OPEN', ['Cover open']],
    [0x0f0e003c, 'EPTR_COVER_OPEN', ['Cover open', 'Paper out']],
    [0x804, 'EPTR_CUTTER', ['Cutter error']],
    [0x404, 'EPTR_MECHANICAL', ['Mechanical error']],
    [0x2004, 'EPTR_UNRECOVERABLE', ['Unrecoverable error']],
    [0x4004, 'EPTR_AUTOMATICAL', ['Temporary error']],
    [0xc, 'OFFLINE', ['Not online']],
  ]) {
    it(`is ${alerts} by the bits ${status}, though the request succeeds`, async () => {
      const client = await answering(`success="true" code="" status="${status}"`);
      const [condition, report] = [await client.run(eposDevice.status), await readCondition(client)];
      assert.deepEqual([condition.ready, condition.code], [false, code]);
      assert.deepEqual([report.state, report.complete, report.alerts], ['error', true, alerts]);
    });
  }

  for (const attributes of [
    'success="true"',
    ...['', '0', '1', '37', '2', 'none'].map((status) => `success="true" code="" status="${status}"`),
    'success="false" code="TooManyRequests" status="0"',
    'success="false" code="EX_TIMEOUT" status="1"',
    'success="false" code="DeviceNotFound" status="0"',
  ]) {
    it(`is unknown after ${attributes}`, async () => {
      const client = await answering(attributes);
      await listen(client, { events: ['status'] }).payload('status');
      assert.deepEqual(
        [(await client.run(eposDevice.status)).ready, client.condition.level],
        [false, 'warning'],
      );
      const { state, complete, subunits } = await readCondition(client);
      assert.deepEqual([state, complete], ['warning', false]);
      assert.doesNotMatch(writeSubunitsXml(subunits), /Available|Broken|Critical|Offline/);
      const step = (await probe(client, eposProbe)).steps.find((one) => one.step === 'printer');
      assert.match(`${step.outcome} ${step.detail}`, /^warn .*cannot be read/);
    });
  }

  for (const transport of ['tcp', 'http']) {
    it(`is read from the simulator's bits over ${transport}`, async () => {
      const { simulator, till } = await simulatedTill({ transport, switches: { faultsInBits: true } });
      for (const [fault, text] of Object.entries({ paperOut: 'Paper out', coverOpen: 'Cover open' })) {
        simulator.raiseFault(fault);
        const { state, alerts } = await readCondition(till);
        assert.deepEqual([state, alerts], ['error', [text]]);
      }
    });
  }

  it('names a stopped spooler, which hides the printer', async () => {
    const { complete, alerts } = await readCondition(await answering('success="true" status="2147483648"'));
    assert.deepEqual([complete, alerts.at(-1)], [false, 'Spooler stopped']);
  });

  it('is a fault where the bits show one beside a timeout', async () => {
    const client = await answering('success="false" code="EX_TIMEOUT" status="44"');
    assert.deepEqual((await readCondition(client)).alerts, ['Cover open']);
  });

  it('does not stay ready, and blames nobody, once the request is refused', async () => {
    let isRefused = false;
    const client = (
      await scriptedTill((request) => (isRefused && isPoll(request) ? refusal(request) : undefined))
    ).client();
    const events = listen(client, { events: ['status'] });
    assert.equal((await events.payload('status')).ready, true);
    isRefused = true;
    const { state, complete } = await readCondition(client);
    assert.deepEqual([state, complete, client.condition.level], ['warning', false, 'warning']);
    assert.equal((await events.payload('status', 2)).code, 'NO_STATUS');
  });

  it('is ok on a printer that has no display service', async () => {
    const { till } = await simulatedTill({ transport: 'http', switches: { noDisplay: true } });
    assert.equal((await readCondition(till)).state, 'ok');
  });
});
