const assert = require('node:assert/strict');
const { reapiJob, reapiLabelContent } = require('../../..');
const { REAPI_EVENTS } = require('../../../dist/src/devices/reapi/tables/events');
const { entry, scriptedCoder, status } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { listen, warningsOf } = require('../../support/waiting');

const JOB = '<Job>0</Job>';
const PRINT = `${JOB}<Group>1</Group><PrintTrigger>0</PrintTrigger><IsTriggerGroup>true</IsTriggerGroup><TS>1469089417664432458</TS>`;
const TIMED = `${PRINT}<Duration unit="ms">36.966</Duration>`;
const NO_BUFFER = `${PRINT}${status(102, 32, 'm')}<NoBufferMode>2</NoBufferMode><NoBufferOffset>50.0000</NoBufferOffset><PrintRejectMode>2</PrintRejectMode>`;

const job = { job: '0' };
const print = {
  ...job,
  group: '1',
  printTrigger: '0',
  isTriggerGroup: true,
  ts: '1469089417664432458',
  time: '2016-07-21T08:23:37.664Z',
};
const timed = { ...print, durationMs: 36.966 };
const cause = (domain, domainName, code, name) => ({
  domain,
  code,
  name,
  domainName: `DOMAIN_${domainName}`,
  message: 'm',
});
const noBuffer = {
  ...print,
  status: cause(102, 'ENGINE_PRINTCONTROL', 32, 'CODE_GROUP_NO_IMAGEBUFFER'),
  noBufferMode: 2,
  noBufferOffset: 50,
  printRejectMode: 2,
};

const EVENTS = {
  JOBSET: [`${JOB}<Filename>b.job</Filename>`, { ...job, filename: 'b.job' }],
  JOBSTARTED: [JOB, job],
  JOBSTOPPED: [JOB, job],
  PRINTTRIGGER: [PRINT, print],
  PRINTSTART: [PRINT, print],
  PRINTEND: [TIMED, timed],
  PRINTABORTED: [TIMED, timed],
  IMAGESTART: [PRINT, print],
  IMAGEEND: [TIMED, timed],
  PRINTSPEEDERROR: [
    JOB + status(102, 70, 'm'),
    { ...job, status: cause(102, 'ENGINE_PRINTCONTROL', 70, 'CODE_SPEEDSENSORPULSELOST') },
  ],
  GETPRINTSTATUS: [
    JOB,
    { ...job, status: cause(300, 'HEAD', 12, 'CODE_VERRIEGELUNG_OPEN') },
    status(300, 12, 'm'),
  ],
  MISSINGCONTENT: [NO_BUFFER, noBuffer],
  PRINTREJECTED: [NO_BUFFER, noBuffer],
  PRINTREJECTCONFIRMED: [JOB, job],
  READYFORNEXTCONTENT: [PRINT, print],
  INVALIDCONTENT: [
    `${JOB}<Group>1</Group>${status(104, 62, 'm')}`,
    { ...job, group: '1', status: cause(104, 'ENGINE_RENDERER', 62, 'CODE_CREATE_BARCODE_FAILED') },
  ],
  LABELPROPERTYCHANGED: [
    entry('1', 'article', 'text_1', ['0803']),
    {
      entries: [{ group: '1', object: 'article', content: 'text_1', contentType: 'Variable', value: '0803' }],
    },
  ],
  LABELEVENT: [`${JOB}<LabelEvent>3522</LabelEvent>`, { ...job, labelEvent: '3522' }],
  BUFFERUNDERRUN: [`${JOB}<Group>1</Group>`, { ...job, group: '1' }],
  BUFFERFULL: [`${JOB}<Group>1</Group>`, { ...job, group: '1' }],
  PURGECOMPLETED: ['<Status>completed</Status>', { status: 'completed' }],
  GETCARTRIDGES: [
    `<CARTRIDGE><PRINTHEAD_ID>0</PRINTHEAD_ID><NAME>Black</NAME><InkID>054950100</InkID><MaxLevel unit="ml">42.000</MaxLevel>
      <GAUGE_ML unit="ml">5.300</GAUGE_ML><GAUGE_PERCENT>12.619</GAUGE_PERCENT><LABELSPRINTABLE>9093</LABELSPRINTABLE>
      <InkUsagePerPrint unit="nl">582.840</InkUsagePerPrint><INKUSAGEPERPRINT>583</INKUSAGEPERPRINT><BULK>False</BULK><TEMP>-1</TEMP>
      <DEFECTNOZZELS>1</DEFECTNOZZELS><State><Spitting/></State><Warning><Ink/></Warning><Error/></CARTRIDGE>`,
    [
      {
        ...{
          printheadId: '0',
          name: 'Black',
          inkId: '054950100',
          maxLevel: 42,
          gaugeMl: 5.3,
          gaugePercent: 12.619,
        },
        ...{
          labelsPrintable: 9093,
          inkUsagePerPrint: 582.84,
          bulk: false,
          temperature: null,
          defectNozzles: 1,
        },
        ...{ states: ['Spitting'], warnings: ['Ink'], errors: [] },
      },
    ],
    undefined,
    '47',
  ],
  LASERUNITINFO: [
    `<Laserunit id="0"><SerialNumber>0110</SerialNumber><Power>30</Power><Shutter status="open"/>
      <PilotLaser status="inactive" io="False"/><Warning/><Error/><Error><Overtemp/></Error></Laserunit>`,
    {
      laserUnits: [
        {
          id: '0',
          serialNumber: '0110',
          power: 30,
          shutter: { status: 'open' },
          pilotLaser: { status: 'inactive', io: false },
          warnings: [],
          errors: ['Overtemp'],
        },
      ],
    },
  ],
  IOCONFIGURATIONSET: [`${JOB}<Filename>a.dio</Filename>`, { ...job, filename: 'a.dio' }],
  GENERICEVENT: ['<Identifier>Mine</Identifier><Raw> 007 </Raw>', { identifier: 'Mine', raw: ' 007 ' }],
  INSTALLATIONACTIVITY: [
    '<ShaftEncoder id="0"><Speed>12.5</Speed></ShaftEncoder>',
    { shaftEncoder: { id: '0', speed: '12.5' } },
  ],
};

