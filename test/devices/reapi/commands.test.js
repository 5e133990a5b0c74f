const assert = require('node:assert/strict');
const { reapiCommand, reapiJob } = require('../../..');
const { entry, reapi, scriptedCoder, status } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const tags = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');
const MODE = tags({ PrintTrigger: 0, NoBufferMode: 2, NoBufferOffset: '50.0000', PrintRejectMode: 2 });
const CONTROL = tags({
  MaxBufferSize: 0,
  BufferUnderrun: 0,
  BufferFull: 900,
  Expiration: false,
  ExpireDelay: 60,
});
const NETWORK = tags({ Dhcp: true, IpAddress: '10.1.0.2', Subnetmask: '255.255.255.0', Gateway: '10.1.0.1' });
const ZONE = tags({ Region: 'Europe', Zoneinfo: 'Vienna' });
const TIME = tags({ Year: 2030, Month: 7, Day: 4, Hour: 14, Minute: 5, Second: 9 });
const levels = (name) =>
  `<${name} index="0"><Level>Low</Level></${name}>\n<${name} index="1"><Level>High</Level></${name}>`;
const LEVELS = [
  { index: '0', level: 'Low', high: false },
  { index: '1', level: 'High', high: true },
];
const counter = (value) =>
  `<Entry><Reference>${tags({ Job: 0, Group: 'Front', Object: 'serial', Content: 'counter_1', Property: 'Counter@value' })}</Reference>${value}</Entry>`;
const COUNTER = { group: 'Front', object: 'serial', content: 'counter_1', property: 'Counter@value' };
const JET = { sent: '<Job id="0"/><ReloadJob>False</ReloadJob>', result: { accepted: true } };

