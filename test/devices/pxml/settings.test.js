const assert = require('node:assert/strict');
const { pxmlControl, pxmlSettings } = require('../../..');
const { properties } = require('../../support/job-status');
const { scriptedPrinter } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const { get, set, loadConfig, saveConfig } = pxmlSettings;
const sets = (values) => properties(values).replaceAll('<property', '<set').replaceAll('\n', '');
const saved = (value) => `<configSetting>${properties({ savedConfig: value })}</configSetting>`;

describe('PXML settings', () => {
  for (const [type, reply, result] of [
    ['realTime', properties({ realTime: '2005-08-10T08:20:10' }), { realTime: '2005-08-10T08:20:10' }],
    ['pglErrorReport', properties({ pglErrorReport: 'off' }), { pglErrorReport: 'off' }],
    [
      'network',
      `<network type="ENET">${properties({ macAddress: '0234', DHCPenable: 1, ipAdrress: '192.0.2.7' })}</network>` +
        '<network type="EMBEDDED"><property name="printerName"value="007"/></network>' +
        `<network type="pxml">${properties({ port: 3007 })}</network>`,
      {
        ENET: { macAddress: '0234', dhcpEnable: true, ipAddress: '192.0.2.7' },
        EMBEDDED: { printerName: '007' },
        pxml: { port: 3007 },
      },
    ],
    [
      'rfidSetting',
      `<rfidSetting>${properties({ readerEnable: 1, EPCdataSize: '096', 'error Handling': 'stop', readerRetry: '' })}</rfidSetting>`,
      { readerEnable: true, epcDataSize: 96, errorHandling: 'stop', readerRetry: null },
    ],
    [
      'odvSetting',
      `<odvSetting>${properties({ numCodes: 'auto', minCodeGap: 'NA', '2of5check': 'true', gradeOverall: '3.0' })}</odvSetting>`,
      { numCodes: 'auto', minCodeGap: null, '2of5check': true, gradeOverall: 3 },
    ],
  ]) {
    it(`reads ${type}`, async () => {
      const printer = await scriptedPrinter(() => `<setting>${reply}</setting>`);
      assert.deepEqual(await printer.client().run(get, { type }), result);
      assert.equal(printer.requests.items[0].body, `<setting><get type="${type}"/></setting>`);
    });
  }

  for (const [type, values, ...requests] of [
    ['realTime', '2026-01-31 08:20', sets({ realTime: '2026-01-31T08:20:00' })],
    ['realTime', { realTime: new Date(2026, 0, 31, 8, 20, 5) }, sets({ realTime: '2026-01-31T08:20:05' })],
    ['pglErrorReport', 'host', sets({ pglErrorReport: 'host' })],
    [
      'network',
      { WENET: { dhcpEnable: false, ipAddress: '192.0.2.9' }, pxml: { port: 3007 } },
      `<network type="WENET">${sets({ DHCPenable: 0, ipAddress: '192.0.2.9' })}</network>`,
      `<network type="pxml">${sets({ port: 3007 })}</network>`,
    ],
    [
      'rfidSetting',
      { readerEnable: true, printerRetry: 10 },
      `<rfidSetting>${sets({ readerEnable: 1, printerRetry: 10 })}</rfidSetting>`,
    ],
    [
      'odvSetting',
      { errorHandling: 'stop&retry', gradeOverall: 3 },
      `<odvSetting>${sets({ errorHandling: 'stop&amp;retry', gradeOverall: '3.0' })}</odvSetting>`,
    ],
  ]) {
    it(`sets ${type} to ${JSON.stringify(values)}`, async () => {
      const printer = await scriptedPrinter();
      await printer.client({ password: 'abc' }).run(set, { type, values });
      assert.deepEqual(
        printer.requests.items.map(({ body }) => body),
        requests.map((content) => `<setting>${content}</setting>`),
      );
      assert.ok(printer.requests.items.every(({ text }) => text.includes('password="abc"')));
    });
  }

  it('checks every value before it sends one', async () => {
    const printer = await scriptedPrinter();
    for (const [type, values, text] of [
      [
        'network',
        { pxml: { port: 3007 }, EMBEDDED: { location: 'x'.repeat(30) } },
        /location must have at most 29/,
      ],
      ['network', { ENET: { ipAddress: '1.2.3' } }, /IPv4/],
      ['network', { ENET: { macAddress: '1' } }, /cannot be set/],
      ['realTime', '2026-02-30T00:00:00', /ISO text/],
      ['pglErrorReport', 'loud', /off, on/],
      ['rfidSetting', { errorHandling: 'retry' }, /none, stop, overstrike/],
      ['odvSetting', { gradeOverall: 4.1 }, /0 to 4/],
      ['odvSetting', { numCodes: 100 }, /1 to 99/],
      ['odvSetting', {}, /empty/],
    ]) {
      await fails(printer.client().run(set, { type, values }), 'INVALID_INPUT', text);
    }
    assert.equal(printer.sockets.items.length, 0);
  });

  it('loads and saves configurations', async () => {
    const printer = await scriptedPrinter(({ body }) => (body.includes('<save') ? saved(3) : undefined));
    const client = printer.client();
    await client.run(loadConfig, { name: 1 });
    assert.deepEqual(await client.run(saveConfig, { name: 'auto', powerUp: true }), {
      name: '3',
      powerUp: true,
    });
    assert.deepEqual(
      printer.requests.items.map(({ body }) => body),
      [
        '<configSetting><load name="1"/></configSetting>',
        '<configSetting><save name="auto" powerUp="1"/></configSetting>',
      ],
    );
  });

  it('takes "failed" for an error', async () => {
    const printer = await scriptedPrinter(() => saved('failed'));
    await fails(printer.client().run(saveConfig, { name: 'auto' }), 'DEVICE_REFUSED', /could not save/);
  });

  it('outlast a reboot of the simulator only when saved', async () => {
    const { printer } = await simulatedPrinter();
    const grades = [];
    for (const save of [false, true]) {
      await printer.run(set, { type: 'odvSetting', values: { gradeOverall: 2.5 } });
      if (save) await printer.run(saveConfig, { name: 2, powerUp: true });
      await printer.run(pxmlControl.reboot);
      grades.push((await printer.run(get, { type: 'odvSetting' })).gradeOverall);
    }
    assert.deepEqual(grades, [1.5, 2.5]);
    await fails(printer.run(loadConfig, { name: 5 }), 'DEVICE_REFUSED', /No configuration is saved/);
  });

  it('say when the password is what is missing', async () => {
    const { printer } = await simulatedPrinter({ password: 'secret' });
    await fails(printer.run(set, set.example), 'DEVICE_REFUSED', /needs the printer's telnet root password/);
  });
});