describe('REA-PI events, on scripted bytes', () => {
  it('has a case for every declared event', () => {
    assert.deepEqual(
      Object.keys(REAPI_EVENTS).filter((name) => !EVENTS[name]),
      [],
    );
  });

  for (const [name, [data, payload, verdict, id]] of Object.entries(EVENTS)) {
    it(name, async () => {
      const coder = await scriptedCoder();
      const events = listen(coder.client());
      await events.connected();
      events.items.length = 0;
      coder.send(name, data, verdict, id);
      assert.deepEqual(await events.payload(name), payload);
    });
  }

  it("subscribes with each event's own arguments, once per group", async () => {
    const coder = await scriptedCoder(undefined, {
      label: entry('Front', 'a', 'b', ['']) + entry('Top', 'a', 'b', ['']),
    });
    const events = ['INVALIDCONTENT', 'BUFFERUNDERUN', 'LABELEVENT', 'GENERICEVENT', 'PRINTSTATUS'];
    await listen(coder.client(), { events, identifiers: ['Mine'] }).connected();
    const argument = (name, value) => `<EVENT_ARGS name="${name}">${value}</EVENT_ARGS>`;
    assert.deepEqual(
      coder
        .named('SUBSCRIBE')
        .map(({ data }) => data)
        .slice(3),
      [
        ...['Front', 'Top'].map(
          (group) => `<EVENT>INVALIDCONTENT</EVENT>${argument('JobID', 0)}${argument('GroupName', group)}`,
        ),
        ...['Front', 'Top'].map(
          (group) => `<EVENT>BUFFERUNDERRUN</EVENT>${argument(0, 0)}${argument(1, group)}`,
        ),
        `<EVENT>LABELEVENT</EVENT>${argument('JobID', 0)}${argument('LabelEvents', '3500-3627')}`,
        `<EVENT>GENERICEVENT</EVENT>${argument('Identifier', 'Mine')}<Identifier>Mine</Identifier>`,
      ],
    );
  });

  it('subscribes once for two listeners, and unsubscribes after the last', async () => {
    const coder = await scriptedCoder(undefined, { running: true });
    const client = coder.client();
    const [first, second] = [1, 2].map(() => listen(client, { events: ['PRINTEND'] }));
    await second.connected();
    const traffic = async () => {
      await client.run(reapiJob.state);
      return coder.commands.items.filter(({ data }) => data.includes('PRINTEND')).map(({ name }) => name);
    };
    first.stop();
    assert.deepEqual(await traffic(), ['SUBSCRIBE']);
    second.stop();
    assert.deepEqual(await traffic(), ['SUBSCRIBE', 'UNSUBSCRIBE']);
  });

  it('makes a subscription again that a job change may have overtaken', async () => {
    let overtaken = false;
    const coder = await scriptedCoder(({ data, event }) => {
      if (overtaken || !data.includes('PRINTEND')) return;
      overtaken = true;
      event('JOBSET', `${JOB}<Filename>other.job</Filename>`);
    });
    await listen(coder.client(), { events: ['PRINTEND'] }).connected();
    const traffic = coder.commands.items
      .filter(({ data }) => data.includes('PRINTEND'))
      .map(({ name }) => name);
    assert.deepEqual(traffic, ['SUBSCRIBE', 'UNSUBSCRIBE', 'SUBSCRIBE']);
  });
});