/** `sent` is the request's data, `reply` the reply's, and `result` a part of what the action gives. */
const CASES = {
  GETDEVICEINFO: {
    reply: `${tags({ Firmware: '3.98~1', SerialNumber: '0042-6', FPGAVersion: 'V3' })}<Capability><PrintHead><MaxNum>2</MaxNum><Kind>HP-TIJ</Kind></PrintHead></Capability><AddOn><Name>x</Name><Version>1</Version></AddOn>`,
    result: {
      family: 'HR',
      serialNumber: '0042-6',
      fpgaVersion: 'V3',
      addOns: [{ name: 'x', version: '1', description: null }],
    },
  },
  GETPRODUCTIONDATA: {
    reply:
      '<SerialNumber>07</SerialNumber><Printhead id="0"><SystemPrintCounter>7604</SystemPrintCounter></Printhead>',
    result: { serialNumber: '07', printheads: [{ id: '0', systemPrintCounter: 7604 }] },
  },
  GETNETWORKCONFIG: { reply: NETWORK, result: { dhcp: true, ipAddress: '10.1.0.2', gateway: '10.1.0.1' } },
  SETNETWORKCONFIG: {
    input: { dhcp: false, ipAddress: '10.1.0.9' },
    sent: tags({ Dhcp: 'False', IpAddress: '10.1.0.9', Subnetmask: '255.255.255.0', Gateway: '10.1.0.1' }),
    result: { dhcp: false },
  },
  TRIGGERGENERICEVENT: {
    input: { identifier: 'a', raw: '<b>' },
    sent: tags({ Identifier: 'a', Raw: '&lt;b&gt;' }),
    result: { raw: '<b>' },
  },
  LISTDIRECTORY: {
    sent: '<Directory value="jobs"/>',
    reply: '<Elements><Element type="file" value="a.job"/></Elements>',
    result: [{ name: 'a.job', type: 'file' }],
  },
  GETCARTRIDGES: {
    reply:
      '<CARTRIDGE><PRINTHEAD_ID>0</PRINTHEAD_ID><InkID>0549</InkID><GAUGE_ML unit="ml">5.300</GAUGE_ML>' +
      '<GAUGE_PERCENT>12.619</GAUGE_PERCENT><TEMP>-1</TEMP><Warning><Ink/></Warning><Error/></CARTRIDGE>',
    result: [
      {
        printheadId: '0',
        inkId: '0549',
        gaugeMl: 5.3,
        gaugePercent: 12.619,
        temperature: null,
        warnings: ['Ink'],
        errors: [],
      },
    ],
  },
  GETCARTRIDGEPARAMETER: {
    reply:
      '<Cartridge id="1"><InkWarningLevel unit="ml">10</InkWarningLevel><InkErrorLevel unit="ml">1</InkErrorLevel><InkErrorEvent>StopJob</InkErrorEvent ></Cartridge>',
    result: [{ id: '1', inkWarningLevel: 10, inkErrorLevel: 1, inkErrorEvent: 'StopJob' }],
  },
  SETCARTRIDGEPARAMETER: {
    input: { inkWarningLevel: '5', inkWarningEvent: 'none', inkErrorEvent: 'stopjob' },
    sent: '<InkWarningLevel unit="ml">5</InkWarningLevel><InkWarningEvent>None</InkWarningEvent><InkErrorEvent>StopJob</InkErrorEvent>',
    result: { inkWarningLevel: 5 },
  },
  STARTPURGE: {
    sent: `<Printhead id="-1">${tags({ DropPulses: 1200, Frequency: 2200 })}</Printhead>`,
    result: { completed: false },
  },
  GETLABELOBJECT: {
    input: COUNTER,
    sent: counter('<Value/>'),
    reply: counter('<Value>17</Value>'),
    result: [{ value: 17 }],
  },
  SETLABELOBJECT: {
    input: { ...COUNTER, value: 100 },
    sent: counter('<Value>100</Value>'),
    result: [{ value: 100 }],
  },
  GETNOPRINTBUFFERMODE: {
    sent: '<PrintTrigger>0</PrintTrigger>',
    reply: MODE,
    result: { noBufferModeName: 'waitDelay', noBufferOffset: 50, printRejectModeName: 'ignore' },
  },
  SETNOPRINTBUFFERMODE: {
    input: { noBufferMode: 'reject', printRejectMode: 0 },
    sent: tags({ PrintTrigger: 0, NoBufferMode: 0, NoBufferOffset: '50.0000', PrintRejectMode: 0 }),
    result: { printRejectModeName: 'stopJob' },
  },
  CONFIRMPRINTREJECT: { sent: '<Job id="0"/>', reply: '<Job id="0"/>', result: { confirmed: true } },
  GETCONTENTBUFFERCONTROL: {
    reply: CONTROL,
    result: { bufferFull: 900, expiration: false, expireDelay: 60 },
  },
  SETCONTENTBUFFERCONTROL: {
    input: { expiration: true },
    sent: `${tags({ BufferUnderrun: 0, BufferFull: 900, Expiration: true })}<ExpireDelay unit="s">60</ExpireDelay>`,
    result: { expiration: true },
  },
  SETDEVICEPROPERTY: {
    input: { shutter: 'open', pilotLaser: 'active' },
    sent: '<Laserunit LaserUnitId="0"><Shutter status="open"/><Pilotlaser status="active"/></Laserunit>',
    result: { shutter: 'open' },
  },
  STARTJET: JET,
  STOPJET: JET,
  GETIOCONFIGURATION: { reply: '<Filename>a.dio</Filename>', result: { filename: 'a.dio' } },
  SETIOCONFIGURATION: {
    input: { filename: 'b.dio' },
    sent: '<Filename>b.dio</Filename>',
    result: { filename: 'b.dio' },
  },
  GETPRODUCTSENSORLEVEL: { reply: levels('ProductSensor'), result: LEVELS },
  GETIOINPUTLEVEL: { reply: levels('DigitalInput'), result: LEVELS },
  GETIOOUTPUTLEVEL: { reply: levels('DigitalOutput'), result: LEVELS },
  SETIOOUTPUTLEVEL: {
    input: {
      outputs: [
        { index: 0, level: false },
        { index: 1, level: 'high' },
      ],
    },
    sent: levels('DigitalOutput').replace('\n', ''),
    result: LEVELS,
  },
  GETDATETIME: { reply: TIME, verdict: '', result: { time: '2030-07-04T14:05:09', month: 7 } },
  SETDATETIME: { input: { time: new Date('2030-07-04T12:05:09Z') }, sent: TIME, result: { hour: 14 } },
  GETTIMEZONE: { reply: ZONE, result: { region: 'Europe', zoneinfo: 'Vienna' } },
  SETTIMEZONE: {
    input: { region: 'Europe', zoneinfo: 'Vienna' },
    sent: `${ZONE}<SummerWinterTimeChangeover>True</SummerWinterTimeChangeover>`,
    replyName: 'GETZONEINFO',
    result: { zoneinfo: 'Vienna' },
  },
};

function assertPart(actual, part) {
  if (!Array.isArray(part)) return assert.deepEqual(actual, { ...actual, ...part });
  assert.equal(actual.length, part.length);
  part.forEach((item, at) => assertPart(actual[at], item));
}

function answerCases({ name, id, socket }) {
  if (!CASES[name]) return undefined;
  const { reply, replyName = name, verdict } = CASES[name];
  socket.write(reapi(replyName, id, reply, verdict));
  return null;
}

