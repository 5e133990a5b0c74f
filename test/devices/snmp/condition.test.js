const assert = require('node:assert/strict');
const { readCondition, readSubunitsXml, writeSubunitsXml } = require('../../..');
const { row, scriptedAgent } = require('../../support/scripted-agent');
const { simulatedOffice } = require('../../support/simulated');

const supply = (index, cells) =>
  row('43.11.1.1', `1.${index}`, { 4: 3, 5: 3, 6: `S${index}`, 7: 7, 8: 200, ...cells });
const BASE = {
  '1.3.0': 100,
  '25.3.2.1.5.1': 2,
  ...supply(1, { 9: 100 }),
  ...supply(2, { 9: 50 }),
  ...supply(3, { 9: 20 }),
  '43.10.2.1.4.1.1': 77,
};
const report = async (objects, options) => readCondition((await scriptedAgent(objects, options)).client);
const percents = ({ supplies }) => supplies.map(({ percent }) => percent);

describe('SNMP, on scripted bytes', () => {
  it('takes no special value for a number, and a waste box for the space in it', async () => {
    const { supplies, alerts } = await report({
      '25.3.2.1.5.1': 2,
      ...supply(1, { 8: -2, 9: -3 }),
      ...supply(2, { 9: -100 }),
      ...supply(3, { 7: 19, 8: -2, 9: 40 }),
      ...supply(4, { 8: -2, 9: 100 }),
      ...supply(5, { 4: 4, 5: 4, 9: 200 }),
      ...supply(6, { 4: 4, 5: 4, 9: 0 }),
    });
    assert.deepEqual(percents({ supplies }), [null, null, 40, null, 100, 0]);
    assert.deepEqual([supplies[0].someLeft, supplies[1].someLeft, alerts], [true, false, ['S6 is full']]);
  });

  it('reads error bits from the top of both bytes, and says ink on an inkjet', async () => {
    const { state, alerts } = await report({
      ...supply(1, { 5: 5, 8: -2, 9: -3 }),
      '25.3.5.1.2.1': Buffer.of(0x20, 0x04),
    });
    assert.deepEqual([state, alerts], ['warning', ['Ink low', 'An input tray is empty']]);
  });

  for (const [charset, bytes, text] of [
    [2004, Buffer.from('Tr\xcfger\0junk', 'latin1'), 'Trüger'],
    [2004, Buffer.from('Träger\0'), 'Träger'],
    [17, Buffer.from('8367836981 5b'.replace(' ', ''), 'hex'), 'トナー'],
    [2252, Buffer.of(0x80, 1), '€'],
    [1013, Buffer.from('Ä1', 'utf16le').swap16(), 'Ä1'],
  ]) {
    it(`decodes ${text} in character set ${charset}`, async () => {
      const { supplies } = await report({
        '43.5.1.1.2.1': 2,
        '43.7.1.1.4.1.1': 3,
        '43.7.1.1.4.1.2': charset,
        ...supply(1, { 6: bytes }),
      });
      assert.equal(supplies[0].description, text);
    });
  }

  it('tells lasting alerts from those that are over, removed or harmless', async () => {
    const alert = (index, severity, code, more) =>
      row('43.18.1.1', `1.${index}`, { 2: severity, 7: code, ...more });
    const { state, alerts, alertDetails } = await report({
      ...BASE,
      ...alert(1, 4, 8),
      ...alert(2, 3, 808),
      ...alert(3, 4, 1801, { 4: 18, 5: 2 }),
      ...alert(4, 255, -1, { 8: 'Sleep' }),
      ...alert(5, 5, 23),
      ...alert(347, 3, 30208, { 4: 30, 5: 2 }),
      ...row('43.6.1.1', '1.1', { 2: 'Rear door', 3: 3 }),
    });
    assert.deepEqual([state, alerts], ['error', ['Stapler: jam', 'Rear door is open']]);
    assert.deepEqual(alertDetails[0].subunit, { kind: 'finishers', id: 2 });
  });

  it('finds a printer that is not device 1, with its finisher, and reads it back from XML', async () => {
    const { subunits, supplies } = await report({
      ...row('43.8.2.1', '7.31', { 2: 8, 3: 3, 4: 110000, 5: 85000, 10: -3, 11: 51, 25: -3, 26: 1 }),
      ...row('43.30.1.1', '7.2', { 2: 3, 3: 3, 7: Buffer.of(0x80), 9: 9 }),
      ...row('43.31.1.1', '7.1', { 2: 2, 3: 3, 4: 32, 5: 'Staples', 7: 5000, 8: 500 }),
      ...row('43.32.1.1', '7.1', { 3: 1, 4: 6, 13: 80 }),
    });
    assert.deepEqual(subunits.inputTrays[0], {
      status: {
        id: 31,
        states: ['UnavailableAndBroken', 'CriticalAlerts', 'Offline'],
        mediaSizeName: 'na_letter_8.5x11in',
        currentLevelBasis: 'AtLeastOne',
        nextInputTrayIdBasis: 'NotSupported',
      },
      description: { type: 'Other' },
    });
    assert.equal(subunits.finishers[0].status.supplies[0].status.mediaInputs[0].status.mediaInfo, '80 g/m²');
    assert.deepEqual(percents({ supplies }), [10]);
    assert.deepEqual(readSubunitsXml(writeSubunitsXml(subunits)), subunits);
  });

  it('gives a state without the Printer MIB, and never calls a device ok that says nothing', async () => {
    assert.deepEqual((await report({ '25.3.2.1.5.1': 5 })).alerts, ['The printer is down']);
    assert.equal((await report({ '1.1.0': 'a switch' })).state, 'warning');
  });

  for (const [name, options] of Object.entries({
    'ignores GETBULK': { ignores: ({ isBulk }) => isBulk },
    'knows only version 1': { ignores: ({ version }) => version !== 0 },
    'loops in a column': {
      next: (oid) => (oid === '43.11.1.1.6.1.3' ? ['43.11.1.1.6.1.1', 'S1'] : undefined),
    },
    'has a column without end': {
      next: (oid) =>
        /^43\.18(\.1\.1\.6\.1\.\d+)?$/.test(oid)
          ? [`43.18.1.1.6.1.${Number(oid.split('.')[6] ?? 0) + 1}`, 0]
          : undefined,
    },
  })) {
    it(`reads an agent that ${name}`, async () => {
      const result = await report(BASE, options);
      assert.deepEqual([result.state, percents(result), result.lifeCount], ['ok', [50, 25, 10], 77]);
    });
  }

  it('loses only the one value that is of a wrong type or cannot be decoded', async () => {
    const result = await report({
      ...BASE,
      '43.11.1.1.9.1.2': { tag: 0x4f, bytes: [1] },
      '43.11.1.1.8.1.3': '200',
      '43.10.2.1.4.1.1': { tag: 70, bytes: [1, 0, 0, 0, 0] },
    });
    assert.deepEqual([percents(result), result.lifeCount], [[50, null, 10], 2 ** 32]);
  });

  it('reads descriptions again only after a change of configuration', async () => {
    const objects = { ...BASE, '43.5.1.1.1.1': 1, '43.8.2.1.13.1.1': 'Old' };
    const { client } = await scriptedAgent(objects);
    const look = async () => {
      const { subunits, supplies } = await readCondition(client);
      return [subunits.inputTrays[0].description.name, supplies[0].percent];
    };
    await look();
    Object.assign(objects, { '43.8.2.1.13.1.1': 'New', '43.11.1.1.9.1.1': 80 });
    assert.deepEqual(await look(), ['Old', 40]);
    objects['43.5.1.1.1.1']++;
    assert.deepEqual(await look(), ['New', 40]);
  });
});

