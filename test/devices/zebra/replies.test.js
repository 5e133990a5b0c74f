const assert = require('node:assert/strict');
const { readCondition, zebraCommand } = require('../../..');
const { errorStatus, frames, hostStatus, scriptedZebra } = require('../../support/scripted-zebra');
const { fails } = require('../../support/waiting');

const { status, info, counters, get, list } = zebraCommand;

/** It gives these replies a byte at a time, and ignores the questions that map to null. */
async function answering(replies, options) {
  const script = (line, _state, socket) => {
    const reply = replies[line];
    if (!reply) return reply;
    const trickle = (at) =>
      at < reply.length && socket.write(reply[at], 'latin1', () => setImmediate(trickle, at + 1));
    trickle(0);
    return null;
  };
  return (await scriptedZebra({ script, ...options })).client();
}

describe('replies captured from Zebra printers', () => {
  for (const [device, first, second, third, expected] of [
    [
      'a ZM400',
      '014,0,0,0420,000,0,0,0,000,0,0,0',
      '001,0,0,0,1,2,6,0,00000000,1,000',
      '1234,0',
      [true, false, [], [], 0],
    ],
    [
      'a paused GX420t',
      '030,0,1,0418,000,0,0,0,000,0,0,0',
      '128,0,0,0,0,2,6,0,00000000,1,000',
      '1234,0',
      [false, true, [], [], 0],
    ],
    [
      'a ZD421',
      '030,0,0,0612,000,0,0,0,000,0,0,0',
      '000,0,0,0,0,1,6,0,00000000,1,000',
      '0000,0',
      [true, false, [], [], 0],
    ],
    [
      'an empty ZT410',
      '030,1,1,1225,000,0,0,0,000,0,0,0',
      '001,0,0,1,1,2,6,0,00000000,1,000',
      '1234,0',
      [false, true, ['paperOut', 'ribbonOut'], [], 0],
    ],
    [
      'an open ZE500',
      '014,0,1,1225,009,0,0,0,000,1,0,0',
      '001,0,1,0,1,4,6,0,00000000,1,000',
      '1234,0',
      [false, true, ['headOpen'], ['configurationLost'], 9],
    ],
  ]) {
    it(`give the status of ${device}`, async () => {
      const { ready, paused, errors, warnings, queued } = await (
        await answering({ '~HS': frames(first, second, third) })
      ).run(status);
      assert.deepEqual([ready, paused, errors, warnings, queued], expected);
    });
  }

  for (const [bits, warned, errors, warnings] of [
    ['1 00000000 00010003', undefined, ['paperOut', 'ribbonOut'], []],
    ['1 00000000 00000004', undefined, ['headOpen'], []],
    [
      '1 00000001 00001008',
      '1 00000000 00000006',
      ['cutterFault', 'error 0x1000', 'error 0x100000000'],
      ['cleanHead', 'replaceHead'],
    ],
  ]) {
    it(`give the errors ${bits}`, async () => {
      const result = await (await answering({ '~HQES': errorStatus(bits, warned) })).run(status);
      assert.deepEqual([result.ready, result.errors, result.warnings], [false, errors, warnings]);
    });
  }

  for (const [reply, expected] of [
    ['ZM400-200dpi ,V53.17.24Z,8,10840KB', ['ZM400-200dpi', 'V53.17.24Z', 203, 10840, []]],
    ['GX420t-200dpi,V56.17.17Z,8,2104KB', ['GX420t-200dpi', 'V56.17.17Z', 203, 2104, []]],
    ['ZD421-300dpi,V93.21.38Z,12,8176KB', ['ZD421-300dpi', 'V93.21.38Z', 300, 8176, []]],
    [
      'ZD500R-300dpi,V74.20.23Z,12,4096KB,CUTTER DETECTED',
      ['ZD500R-300dpi', 'V74.20.23Z', 300, 4096, ['CUTTER DETECTED']],
    ],
  ]) {
    it(`give the identity ${reply}`, async () => {
      const client = await answering({
        '~HI': frames(reply),
        '~HQSN': '\x02\r\nSERIAL NUMBER \r\n  41A064\r\n\x03',
      });
      assert.deepEqual(Object.values(await client.run(info)), [...expected, '41A064']);
    });
  }

  it('give lengths and the uptime', async () => {
    const client = await answering({
      '! U1 getvar "odometer.total_print_length"': '"313247 INCHES, 795649 CENTIMETERS"',
      '! U1 getvar "device.uptime"': '"00 days 00 hours 41 mins 15 secs"',
    });
    assert.deepEqual(await client.run(counters), {
      labels: 500,
      mediaMarks: null,
      lengthCm: 795649,
      validTags: 10,
      voidTags: 1,
      uptimeSeconds: 2475,
    });
  });

  for (const [shape, reply] of [
    [
      'as captured',
      '\x02\r\n- DIR E:*.* \r\n* E:TEXT.ZPL   5  \r\n\r\n-  32346624 bytes free E: ONBOARD FLASH \r\n\x03',
    ],
    [
      'with a flag',
      '\x02\r\n- DIR E:*.* \r\n* E:TEXT.ZPL   5  P \r\n\r\n-  9 bytes free E: ONBOARD FLASH \r\n\x03',
    ],
    ['in fixed columns', '\x02\r\nDIR E: \r\n* TEXT    .ZPL       5     \r\n\r\n-0794292 bytes free\r\n\x03'],
  ]) {
    it(`give a listing ${shape}`, async () => {
      assert.deepEqual(await (await answering({ '^XA^HWE:*.*^XZ': reply })).run(list), [
        { name: 'E:TEXT.ZPL', size: 5 },
      ]);
    });
  }

  it('give a value with quotes and line ends in it', async () => {
    const value = 'a "b"\r\n"c';
    const client = (await scriptedZebra({ variables: { 'x.y': value } })).client();
    assert.deepEqual(await client.run(get, { name: 'x.y' }), { name: 'x.y', value });
  });
});