describe('REA-PI commands, on scripted bytes', () => {
  it('has a case for every command', () => {
    assert.deepEqual(
      [...Object.keys(CASES), 'LASERUNITINFO', 'raw'].sort(),
      Object.keys(reapiCommand).sort(),
    );
  });

  for (const [name, { input, sent = '', result }] of Object.entries(CASES)) {
    it(name, async () => {
      const coder = await scriptedCoder(answerCases);
      assertPart(await coder.client().run(reapiCommand[name], input), result);
      assert.deepEqual(
        coder.named(name).map(({ data }) => data),
        [sent],
      );
    });
  }

  it('LASERUNITINFO asks through a subscription', async () => {
    const coder = await scriptedCoder(({ name, data, reply, event }) => {
      if (name !== 'SUBSCRIBE' || !data.includes('LASERUNITINFO')) return undefined;
      reply('');
      event(
        'LASERUNITINFO',
        '<Laserunit id="0"><Power>30</Power><Shutter status="open"/><Error/><Error><Overtemp/></Error></Laserunit>',
      );
      return null;
    });
    assertPart(await coder.client().run(reapiCommand.LASERUNITINFO), [
      { power: 30, shutter: { status: 'open' }, errors: ['Overtemp'] },
    ]);
  });

  it("asks for a label's size behind an entry that finds nothing", async () => {
    const size = (group, value) =>
      `<Entry><Reference>${tags({ Job: 0, Group: group, Property: 'Size/Width@value' })}</Reference>${value}</Entry>`;
    const coder = await scriptedCoder(({ name }) =>
      name === 'GETLABELOBJECT' ? size('Front', '<Value>75.00</Value>') : undefined,
    );
    const input = { ofLabel: true, property: 'Size/Width@value' };
    assertPart(await coder.client().run(reapiCommand.GETLABELOBJECT, input), [{ group: 'Front', value: 75 }]);
    const nothing = tags({ Job: 0, Group: '.*', Object: 'none', Content: 'none' });
    assert.equal(
      coder.named('GETLABELOBJECT')[0].data,
      `<Entry><Reference>${nothing}</Reference><Value/></Entry>${size('.*', '<Value/>')}`,
    );
  });

  it('does not call a purge completed that ends with an error', async () => {
    const coder = await scriptedCoder(({ name, reply, event }) => {
      if (name !== 'STARTPURGE') return undefined;
      reply();
      return event('PURGECOMPLETED', '', status(300, 14)) ?? null;
    });
    await fails(
      coder.client().run(reapiCommand.STARTPURGE, { wait: true }),
      'DEVICE_REFUSED',
      /NO_CARTRIDGE/,
    );
  });

  it('asks for the laser again, though a listener has heard of it', async () => {
    let shutter = 'open';
    const coder = await scriptedCoder(({ name, data, reply, event }) => {
      if (name !== 'SUBSCRIBE' || !data.includes('LASERUNITINFO')) return undefined;
      reply();
      return event('LASERUNITINFO', `<Laserunit id="0"><Shutter status="${shutter}"/></Laserunit>`) ?? null;
    });
    const client = coder.client();
    await listen(client, { events: ['LASERUNITINFO'] }).payload('LASERUNITINFO');
    shutter = 'closed';
    assertPart(await client.run(reapiCommand.LASERUNITINFO), [{ shutter: { status: 'closed' } }]);
  });

  it('raw sends any other command, with its values as text', async () => {
    const coder = await scriptedCoder(({ name }) =>
      name === 'SETNTPCONFIG' ? '<Server>007</Server>' : undefined,
    );
    const input = { command: 'SETNTPCONFIG', data: { Server: { '@id': 1, Name: 'a<b' } } };
    assert.deepEqual((await coder.client().run(reapiCommand.raw, input)).data, { server: '007' });
    assert.equal(coder.named('SETNTPCONFIG')[0].data, '<Server id="1"><Name>a&lt;b</Name></Server>');
  });

  for (const [family, capability] of Object.entries({
    Laser: '<LaserUnit><MaxNum>1</MaxNum><Kind>CO2</Kind></LaserUnit>',
    DOD: '<Jet><MaxNum>512</MaxNum><Kind>DOD</Kind><Interfaces><Interface id="0"><MaxNum>256</MaxNum></Interface></Interfaces></Jet>',
    SC: '<Jet><MaxNum>48</MaxNum><Kind>CIJ</Kind></Jet>',
    GK: '<PrintHead><MaxNum>4</MaxNum><Kind>GK</Kind></PrintHead>',
    UP: '<PrintHead><MaxNum>4</MaxNum><Kind>UP</Kind></PrintHead>',
  })) {
    it(`knows the family ${family}, as does its simulator`, async () => {
      const scripted = await scriptedCoder(({ name }) =>
        name === 'GETDEVICEINFO' ? `<Capability>${capability}</Capability>` : undefined,
      );
      for (const client of [scripted.client(), (await simulatedCoder({ family })).coder])
        assert.equal((await client.run(reapiCommand.GETDEVICEINFO)).family, family);
    });
  }

  it('checks ranges and versions before sending', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['3.2'], label: entry('1', 'a', 'b', ['']) });
    const client = coder.client();
    for (const [name, input, reason] of [
      ['STARTPURGE', { dropPulses: 499 }, /dropPulses must be .* 500 to 6000/],
      ['STARTPURGE', { printheads: [0, 0] }, /each head once/],
      ['SETDATETIME', { time: '2030-02-30T10:00' }, /time must be/],
      ['SETTIMEZONE', { region: 'Europe', zoneinfo: 'Atlantis' }, /no time zone/],
      ['SETCARTRIDGEPARAMETER', { inkWarningLevel: 2, inkErrorLevel: 2 }, /must be above/],
      ['SETLABELOBJECT', { ...COUNTER, value: 'x' }, /whole number/],
      ['GETPRODUCTIONDATA', {}, /needs REA-PI 3\.5, but the device speaks 3\.2/],
      ['raw', { command: 'X', data: '<a>' }, /not well-formed/],
    ]) {
      await fails(client.run(reapiCommand[name], input), 'INVALID_INPUT', reason);
      assert.deepEqual(coder.named(name), []);
    }
  });

  it('explains a confirmation that nothing waits for', async () => {
    const coder = await scriptedCoder(({ name, reply }) =>
      name === 'CONFIRMPRINTREJECT' ? (reply('', status(102, 39, 'no')) ?? null) : undefined,
    );
    await fails(coder.client().run(reapiCommand.CONFIRMPRINTREJECT), 'DEVICE_REFUSED', /No rejected print/);
  });
});

