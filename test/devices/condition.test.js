const assert = require('node:assert/strict');
const {
  PxmlClient,
  readCondition,
  readSubunitsXml,
  reapiJob,
  watchCondition,
  writeSubunitsXml,
} = require('../..');
const { markline } = require('../support/cli');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');
const { freePort } = require('../support/scripted');
const {
  simulatedCoder,
  simulatedOffice,
  simulatedPrinter,
  simulatedTill,
  simulatedZebra,
} = require('../support/simulated');
const { Inbox } = require('../support/waiting');

const START = {
  pxml: simulatedPrinter,
  reapi: simulatedCoder,
  epos: simulatedTill,
  snmp: simulatedOffice,
  zebra: simulatedZebra,
};

describe('the condition of each family', () => {
  for (const [family, fault, state, text, kind, options] of [
    ['pxml', 'Paper Out', 'error', 'Paper Out', 'inputTrays'],
    ['pxml', 'Paper Jam', 'error', 'Paper Jam', 'mediaPaths'],
    ['pxml', '2090', 'error', 'Cover/Door Open', 'covers'],
    ['pxml', '2089', 'error', 'Ribbon Stall', 'markers'],
    ['pxml', '2845', 'error', 'RFID MAX RETRY Dumping Form', 'vendorSubunits'],
    ['reapi', 'INK_EMPTY', 'error', 'Head 1: ink empty', 'markers'],
    ['reapi', 'NOTCONNECTED', 'error', 'Notconnected', 'markers', { family: 'DOD' }],
    ['reapi', 'SECURITY_LOCK_OPEN', 'error', 'Laser 1: interlock open', 'covers', { family: 'Laser' }],
    ['epos', 'paperLow', 'warning', 'Paper low', 'inputTrays'],
    ['epos', 'cutter', 'error', 'Cutter error', 'finishers', { transport: 'http' }],
    ['zebra', 'Head Open', 'error', 'Head Open', 'covers'],
    ['zebra', 'cutterFault', 'error', 'Cutter Fault', 'finishers', { transport: 'tls' }],
    ['snmp', 'paperJam', 'error', 'Paper jam', 'mediaPaths'],
  ]) {
    it(`${family} puts ${fault} on its ${kind}`, async () => {
      const { simulator, connect } = await START[family](options);
      const client = connect();
      assert.equal((await readCondition(client)).state, 'ok');
      simulator.raiseFault(fault);
      const report = await readCondition(client);
      assert.deepEqual([report.state, report.alerts], [state, [text]]);
      assert.ok(
        report.subunits[kind][0].status.states.includes(
          state === 'error' ? 'CriticalAlerts' : 'WarningAlerts',
        ),
      );
      assert.deepEqual(
        readSubunitsXml(Buffer.from(`\uFEFF${writeSubunitsXml(report.subunits)}`, 'utf16le')),
        report.subunits,
      );
    });
  }

  it("gives a coder's supplies and count, and null for what a label printer does not report", async () => {
    const { simulator, coder } = await simulatedCoder();
    await coder.run(reapiJob.change, { filename: 'demojob_2ph.job' });
    simulator.trigger(3);
    simulator.setInk({ level: 21 });
    const { supplies, lifeCount } = await readCondition(coder);
    assert.deepEqual([supplies.map(({ percent }) => percent), lifeCount], [[50, 50], 3]);
    const label = await readCondition((await simulatedPrinter()).printer);
    assert.deepEqual(
      [label.supplies, label.lifeCount, label.subunits.markers[0].status.feedAddressability],
      [[], null, 300],
    );
  });

  it('reports a device that is not there as offline, without waiting for it', async () => {
    const client = owned(new PxmlClient({ host: '127.0.0.1', port: await freePort(), timeout: 600_000 }));
    assert.match((await readCondition(client)).alerts[0], /^Offline: .*refused/);
  });

  for (const [family, interval] of Object.entries({
    pxml: 600_000,
    reapi: 600_000,
    epos: 10,
    snmp: 10,
    zebra: 10,
  })) {
    it(`watches ${family}, and sends only changes`, async () => {
      const { simulator, connect } = await START[family]();
      const states = new Inbox();
      owned({
        close: watchCondition(connect({ heartbeat: 50, timeout: 500 }), {
          interval,
          onChange: ({ state }) => states.push(state),
        }),
      });
      for (const [at, change] of ['raiseFault', 'clearFault', 'unplug', 'plug'].entries()) {
        await states.first(at + 1);
        simulator[change]();
      }
      assert.deepEqual(await states.first(5), ['ok', 'error', 'ok', 'offline', 'ok']);
    });
  }

  it('serves a fleet, XML and a watch as nodes', async () => {
    const flow = await loadFlow([
      { id: 'office', type: 'snmp-printer', name: 'Office', simulate: true },
      { id: 'till', type: 'epos-printer', simulate: true },
      { id: 'fleet', type: 'wims-subunits' },
      { id: 'watch', type: 'wims-subunits', epos: 'till', format: 'xml', interval: '50' },
    ]);
    assert.equal((await flow.send('fleet', { device: 'Office' })).payload.lifeCount, 48213);
    assert.equal((await flow.send('fleet', {})).error.code, 'INVALID_INPUT');
    assert.match((await flow.event('condition')).payload, /<Subunits><Covers>/);
  });

  it('simulates and probes a Zebra printer from the command line', async () => {
    const [, port] = await markline('simulate', 'zebra', '--port', '0').line(/listening on 127.0.0.1:(\d+)/);
    assert.match(
      (await markline('probe', 'zebra', '127.0.0.1', '--port', port).ended).text,
      /PASS.*7336 labels so far/,
    );
  });

  it('simulates and probes SNMP from the command line', async () => {
    const [, port] = await markline('simulate', 'snmp', '--port', '0').line(/listening on 127.0.0.1:(\d+)/);
    assert.match(
      (await markline('probe', 'snmp', '127.0.0.1', '--port', port).ended).text,
      /PASS +condition +Simulated laser printer, 2 supplies, ok/,
    );
  });

  it('refuses XML that is cut short or is no Subunits', () => {
    for (const [xml, message] of [
      ['<Subunits><Covers>', /cut short/],
      ['<Printer/>', /root is <Printer>/],
      [
        '<Subunits><Covers><Cover><CoverStatus><CoverId>0</CoverId></CoverStatus></Cover></Covers></Subunits>',
        /id must be/,
      ],
    ])
      assert.throws(() => readSubunitsXml(xml), { code: 'INVALID_INPUT', message });
  });
});
