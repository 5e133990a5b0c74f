const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const { once } = require('node:events');
const { probe, readCondition, snmpProbe, writeSubunitsXml } = require('../../..');
const { owned } = require('../../support/hooks');
const { row, scriptedAgent } = require('../../support/scripted-agent');
const { simulatedOffice } = require('../../support/simulated');

const [GENERAL_ERROR, NO_ACCESS, AUTHORIZATION_ERROR] = [5, 6, 16];
const PROCESSOR = { tag: 6, bytes: [43, 6, 1, 2, 1, 25, 3, 1, 3] };
const status = (value) => ({ '1.3.0': 100, '25.3.2.1.5.1': value });
const supply = (index, cells) => row('43.11.1.1', `1.${index}`, { 5: 3, 6: 'Cyan', 8: 100, 9: 60, ...cells });
const alert = (severity, code, text) =>
  row('43.18.1.1', '1.1', { 2: severity, 4: 11, 5: 1, 7: code, 8: text });
const report = async (objects, options) => readCondition((await scriptedAgent(objects, options)).client);
const refusing = (prefix) => ({ refuses: (oid) => (oid.startsWith(prefix) ? GENERAL_ERROR : 0) });

function assertUnreadable({ state, complete, alerts, subunits }, reason) {
  assert.deepEqual([state, complete, alerts.length], ['warning', false, 1]);
  assert.match(alerts[0], reason);
  assert.match(writeSubunitsXml(subunits), /cannot be read/);
}

describe('an SNMP printer is ok only on its own word', () => {
  for (const [name, objects] of Object.entries({
    'supply levels alone': supply(1),
    'a marker without a status': { '43.10.2.1.4.1.1': 77 },
    'the status unknown': { ...status(1), '25.3.5.1.2.1': Buffer.of(0) },
    'the printer status unknown': { '25.3.5.1.1.1': 2, '25.3.5.1.2.1': Buffer.of(0) },
    'a status that the MIB lacks': status(0),
    "a computer's running processor": { ...status(2), '25.3.2.1.2.1': PROCESSOR },
  }))
    it(`and not on ${name}`, async () => assertUnreadable(await report(objects), /no printer condition/));

  for (const [name, objects] of Object.entries({
    running: status(2),
    idle: { ...status(1), '25.3.5.1.1.1': 3 },
    'no error bit': { '25.3.5.1.2.1': Buffer.of(0) },
    'an available marker': { '43.10.2.1.15.1.1': 0 },
  })) {
    it(`such as ${name}`, async () => {
      const { state, complete } = await report(objects);
      assert.deepEqual([state, complete], ['ok', true]);
    });
  }

  for (const [marker, state] of [
    [3, 'error'],
    [32, 'warning'],
  ]) {
    it(`and not with the marker status ${marker} and no device status`, async () =>
      assert.equal(
        (await report({ '25.3.5.1.2.1': Buffer.of(0), '43.10.2.1.15.1.1': marker })).state,
        state,
      ));
  }

  it('and not while it tests itself', async () => assert.equal((await report(status(4))).state, 'warning'));

  const JAMMED = {
    ...status(2),
    ...supply(1),
    ...alert(3, 8, 'Jam'),
    '43.6.1.1.3.1.1': 4,
    '43.8.2.1.13.1.1': 'Tray',
  };
  const HEALTHY = Object.fromEntries(Object.entries(JAMMED).filter(([oid]) => !oid.startsWith('43.18')));

  it('and not if its alerts are refused', async () =>
    assertUnreadable(await report(JAMMED, refusing('43.18')), /its alerts/));

  for (const [prefix, part] of [
    ['25.3.2', /its status/],
    ['43.6', /its covers/],
    ['43.11.1.1.9', /its supplies/],
  ])
    it(`and not if ${prefix} is refused`, async () =>
      assertUnreadable(await report(HEALTHY, refusing(prefix)), part));

  it('and not if the walk jumps back out of its alerts', async () => {
    const next = (oid) => (oid.startsWith('43.18') ? ['1.3.0', 100] : undefined);
    assertUnreadable(await report(JAMMED, { next }), /loop.*its alerts/);
  });

  it('and not if the walk is cut off before its alerts', async () => {
    const next = (oid) => {
      const [, column = 0] = /^43\.11(?:\.1\.1\.(\d+).*)?$/.exec(oid) ?? [0, -1];
      // Each column has one row, which it repeats.
      const same = oid.endsWith('.1.1') && Number(column) > 0;
      return column < 0 ? undefined : [`43.11.1.1.${Number(column) + (same ? 0 : 1)}.1.1`, 60];
    };
    assertUnreadable(await report(JAMMED, { next }), /its alerts/);
  });

  it('keeps a fault that it did read', async () => {
    const { state, complete, alerts } = await report(JAMMED, refusing('43.11.1.1.9'));
    assert.deepEqual([state, complete, alerts[0]], ['error', false, 'Jam']);
  });

  it('fails the probe of a device that tells nothing', async () => {
    const { ok, steps } = await probe((await scriptedAgent(supply(1))).client, snmpProbe);
    assert.equal(ok, false);
    assert.doesNotMatch(steps.at(-1).remedy, /at the printer/);
  });

  it('reads descriptions again after a gap', async () => {
    const objects = { ...status(2), '25.3.2.1.3.1': 'First' };
    let isAway = false;
    const { client } = await scriptedAgent(objects, { ignores: () => isAway });
    await readCondition(client);
    isAway = true;
    assert.equal((await readCondition(client)).state, 'offline');
    [isAway, objects['25.3.2.1.3.1']] = [false, 'Second'];
    await Promise.all([once(client, 'state'), client.walk(async () => undefined)]);
    assert.equal((await readCondition(client)).model, 'Second');
  });
});