describe('REA-PI commands, on the simulator', () => {
  const FAMILY = { SETDEVICEPROPERTY: 'Laser', LASERUNITINFO: 'Laser', STARTJET: 'SC', STOPJET: 'SC' };
  for (const [name, action] of Object.entries(reapiCommand).filter(
    ([name]) => name !== 'CONFIRMPRINTREJECT',
  )) {
    it(`${name} runs with its example`, async () => {
      const { simulator, coder } = await simulatedCoder({ family: FAMILY[name] });
      simulator.engine.load('demojob_1ph.job');
      assert.notEqual(await coder.run(action, action.example), undefined);
    });
  }

  async function starved(mode) {
    const line = await simulatedCoder();
    const events = listen(line.coder);
    await line.coder.run(reapiJob.change, { filename: 'serial_buffer.job' });
    await line.coder.run(reapiCommand.SETNOPRINTBUFFERMODE, { noBufferOffset: 1, ...mode });
    line.simulator.trigger();
    return { ...line, events };
  }

  for (const noBufferMode of [0, 2, 3, 4]) {
    it(`rejects a product without content in mode ${noBufferMode}, and stops`, async () => {
      const { simulator, events } = await starved({ noBufferMode, printRejectMode: 'stopJob' });
      assert.equal((await events.payload('PRINTREJECTED')).noBufferMode, noBufferMode);
      assert.equal(events.topics().includes('MISSINGCONTENT'), noBufferMode !== 0);
      assert.equal(simulator.state.running, false);
    });
  }

  it('waits for content without end in mode 1', async () => {
    const { coder, events, simulator } = await starved({ noBufferMode: 'waitInfinite' });
    await events.payload('MISSINGCONTENT');
    await coder.run(reapiCommand.SETLABELOBJECT, { entries: { serialno: 'late' } });
    assert.equal(simulator.printed[0].objects['1/serialno'], 'late');
  });

  it('takes no content until a reject is confirmed', async () => {
    const { coder, events } = await starved({
      noBufferMode: 'reject',
      printRejectMode: 'waitForConfirmation',
    });
    await fails(coder.run(reapiCommand.SETLABELOBJECT, { entries: { batch: 'x' } }), 'DEVICE_REFUSED');
    await coder.run(reapiCommand.CONFIRMPRINTREJECT);
    await events.payload('PRINTREJECTCONFIRMED');
  });

  it('runs its ink down to a warning, and then to an error that stops the job', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder);
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    simulator.setInk({ level: 10.5, usage: 1e6 });
    simulator.trigger(20);
    assertPart((await events.payload('GETCARTRIDGES', 1))[0], { warnings: ['Ink'], errors: [] });
    assertPart((await events.payload('GETCARTRIDGES', 2))[0], { errors: ['Ink'] });
    assert.deepEqual([simulator.printCount, simulator.state.running], [10, false]);
  });
});