describe('REA-PI events, on the simulator', () => {
  it('loses no first event after a load', async () => {
    const { simulator, coder } = await simulatedCoder();
    const events = listen(coder, { events: ['PRINTEND', 'READYFORNEXTCONTENT'] });
    for (const [index, filename] of ['demojob_1ph.job', 'demojob_2ph.job', 'demojob_2ph.job'].entries()) {
      await coder.run(reapiJob.change, { filename });
      simulator.trigger();
      await events.payload('PRINTEND', index + 1);
    }
    const ready = events.items
      .filter(({ topic }) => topic === 'READYFORNEXTCONTENT')
      .map(({ payload }) => payload.group);
    assert.deepEqual(ready, ['1', '1', ...Array(4).fill(['Front', 'Top']).flat()]);
  });

  it('follows a job change by another client, and a reconnect', async () => {
    const { simulator, coder, connect } = await simulatedCoder();
    const events = listen(coder, { events: ['JOBSET', 'INVALIDCONTENT', 'PRINTEND'] });
    await events.connected();
    const other = connect();
    await other.run(reapiJob.change, { filename: 'demojob_2ph.job' });
    assert.deepEqual(await coder.run(reapiJob.state), { filename: 'demojob_2ph.job', running: true });
    simulator.trigger();
    await events.payload('PRINTEND');
    simulator.dropConnections();
    await events.connected(2);
    await coder.run(reapiLabelContent.set, { entries: { ean: 'no digits' } });
    assert.equal((await events.payload('INVALIDCONTENT')).group, 'Top');
  });

  it('tells a later listener the job, and gives each its own payload', async () => {
    const { simulator, coder } = await simulatedCoder();
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    const listeners = [1, 2].map(() =>
      listen(coder, { events: ['JOBSET', 'JOBSTARTED', 'JOBSTOPPED', 'PRINTEND'] }),
    );
    await listeners[1].connected();
    simulator.trigger();
    const [first, second] = await Promise.all(listeners.map((events) => events.payload('PRINTEND')));
    assert.deepEqual(listeners[0].topics(), ['JOBSET', 'JOBSTARTED', 'PRINTEND']);
    assert.deepEqual(first, second);
    assert.notEqual(first, second);
  });

  it('warns of an event that the device lacks only when it was asked for by name', async () => {
    const { coder } = await simulatedCoder({ version: '3.3' });
    const warnings = warningsOf(coder);
    listen(coder);
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    assert.deepEqual(warnings.items, []);
    await listen(coder, { events: ['PRINTEDN'] }).connected();
    assert.match(warnings.items.join(), /no PRINTEDN events will arrive/);
  });
});