describe('an SNMP account that can read nothing', () => {
  async function assertFails(client, cause) {
    const { state, complete, alerts } = await readCondition(client);
    assert.deepEqual([state, complete, client.state], ['offline', false, 'disconnected']);
    assert.match(alerts[0], cause);
    const { ok, steps } = await probe(client, snmpProbe);
    assert.equal(ok, false);
    assert.match(steps[0].detail, cause);
    assert.doesNotMatch(JSON.stringify([alerts, steps]), /secret/);
  }
  const V3 = { version: '3', user: 'monitor', authPassword: 'first secret', privPassword: 'second secret' };

  for (const [code, cause] of [
    [AUTHORIZATION_ERROR, /AuthorizationError/],
    [NO_ACCESS, /NoAccess/],
    [GENERAL_ERROR, /GeneralError/],
  ])
    it(`is named for ${cause}`, async () =>
      assertFails((await scriptedAgent(status(2), { refuses: () => code })).client, cause));

  it('is named for an empty view', async () => assertFails((await scriptedAgent({})).client, /no objects/));

  it('is named for answers that cannot be decoded', async () =>
    assertFails(
      (await scriptedAgent({ 99.1: { tag: 0x4f, bytes: [1] } })).client,
      /not in SNMP that can be read/,
    ));

  it('is named in version 3', async () => {
    await assertFails(
      (await simulatedOffice({ ...V3, switches: { refuse: 'account' } })).office,
      /AuthorizationError/,
    );
    for (const wrong of [{ user: 'other' }, { privPassword: 'third secret' }, { privPassword: undefined }]) {
      const { office } = await simulatedOffice(V3, { ...wrong, timeout: 300 });
      await assertFails(office, /refused the SNMP account|does not answer SNMP/);
    }
  });

  it('is named where Node.js lacks DES', async function () {
    try {
      crypto.createCipheriv('des-cbc', Buffer.alloc(8), Buffer.alloc(8));
    } catch {
      return assertFails((await simulatedOffice({ ...V3, privProtocol: 'des' })).office, /lacks DES/);
    }
    this.skip();
  });

  it('is named where Node.js lacks MD5, as in FIPS mode', async () => {
    const { office } = await simulatedOffice({ ...V3, authProtocol: 'md5' });
    const { createHmac } = crypto;
    owned({ close: () => (crypto.createHmac = createHmac) });
    crypto.createHmac = () => {
      throw new Error('unsupported');
    };
    await assertFails(office, /lacks md5/);
  });

  it('is not one that is refused only the uptime', async () =>
    assert.equal((await report({ ...status(2), '25.3.5.1.2.1': Buffer.of(0) }, refusing('1.'))).state, 'ok'));
});

