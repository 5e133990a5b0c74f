const assert = require('node:assert/strict');
const { probe, zebraCommand, zebraPrint, zebraProbe } = require('../../..');
const { directory, scriptedZebra } = require('../../support/scripted-zebra');
const { simulatedZebra } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const { status, counters, get, set, pause, resume, cancel, list, read, write } = zebraCommand;
const remove = zebraCommand.delete;
const FORMAT = '^XA^FO30,20^A0N,30,30^FN1^FS^XZ';

describe('Zebra commands, on a printer that ignores them', () => {
  for (const [name, action, input, state, code, text] of [
    ['pause', pause, {}, {}, 'OUTCOME_UNKNOWN', /has not paused/],
    ['resume', resume, {}, { paused: 1 }, 'OUTCOME_UNKNOWN', /still paused/],
    ['resume in a fault', resume, {}, { paused: 1, paperOut: 1 }, 'DEVICE_REFUSED', /Paper Out/],
    ['cancel', cancel, {}, { queued: 2 }, 'OUTCOME_UNKNOWN', /not emptied/],
    [
      'set',
      set,
      { name: 'a.b', value: '2' },
      { variables: { 'a.b': '1' } },
      'DEVICE_REFUSED',
      /kept a.b at "1"/,
    ],
    [
      'set of what cannot be read',
      set,
      { name: 'a.b', value: '2' },
      { variables: { 'a.b': '' } },
      'OUTCOME_UNKNOWN',
      /read back/,
    ],
    [
      'set of another letter case',
      set,
      { name: 'a.b', value: 'PLANT' },
      { variables: { 'a.b': 'plant' } },
      'DEVICE_REFUSED',
      /kept/,
    ],
    ['set of no variable', set, { name: 'a.b', value: '2' }, {}, 'DEVICE_REFUSED', /no variable/],
    ['delete', remove, { name: 'a.zpl' }, { files: ['E:A.ZPL'] }, 'DEVICE_REFUSED', /still lists "E:A.ZPL"/],
    ['write', write, { name: 'a.zpl', data: FORMAT }, {}, 'OUTCOME_UNKNOWN', /does not list it/],
    [
      'write over a file',
      write,
      { name: 'a.zpl', data: FORMAT },
      { files: ['E:A.ZPL'] },
      'DEVICE_REFUSED',
      /still lists/,
    ],
    ['read', read, { name: 'a.zpl' }, { files: ['E:A.ZPL'] }, 'DEVICE_REFUSED', /content of a file/],
    ['list behind labels', list, {}, { queued: 1 }, 'NOT_SENT', /labels are waiting/],
  ]) {
    it(`do not succeed: ${name}`, async () => {
      await fails((await scriptedZebra(state)).client({ timeout: 200 }).run(action, input), code, text);
    });
  }

  it('keep the old file when the new one does not fit', async () => {
    const script = (line) =>
      line.includes('^HW') ? directory('E:A.ZPL').replace('32346624', '3') : undefined;
    const printer = await scriptedZebra({ script });
    await fails(
      printer.client().run(write, { name: 'A.ZPL', data: FORMAT }),
      'DEVICE_REFUSED',
      /only 3 are free/,
    );
    assert.doesNotMatch(printer.lines.items.join(), /\^ID/);
  });

  it('do not hand out a password', async () => {
    const client = (await scriptedZebra({ variables: { 'zpl.password': '4711' } })).client();
    assert.equal((await client.run(get, { name: 'zpl.password' })).value, '***');
  });

  it('keep text from becoming a command', async () => {
    const client = (await scriptedZebra()).client();
    for (const [action, input] of [
      ...['a"b', 'a~JA', '^XA', 'a\r\n! U1 do'].map((value) => [set, { name: 'a.b', value }]),
      [get, { name: 'a" "b' }],
      [remove, { name: 'A.ZPL^XZ' }],
      [remove, { name: 'A' }],
      ...[FORMAT + FORMAT, `${FORMAT}~JA`, '^XA^DFE:B.ZPL^FS^XZ', '^FO1,1', '^XA^FDa\x03\x02^FS^XZ'].map(
        (data) => [write, { name: 'A.ZPL', data }],
      ),
    ])
      await fails(client.run(action, input), 'INVALID_INPUT');
    assert.equal(client.state, 'idle');
  });
});