describe('SNMP, on the simulator', () => {
  const V3 = {
    version: '3',
    user: 'monitor',
    authProtocol: 'sha256',
    authPassword: 'first secret',
    privPassword: 'second secret',
  };

  for (const access of [{ version: '1' }, { community: 'a secret' }, V3]) {
    it(`reads version ${access.version ?? '2c'}, and traces no secret`, async () => {
      const { office } = await simulatedOffice(access);
      let traced = '';
      office.wire.tap(({ bytes }) => (traced += bytes));
      const result = await readCondition(office);
      assert.deepEqual([result.state, percents(result), result.alertDetails], ['ok', [62, 85], []]);
      assert.match(traced, /43\.11\.1\.1\.9\.1\.1\|2\|6200/);
      assert.doesNotMatch(traced, /secret/);
    });
  }

  it('names the likely cause of a wrong account', async () => {
    for (const [access, wrong, cause] of [
      [{}, { community: 'wrong' }, /the community/],
      [V3, { authPassword: 'wrong wrong' }, /the passwords/],
    ]) {
      const { state, alerts } = await readCondition(
        (await simulatedOffice(access, { ...wrong, timeout: 300 })).office,
      );
      assert.equal(state, 'offline');
      assert.match(alerts[0], cause);
    }
  });
});