describe('what an SNMP printer means', () => {
  const LOW = alert(4, 1104, 'Cyan is low');
  const TWINS = { ...supply(1, { 9: 0 }), ...supply(2, { 9: -3 }) };
  const UNTYPED = (name) => row('43.11.1.1', '1.1', { 6: name, 9: 0 });

  for (const [name, objects, alerts] of [
    ['by a lasting event and a warning', { ...status(3), ...supply(1, { 9: 15 }), ...LOW }, ['Cyan is low']],
    ['by that event while it runs', { ...status(2), ...supply(1, { 9: 15 }), ...LOW }, []],
    [
      'by that event after a refill',
      { ...status(3), ...supply(1), ...LOW },
      ['The printer reports a warning'],
    ],
    [
      'by an old jam and a warning',
      { ...status(3), ...alert(4, 8, 'Jam') },
      ['The printer reports a warning'],
    ],
    ['by an empty twin while it runs', { ...status(2), ...TWINS }, []],
    ['by an empty twin and a warning', { ...status(3), ...TWINS }, ['Cyan is empty']],
    ['by two empty twins', { ...status(2), ...TWINS, ...supply(2, { 9: 0 }) }, ['Cyan is empty']],
    ['by a twin of unknown level', { ...status(2), ...TWINS, ...supply(2, { 9: -2 }) }, ['Cyan is empty']],
    ['by another colour', { ...status(2), ...TWINS, ...supply(2, { 6: 'Black' }) }, ['Cyan is empty']],
    ['by an untyped waste box at 0', { ...status(2), ...UNTYPED('Waste bottle') }, ['Waste bottle is full']],
    [
      'by a toner with a waste box',
      { ...status(2), ...supply(1, { 6: 'Cyan with waste box', 9: 0 }) },
      ['Cyan with waste box is empty'],
    ],
    [
      'by a waste box typed as toner',
      { ...status(2), ...supply(1, { 6: 'Waste box', 9: 0 }) },
      ['Waste box is full'],
    ],
    ['by an untyped toner at 0', { ...status(2), ...UNTYPED('Toner') }, ['Toner is empty']],
  ])
    it(name, async () => assert.deepEqual((await report(objects)).alerts, alerts));

  for (const [device, system, model] of [
    ['Generic 36C-9', 'Acme 368', 'Acme 368'],
    ['Printer', 'Acme 368', 'Acme 368'],
    ['Generic 36C-9', 'Generic printer', 'Generic 36C-9'],
    ['Acme 368', 'Acme network card', 'Acme 368'],
  ])
    it(`by the names ${device} and ${system}`, async () =>
      assert.equal((await report({ '1.1.0': system, '25.3.2.1.3.1': device })).model, model));
});

describe('the simulated SNMP printer', () => {
  async function reportOn(name, fault) {
    const { simulator, office } = await simulatedOffice({ switches: { [name]: true } });
    if (fault) simulator.raiseFault(fault);
    return readCondition(office);
  }

  it('is understood with old alerts', async () =>
    assert.deepEqual((await reportOn('oldAlerts', 'tonerLow')).alerts, ['Black toner is almost empty']));

  it('is ok with a twin toner', async () => {
    const { state, supplies } = await reportOn('twinToner');
    assert.deepEqual([state, supplies.map(({ percent }) => percent)], ['ok', [62, 85, 0]]);
  });

  it('has a waste box without a type', async () => {
    const { type, receptacle } = (await reportOn('untypedSupplies', 'wasteFull')).supplies[1];
    assert.deepEqual([type, receptacle], [null, true]);
  });

  it('is known by its model beside a generic one', async () =>
    assert.equal((await reportOn('genericModel')).model, 'Simulated laser printer'));
});
