const assert = require('node:assert/strict');
const { EventEmitter, once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { log: runtimeLog } = require('@node-red/util');
const { EposSimulator, PxmlSimulator, ReapiSimulator, ZebraSimulator } = require('../..');
const { withDevice } = require('../../dist/nodes/admin/draft-device');
const { devices } = require('../../dist/nodes/common/registry');
const { renewReadings } = require('../../dist/nodes/sidebar/readings');
const { eposFaults } = require('../../dist/src/devices/epos/condition');
const { coderActions } = require('../../dist/src/devices/reapi/simulator/actions');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');

const WARNING = 'Flash File System Is Full';
const READER = { id: 'log', type: 'device-log', device: 'device' };

/** With `lines`, what the device has said of faults in Node-RED's log, and `line` to wait for the nth. */
async function load(nodes) {
  const flow = await loadFlow([...nodes, READER]);
  const logged = new EventEmitter();
  runtimeLog.addHandler(logged);
  owned({ close: () => runtimeLog.removeHandler(logged) });
  const lines = () => flow.logged().filter((line) => /: (fault|warning)\b/.test(line));
  const read = async (payload) => (await flow.send('log', { payload })).payload;
  return Object.assign(flow, {
    read,
    lines,
    faults: async () =>
      (await read())
        .filter(({ level }) => level)
        .map(({ kind, text }) => `${kind} ${text}`)
        .reverse(),
    async line(nth) {
      while (lines().length < nth) await once(logged, 'log');
      return lines()[nth - 1];
    },
    deploy: (changed) => flow.redeploy([...changed, READER], 'full'),
  });
}

/** A simulator that outlives a deploy, and its config node. */
async function outside(Simulator, type, fields) {
  const simulator = owned(await new Simulator().start());
  const device = { id: 'device', type, name: 'Dock', host: '127.0.0.1', port: simulator.port, ...fields };
  return { simulator, device };
}

describe('the log of a device', () => {
  it('is empty for an unused one, which neither a reading nor a dialog connects or gives a file', async () => {
    const { device } = await outside(PxmlSimulator, 'pxml-printer');
    const flow = await load([device]);
    const draft = { id: 'device', type: device.type, saved: device, credentials: {}, isDraft: true };
    await withDevice(draft, async ({ client, log }) => {
      assert.equal(log, undefined);
      await client.enqueue(async () => undefined);
    });
    assert.equal((await flow.send('log', { payload: { kind: 'jam' } })).error.code, 'INVALID_INPUT');
    assert.deepEqual(await flow.read(), []);
    assert.equal(devices.configured('device').client.state, 'idle');
    assert.equal(fs.existsSync(path.join(flow.userDir, 'markline/logs')), false);
  });

  it('counts failures while it is offline and at a deploy, and says how long it was away', async () => {
    const { simulator, device } = await outside(PxmlSimulator, 'pxml-printer', { timeout: 200 });
    const nodes = [
      device,
      { id: 'ask', type: 'pxml-status', name: 'Ask', device: 'device', action: 'engine' },
    ];
    const flow = await load(nodes);
    await flow.send('ask');
    simulator.unplug();
    await flow.send('ask');
    await Promise.all(Array.from({ length: 257 }, () => flow.send('ask')));
    await flow.deploy(nodes);
    const failures = await flow.read({ kind: 'failure' });
    assert.equal(
      failures.reduce((sum, { count }) => sum + count, 0),
      258,
    );
    assert.deepEqual([failures[0].code, failures[0].source], ['NOT_SENT', 'Ask (ask)']);
    simulator.plug();
    const { client } = devices.configured('device');
    while (client.state !== 'connected') await once(client, 'state');
    assert.ok((await flow.read({ kind: 'connected', limit: 1 }))[0].durationMs >= 200);
  });

  it("hears a Printronix printer's fault unasked, and keeps it through a new name", async () => {
    const { simulator, device } = await outside(PxmlSimulator, 'pxml-printer');
    const others = [
      { id: 'ask', type: 'pxml-status', device: 'device', action: 'info' },
      { id: 'report', type: 'wims-subunits', pxml: 'device' },
    ];
    const flow = await load([device, ...others]);
    await flow.send('ask');
    simulator.raiseFault('Paper Jam');
    assert.equal(await flow.line(1), 'Dock: fault: Paper Jam');
    await flow.deploy([{ ...device, name: 'Gate' }, ...others]);
    assert.equal((await flow.send('report')).payload.state, 'error');
    simulator.clearFault();
    assert.match(await flow.line(2), /^Gate: fault ended after .+: Paper Jam$/);
    assert.deepEqual(await flow.faults(), ['fault Paper Jam', 'faultEnd Paper Jam']);
  });

  it("keeps a Printronix printer's warning while a new connection reads its engine first", async () => {
    const { simulator, device } = await outside(PxmlSimulator, 'pxml-printer', {
      timeout: 500,
      heartbeat: 50,
    });
    const nodes = [device, { id: 'events', type: 'pxml-event-in', device: 'device' }];
    simulator.raiseFault(WARNING);
    const flow = await load(nodes);
    await flow.line(1);
    simulator.unplug();
    await flow.output.find(({ payload }) => payload.state === 'disconnected');
    simulator.plug();
    await flow.output.find(({ payload }) => payload.state === 'connected', 2);
    assert.deepEqual(await flow.faults(), [`fault ${WARNING}`]);
  });

  it("keeps a Zebra printer's fault that its short status does not show", async () => {
    const { simulator, device } = await outside(ZebraSimulator, 'zebra-printer', { heartbeat: 50 });
    const nodes = [device, { id: 'report', type: 'wims-subunits', zebra: 'device' }];
    simulator.raiseFault('cutterFault');
    const flow = await load(nodes);
    await flow.send('report');
    const errors = async () =>
      (await flow.read()).filter(({ level }) => level === 'error').map(({ kind }) => kind);
    await flow.deploy(nodes);
    await flow.send('report');
    assert.deepEqual(await errors(), ['fault']);
    const { length } = flow.lines();
    simulator.clearFault();
    assert.match(await flow.line(length + 1), /fault ended after .*Cutter Fault/);
  });

  it("ends a coder's fault when its job runs, and not with a report that cannot know of it", async () => {
    const { simulator, device } = await outside(ReapiSimulator, 'reapi-device');
    const nodes = [
      device,
      { id: 'job', type: 'reapi-job', device: 'device', action: 'change' },
      { id: 'report', type: 'wims-subunits', reapi: 'device' },
    ];
    const flow = await load(nodes);
    await flow.send('job', { payload: 'demojob_1ph.job' });
    simulator.raiseFault('NOTCONNECTED');
    await flow.line(1);
    await flow.send('report');
    await flow.deploy(nodes);
    assert.equal((await flow.send('report')).payload.state, 'ok');
    assert.equal(flow.lines().length, 1);
    simulator.clearFault();
    await flow.send('job', { payload: 'demojob_1ph.job' });
    assert.match(await flow.line(2), /fault ended/);
  });

  it("has a coder's empty cartridge once, until it is replaced in a gap", async () => {
    const { simulator, device } = await outside(ReapiSimulator, 'reapi-device');
    const nodes = [device, { id: 'job', type: 'reapi-job', device: 'device', action: 'change' }];
    const flow = await load(nodes);
    await flow.send('job', { payload: 'demojob_1ph.job' });
    await coderActions.ink.invoke(simulator, { level: 0 }, {});
    await flow.line(1);
    await flow.send('job', { payload: 'demojob_1ph.job' });
    await flow.deploy([device]);
    const faults = await flow.faults();
    assert.deepEqual(
      faults.filter((text) => !/^fault Head \d: ink empty$/.test(text)),
      [],
    );
    await coderActions.ink.invoke(simulator, { level: 42 }, {});
    await flow.deploy(nodes);
    assert.match(await flow.line(faults.length + 1), /fault ended after .*Head 1: ink empty/);
  });

  it("learns from a report that a coder's cartridge was empty before the connection", async () => {
    const { simulator, device } = await outside(ReapiSimulator, 'reapi-device');
    await coderActions.ink.invoke(simulator, { level: 0 }, {});
    const flow = await load([device, { id: 'report', type: 'wims-subunits', reapi: 'device' }]);
    await flow.send('report');
    assert.equal((await flow.faults())[0], 'fault Head 1: ink empty');
  });

  it("learns an Epson printer's fault from its prints, and does not watch it", async () => {
    const { simulator, device } = await outside(EposSimulator, 'epos-printer');
    const flow = await load([device, { id: 'print', type: 'epos-print', device: 'device' }]);
    simulator.raiseFault('paperOut');
    assert.equal((await flow.send('print', { payload: 'Tea' })).error.code, 'PRINT_FAILED');
    simulator.clearFault();
    await flow.send('print', { payload: 'Tea' });
    assert.deepEqual(await flow.faults(), ['fault paper out', 'faultEnd paper out']);
    assert.equal(devices.configured('device').client.condition, undefined);
  });

  it("takes nothing from an Epson printer's answer without its status, or from another printer's", () => {
    const { afterPrint } = eposFaults;
    assert.equal(afterPrint({}, { status: { value: 0x4 } }).level, 'ok');
    assert.equal(afterPrint({}, { status: { value: 0x2 } }), undefined);
    assert.equal(afterPrint({ deviceId: 'kitchen' }, { status: { value: 0x4 } }), undefined);
  });

  it("learns an SNMP printer's fault from a report, and its end from the sidebar", async () => {
    const flow = await load([
      { id: 'device', type: 'snmp-printer', simulate: true },
      { id: 'report', type: 'wims-subunits', snmp: 'device' },
    ]);
    const simulator = await devices.configured('device').simulator();
    await flow.send('report');
    const { length } = flow.lines();
    simulator.raiseFault();
    await flow.send('report');
    assert.match(flow.lines()[length], /: fault: /);
    const before = flow.lines().length;
    simulator.clearFault();
    renewReadings(devices.all);
    assert.match(await flow.line(before + 1), /fault ended/);
  });

  it('has the failures of a report and a feeder', async () => {
    const flow = await load([
      { id: 'device', type: 'reapi-device', simulate: true },
      { id: 'wrong', type: 'snmp-printer', port: 'none' },
      { id: 'report', type: 'wims-subunits', snmp: 'wrong' },
      { id: 'any', type: 'device-log' },
      { id: 'pool', type: 'code-pool', name: 'Line', test: true },
      { id: 'job', type: 'reapi-job', device: 'device', action: 'change' },
      { id: 'feeder', type: 'reapi-feeder', device: 'device', pool: 'pool', object: 'serialno' },
    ]);
    await flow.send('job', { payload: 'serial_buffer.job' });
    await flow.caught.find(({ error }) => error.source.id === 'feeder');
    await flow.send('feeder', { action: 'dance' });
    const failures = (await flow.read({ kind: 'failure' })).map(({ source, code }) => `${source} ${code}`);
    for (const code of ['INVALID_INPUT', 'NOT_SENT'])
      assert.ok(failures.includes(`reapi-feeder (feeder) ${code}`), String(failures));
    await flow.send('report');
    assert.equal((await flow.send('any', { device: 'wrong' })).payload[0].source, 'wims-subunits (report)');
  });
});
