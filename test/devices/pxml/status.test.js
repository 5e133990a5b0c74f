const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const { PxmlClient, pxmlStatus } = require('../../..');
const { owned } = require('../../support/hooks');
const { ACK, pxml, scriptedPrinter, serve } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const property = (name, value) => `<property name="${name}" value="${value}"/>`;
const row = (number, text) => `<status><display row="${number}" text="${text}"/></status>`;
const refused = (message) => `<ack result="fail"><details row="1" column="0" message="${message}"/></ack>`;

describe('PXML status, on scripted bytes', () => {
  const CASES = [
    [
      'engine',
      {},
      '<status><get type="engine"/></status>',
      '<status><engine state="present"/></status>',
      { state: 'present' },
    ],
    [
      'fault',
      {},
      '<status><get type="fault"/></status>',
      '<status><fault alert="2001" group="0002"/></status>',
      { alert: 2001, group: 2, description: 'Paper Out', groupName: 'mediaInput' },
    ],
    [
      'fault',
      {},
      '<status><get type="fault"/></status>',
      '<status><fault alert="2999" group="0009" hint="x"/></status>',
      { alert: 2999, group: 9, description: 'Unknown alert 2999', groupName: 'intervention', hint: 'x' },
    ],
    [
      'display',
      {},
      '<status><get type="display"/></status>',
      [row(1, ' MENU '), row(2, 'Ü&#10;007')],
      { lines: [' MENU ', 'Ü\n007'] },
    ],
    [
      'info',
      {},
      '<info><get type="printer"/></info>',
      `<info><printer>${property('model', 'T8304')}${property('serialNumber', '0042')}${property('partNumber', ' ')}
        ${property('hres', '0300')}${property('flashUnAvailableB', '3959')}${property('newThing', '01')}
        <option name="RFID" state="absent"/><option name="ENET" state="present"/></printer></info>`,
      {
        model: 'T8304',
        serialNumber: '0042',
        partNumber: ' ',
        hres: 300,
        flashUnavailableB: 3959,
        newThing: '01',
        options: { RFID: false, ENET: true },
      },
    ],
    [
      'tagOptions',
      {},
      '<info><get type="rfidTagOption"/></info>',
      ['A', 'B'].map(
        (name) => `<info><rfidTagOption><option name="${name}" class="Gen2"/></rfidTagOption></info>`,
      ),
      ['A', 'B'].map((name) => ({ name, class: 'Gen2' })),
    ],
    [
      'statistics',
      { type: 'RFID' },
      '<statistics><get type="rfid"/></statistics>',
      `<statistics><RFID>${property('TagWriteCount', '1000')}${property('TagFailedCount', '5')}</RFID></statistics>`,
      { tagWriteCount: 1000, tagFailedCount: 5 },
    ],
    [
      'statistics',
      { type: 'odv' },
      '<statistics><get type="odv"/></statistics>',
      `<statistics><odv>${property('formsGood', '453')}${property('codesAveBWD', '20')}</odv></statistics>`,
      { formsGood: 453, codesAveBWD: 20 },
    ],
    [
      'clearStatistics',
      { type: 'odv' },
      '<statistics><clear type="odv"/></statistics>',
      ACK,
      { type: 'odv' },
    ],
  ];
  for (const [action, input, request, reply, result] of CASES) {
    it(`${action} ${JSON.stringify(input)}`, async () => {
      const printer = await scriptedPrinter(() => reply);
      assert.deepEqual(await printer.client().run(pxmlStatus[action], input), result);
      const [{ text, body }] = printer.requests.items;
      assert.equal(body, request);
      assert.match(text, /^\s*<\?xml version="1.0"/);
    });
  }

  it('server', async () => {
    assert.deepEqual(await (await scriptedPrinter()).client().run(pxmlStatus.server), { pxmlVersion: '2.2' });
  });

  it('takes no event for the reply, even one of the same kind', async () => {
    const printer = await scriptedPrinter(({ socket }) => {
      socket.write(pxml('<status><engine state="printing"/></status>') + pxml(row(1, 'X')));
      return '<status><engine state="idle"/></status>';
    });
    assert.deepEqual(await printer.client().run(pxmlStatus.engine), { state: 'idle' });
  });

  for (const id of [undefined, 0]) {
    it(`gives the request an ack whose id is ${id}`, async () => {
      const acks = [ACK, refused('Invalid Element')];
      const client = (
        await scriptedPrinter(({ socket }) => socket.write(pxml(acks.shift(), id)) && null)
      ).client();
      await client.run(pxmlStatus.clearStatistics, { type: 'rfid' });
      const { cause } = await fails(client.run(pxmlStatus.engine), 'DEVICE_REFUSED', /Invalid Element/);
      assert.deepEqual(cause, { row: 1, column: 0, message: 'Invalid Element' });
    });
  }

  it('works with PXML 1.0, which echoes no id', async () => {
    const printer = await scriptedPrinter(
      ({ socket }) => socket.write(pxml('<status><engine state="idle"/></status>')) && null,
      {
        probe: ({ socket }) => !socket.write(pxml('<info><server pxmlVersion="1.0"/></info>')),
      },
    );
    assert.deepEqual(await printer.client().run(pxmlStatus.engine), { state: 'idle' });
  });

  for (const leftover of [
    'ult="success"/></pxml>',
    '<?xml version="1.0"?><pxml><status><fau',
    pxml(ACK),
    '<pxml><a b="></pxml>',
  ]) {
    it(`discards the leftover ${JSON.stringify(leftover.slice(-20))}`, async () => {
      const printer = await scriptedPrinter(() => refused('Invalid Password'), { leftover });
      await fails(printer.client().run(pxmlStatus.clearStatistics, { type: 'rfid' }), 'DEVICE_REFUSED');
      assert.equal(printer.sockets.items.length, 1);
    });
  }

  it('sends the password only where it is needed, and shows it nowhere', async () => {
    const printer = await scriptedPrinter(() => refused('Invalid Password'));
    const client = printer.client({ password: 'se"cret<' });
    await fails(client.run(pxmlStatus.engine), 'DEVICE_REFUSED');
    const error = await fails(
      client.run(pxmlStatus.clearStatistics, { type: 'rfid' }),
      'DEVICE_REFUSED',
      /needs the printer's telnet root password/,
    );
    assert.deepEqual(
      printer.requests.items.map(({ text }) => /password="([^"]*)"/.exec(text)?.[1]),
      [undefined, 'se&quot;cret&lt;'],
    );
    assert.doesNotMatch(inspect([error, client], { depth: 8 }), /cret/);
  });

  it('gives a summary of a printer without engine status', async () => {
    const replies = [
      refused('Invalid Attribute'),
      '<status><fault alert="2219" group="0000"/></status>',
      row(1, 'ONLINE'),
    ];
    const client = (await scriptedPrinter(() => replies.shift())).client();
    assert.deepEqual(await client.run(pxmlStatus.summary), {
      engine: null,
      fault: { alert: 2219, group: 0, description: 'Flash File System Is Full', groupName: 'warning' },
      display: { lines: ['ONLINE'] },
    });
  });

  it('fails a reply of the wrong kind as BAD_REPLY', async () => {
    const client = (await scriptedPrinter(() => '<status><fault alert="0" group="0"/></status>')).client();
    await fails(client.run(pxmlStatus.engine), 'BAD_REPLY', /<status><engine> was due/);
  });

  it('points to the UCP setting when the port stays silent', async () => {
    const { port } = await serve((socket) => socket.resume());
    const client = owned(new PxmlClient({ host: '127.0.0.1', port, timeout: 200 }));
    for (let attempt = 0; attempt < 2; attempt++) {
      await fails(client.run(pxmlStatus.engine), 'NOT_SENT', /stays silent.*UCP.*select PXML/);
    }
  });

  it('explains the port error of PXML 1.0', async () => {
    const printer = await scriptedPrinter(undefined, {
      probe: ({ socket }) => !socket.write(pxml(refused('PXML port error'))),
    });
    await fails(printer.client({ timeout: 300 }).run(pxmlStatus.engine), 'NOT_SENT', /PXML is not active/);
  });
});

describe('PXML status, on the simulator', () => {
  it('follows a fault in engine, fault and panel', async () => {
    const { simulator, printer } = await simulatedPrinter();
    simulator.raiseFault('paperJam');
    assert.deepEqual(await printer.run(pxmlStatus.summary), {
      engine: { state: 'fault' },
      fault: { alert: 2002, group: 4, description: 'Paper Jam', groupName: 'mediaPath' },
      display: { lines: ['FAULT', 'PAPER JAM'] },
    });
    simulator.clearFault();
    const { engine, fault, display } = await printer.run(pxmlStatus.summary);
    assert.deepEqual(
      [engine.state, fault.alert, fault.groupName, display.lines],
      ['idle', 0, 'noFault', ['ONLINE', 'READY']],
    );
  });

  it('tells a second client that the printer allows only one', async () => {
    const { printer, connect } = await simulatedPrinter();
    await printer.run(pxmlStatus.server);
    await fails(
      connect({ timeout: 300 }).run(pxmlStatus.server),
      'NOT_SENT',
      /holds its one management connection/,
    );
    assert.equal((await printer.run(pxmlStatus.info)).options.RFID, true);
  });
});