describe('Zebra commands, on the simulator', () => {
  it('pause, resume and cancel, and show each in the status', async () => {
    const { printer } = await simulatedZebra();
    assert.equal((await printer.run(pause)).ready, false);
    await printer.run(zebraPrint.print, { data: '^XA^FDx^FS^XZ^XA^FDhalf', sendOnly: true });
    const { queued, partialFormat } = await printer.run(status);
    assert.deepEqual([queued, partialFormat], [1, true]);
    assert.equal((await printer.run(cancel)).queued, 0);
    assert.equal((await printer.run(resume)).ready, true);
  });

  it('give what a setting has become', async () => {
    const { printer } = await simulatedZebra();
    assert.equal((await printer.run(set, { name: 'print.tone', value: 15 })).value, '15.0');
    assert.equal(
      (await printer.run(set, { name: 'device.languages', value: 'zpl' })).value,
      'hybrid_xml_zpl',
    );
    await fails(
      printer.run(set, { name: 'device.friendly_name', value: 'n'.repeat(20) }),
      'OUTCOME_UNKNOWN',
      /changed, but to "n{17}"/,
    );
  });

  it('keep a secret setting out of traces and errors', async () => {
    const { printer } = await simulatedZebra();
    const said = [];
    printer.wire.tap(({ bytes = '' }) => said.push(String(bytes)));
    said.push(
      (await fails(printer.run(set, { name: 'wlan.wpa.psk', value: 'sesame' }), 'OUTCOME_UNKNOWN')).message,
    );
    assert.match(said.join(), /setvar "wlan.wpa.psk" "\*\*\*"/);
    assert.doesNotMatch(said.join(), /sesame/);
  });

  for (const framedFormats of [false, true]) {
    it(`store, replace, recall, read and delete a format (framed: ${framedFormats})`, async () => {
      const { printer, simulator } = await simulatedZebra({ switches: { framedFormats } });
      await printer.run(write, { name: 'a.zpl', data: '^XA^FO1,1^FDold^FS^XZ' });
      assert.deepEqual(await printer.run(write, { name: 'e:a.zpl', data: `\ufeff${FORMAT}\r\n` }), {
        name: 'E:A.ZPL',
        size: FORMAT.length,
      });
      assert.equal(String(await printer.run(read, { name: 'A.ZPL' })), FORMAT);
      await printer.run(zebraPrint.print, { data: '^XA^XFE:A.ZPL^FS^FN1^FDnew^FS^PQ1^XZ' });
      assert.deepEqual(
        simulator.printed.map(({ texts }) => texts),
        [['new']],
      );
      assert.deepEqual((await printer.run(remove, { name: '*.ZPL' })).deleted, ['E:SHIP.ZPL', 'E:A.ZPL']);
      assert.deepEqual(await printer.run(list), []);
      await fails(printer.run(read, { name: 'A.ZPL' }), 'DEVICE_REFUSED', /has no E:A.ZPL/);
    });
  }

  it('ask an old model once for what it lacks, and stay connected', async () => {
    const { printer } = await simulatedZebra(
      { switches: { noVariables: true, noErrorQuery: true } },
      { timeout: 300 },
    );
    const [states, sent] = [[], []];
    printer.on('state', (state) => states.push(state));
    printer.wire.tap(({ event, bytes }) => event === 'sent' && sent.push(String(bytes)));
    const { steps } = await probe(printer, zebraProbe);
    assert.match(steps.at(-1).remedy, /drained/);
    assert.equal((await printer.run(counters)).labels, null);
    await fails(printer.run(get, { name: 'print.tone' }), 'DEVICE_REFUSED', /lacks this/);
    assert.equal((await printer.run(status)).ready, true);
    assert.deepEqual(
      [states, sent.filter((text) => /getvar|HQES/.test(text)).length],
      [['connecting', 'connected'], 3],
    );
  });
});