describe("a Zebra printer's password", () => {
  const whole = hostStatus({});
  const lines = whole.replace(/[\x02\x03]/g, '').trim();

  for (const [how, replies, action, input] of [
    ['in a status that trickles in', { '~HS': whole }, status],
    ['in a status that is cut off', { '~HS': whole.slice(0, -5) }, status],
    ['in a status without its first lines', { '~HS': frames('4711,0') }, status],
    ['in a status that cannot be read', { '~HS': whole.replace(',6,0,', ',6,x,') }, status],
    ['in a status that nobody asked for', { '~HQES': whole + errorStatus() }, status],
    ['in the variable that repeats the status', {}, get, { name: 'device.host_status' }],
  ]) {
    it(`reaches no result, error or trace ${how}`, async () => {
      const client = await answering(replies, { variables: { 'device.host_status': lines } });
      const said = [];
      client.wire.tap(({ event, bytes }) => event === 'received' && said.push(String(bytes)));
      said.push(
        await client.run(action, input).then(JSON.stringify, ({ message }) => message.replace(/:\d+/g, '')),
      );
      assert.doesNotMatch(said.join(''), /4711/);
      assert.match(said.join(''), /\*\*\*/);
    });
  }
});

describe("a Zebra printer's condition", () => {
  it('has its faults on their parts, its model and its count', async () => {
    const client = await answering(
      { '~HQSN': null },
      { paperOut: 1, paused: 1, errors: '1 00000000 00010009' },
    );
    const { state, alerts, alertDetails, model, lifeCount } = await readCondition(client);
    assert.deepEqual(
      [state, alerts, model, lifeCount],
      ['error', ['Paper Out', 'Cutter Fault'], 'ZD421-300dpi', 500],
    );
    assert.deepEqual(
      alertDetails.map(({ subunit }) => subunit.kind),
      ['inputTrays', 'finishers'],
    );
  });

  it('is offline, with what to look for, while it is silent', async () => {
    const client = (await scriptedZebra({ script: () => null })).client({ timeout: 100 });
    const { state, alerts } = await readCondition(client);
    assert.deepEqual([state, /fall silent during a fault/.test(alerts[0])], ['offline', true]);
    await fails(client.run(status), 'NOT_SENT', /another sender/);
  });
});
