// Bytes in the shapes that the makes' manuals give. No simulator takes part.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { ReaderClient } = require('../../..');
const { Framer } = require('../../../dist/src/devices/reader/framer');
const { interpret } = require('../../../dist/src/devices/reader/messages');
const { readFormat } = require('../../../dist/src/devices/reader/tables/format');
const { chunkSizes, split } = require('../../support/texts');

const NO_READ = { code: null, noRead: true };
const GTIN = '0104006381333931';

/** Results, or the kind of what is none. It must be the same byte by byte. */
function read(options, stream, sizes = [1]) {
  const format = readFormat(options);
  const [whole, inParts] = [[stream.length], sizes].map((cuts) => {
    const [framer, seen] = [new Framer(format), []];
    for (const chunk of split(Buffer.from(stream, 'latin1'), cuts))
      framer.read(chunk, (frame) => {
        const { kind, results = [kind] } = interpret(frame, format);
        if (kind !== 'stray' || seen.at(-1) !== 'stray') seen.push(...results);
      });
    return seen;
  });
  assert.deepEqual(inParts, whole);
  return whole;
}
const codes = (...list) => list.map((code) => ({ code }));

describe("a reader's frames", () => {
  for (const [name, options, stream, expected] of [
    ['lines with any end', {}, 'A\rB\nC\r\n\r\nNoRead\r\nD', [...codes('A', 'B', 'C'), NO_READ]],
    ['spaces, zeros and controls', {}, ' 007 \r\x1d01\x1d\x00\r', codes(' 007 ', '\x1d01\x1d\x00')],
    [
      'UTF-8, and other bytes',
      {},
      '\xc3\x9c\r\xdc\r',
      [{ code: 'Ü' }, { code: 'Ü', bytes: Buffer.of(0xdc) }],
    ],
    [
      'an identifier',
      {},
      `]d2${GTIN}21A\r]E0400638\r]d2\r`,
      [{ code: `${GTIN}21A`, symbology: ']d2' }, { code: '400638', symbology: ']E0' }, NO_READ],
    ],
    ['Cognex, whose codes may hold a line end', { preset: 'cognex' }, 'A\nB\r\nC\r\n', codes('A\nB', 'C')],
    [
      'Cognex with responses on',
      { preset: 'cognex' },
      '||[0]\r\n||[1]A\r\n||:::2[0]\r\n||[0]ON\r\n||[101]\r\n',
      ['reply', { code: 'A' }, 'reply', 'reply', 'refusal'],
    ],
    ['Cognex behind Telnet options', { preset: 'cognex' }, '\xff\xfb\x01\xff\xfd\x03A\r\n', codes('A')],
    [
      'Keyence',
      { preset: 'keyence' },
      'OK,LON\rA\rERROR\rER,LOFF,21\rER,LON,02\rOK,AB\rERROR::0%\r',
      ['reply', { code: 'A' }, NO_READ, 'reply', 'refusal', { code: 'OK,AB' }, NO_READ],
    ],
    ['Keyence that is set to CR LF', { preset: 'keyence' }, 'A\r\nB\r\n', codes('A', 'B')],
    [
      'Keyence between STX and ETX',
      { preset: 'keyence', start: 'STX', end: 'ETX' },
      '\x02OK,LON\x03\x02A\x03',
      ['reply', { code: 'A' }],
    ],
    [
      'Keyence in Multi 2 mode',
      { preset: 'keyence' },
      ']d1A,B,ERROR,]Q1C\r',
      [{ code: 'A,B', symbology: ']d1' }, NO_READ, { code: 'C', symbology: ']Q1' }],
    ],
    [
      'Keyence with fields on both sides',
      { preset: 'keyence', layout: '{type}:{code}:{level}:{grade}' },
      '2:]d2A:B;C:87:B\r2:A:87:-\r',
      [
        { code: 'A:B;C', symbology: ']d2', grade: 'B', fields: { type: '2', level: '87' } },
        { code: 'A', fields: { type: '2', level: '87' } },
      ],
    ],
    [
      'SICK',
      { preset: 'sick', heartbeatText: 'HeartBeat' },
      '\x02sAN mTCgateon 1\x03\x02A\r\nB\x03\r\n\x02HeartBeat\x03\x02NoRead\x03\x02\x03\x02sFA 5\x03',
      ['reply', { code: 'A\r\nB' }, 'heartbeat', NO_READ, NO_READ, 'refusal'],
    ],
    [
      'SICK whose results are lines',
      { preset: 'sick', start: 'none', end: 'CR LF' },
      '\x02sAN mTCgateon 1\x03A\r\n',
      codes('A'),
    ],
    [
      'Omron',
      { preset: 'omron' },
      `${GTIN}21A,B,${GTIN}21C,NOREAD\r\n`,
      [...codes(`${GTIN}21A,B`, `${GTIN}21C`), NO_READ],
    ],
    ['Hikrobot with empty regions', { preset: 'hikrobot' }, 'NoRead;A;B\r\n', [NO_READ, { code: 'A;B' }]],
    [
      'a no-read byte',
      { start: '\\x02', end: '<CR><LF>', noRead: '0x18' },
      '\x02\x18\r\n\x02A\r\n',
      [NO_READ, { code: 'A' }],
    ],
    [
      'a tab between codes',
      { separator: 'TAB', layout: '{code}:{grade}' },
      'A,1:3.5\tB:2:C\tNoRead\t\r',
      [{ code: 'A,1', grade: 3.5 }, { code: 'B:2', grade: 'C' }, NO_READ],
    ],
    [
      'a comma that was asked for',
      { separator: ',' },
      `A,B\r${GTIN}21A,B,${GTIN}21,\r`,
      codes('A', 'B', `${GTIN}21A,B`, `${GTIN}21,`),
    ],
    ['what is no grade', { layout: '{code}:{grade}' }, 'A:9\rA:XY\rA\r', codes('A:9', 'A:XY', 'A')],
    [
      'grades as verifiers spell them',
      { layout: '{code};{grade}' },
      'A;3,2/08/660\rA;B(2.8)\rA;f\r',
      [3.2, 2.8, 'F'].map((grade) => ({ code: 'A', grade })),
    ],
    ['a substitute for GS', { gs: '~' }, 'A~B~\r', codes('A\x1dB\x1d')],
    ['GS spelt out', { gs: '<GS>' }, 'A<GS>B\r', codes('A\x1dB')],
    ['GS as its codeword', { gs: '\\xe8' }, 'A\xe8B\r', codes('A\x1dB')],
    [
      'what is to be ignored',
      { ignore: 'Welcome | ACK,' },
      'Welcome to it\rACK,1\rACK\r',
      ['ignored', 'ignored', { code: 'ACK' }],
    ],
    ['bytes between frames', { start: 'STX', end: 'ETX' }, '234\x02A\x03', ['stray', { code: 'A' }]],
    [
      'GS1 in other spellings',
      { separator: ',' },
      `\x1d${GTIN}21A,B\r(01)04006381333931(21)A,B\rhttps://x/21/A,B\r`,
      codes(`\x1d${GTIN}21A,B`, '(01)04006381333931(21)A,B', 'https://x/21/A,B'),
    ],
    [
      'UTF-8 that holds the byte for GS',
      { gs: '\\xe8', ignore: 'none' },
      'none\xe8\x8d\xaf\r',
      codes('none药'),
    ],
    [
      'one symbol twice',
      { separator: 'TAB' },
      'A\tA\t]C0A\r',
      [{ code: 'A' }, { code: 'A', again: true }, { code: 'A', symbology: ']C0' }],
    ],
    ['a start that codes may hold', { start: '[', end: ']]' }, '[A[B]]', codes('A[B')],
  ])
    it(`are read: ${name}`, () => assert.deepEqual(read(options, stream), expected));

  it('give a no-read for a frame that lost its start or end, and for an overflow', () => {
    const [torn, next] = read({ preset: 'sick' }, '\x02123\x021234\x03');
    assert.deepEqual([torn.noRead, next], [true, { code: '1234' }]);
    assert.match(read({ preset: 'sick' }, '234\x03')[0].reason, /lacks its start/);
    assert.match(read({ separator: 'TAB' }, `${'A\t'.repeat(2000)}\r`)[0].reason, /more than 1000 codes/);
    assert.match(read({ preset: 'keyence' }, 'OVER\r')[0].reason, /overflowed/);
  });

  it("keep any GS1 serial whole, whatever the make's separator", () => {
    const serial = fc.string({
      unit: fc.constantFrom(...',:;,:;A1!"%&\'()*+-./<=>?_z'),
      minLength: 1,
      maxLength: 20,
    });
    const ends = { generic: '\n', cognex: '\r\n', keyence: '\r', omron: '\r\n', hikrobot: '\r\n' };
    fc.assert(
      fc.property(
        serial,
        fc.constantFrom(...Object.keys(ends)),
        fc.constantFrom('', `${GTIN}21`),
        chunkSizes,
        (tail, preset, head, sizes) => {
          const code = head + tail;
          assert.deepEqual(read({ preset }, code + ends[preset], sizes), [{ code }]);
          assert.deepEqual(read({ preset, layout: '{code}:{grade}' }, `${code}:B${ends[preset]}`, sizes), [
            { code, grade: 'B' },
          ]);
        },
      ),
      { numRuns: 10 * fc.readConfigureGlobal().numRuns },
    );
  });

  it('may not grow without end', () => {
    for (const stream of ['x'.repeat(70_000), `${'x'.repeat(70_000)}\r`])
      assert.throws(() => read({}, stream, [70_001]), /more than 64 KiB/);
  });

  for (const [options, problem] of [
    [{ layout: '{grade}' }, /must have \{code\}/],
    [{ layout: '{code}{grade}' }, /nothing between/],
    [{ layout: '{code}:{code}' }, /twice/],
    [{ layout: '{code},{grade}', separator: ',' }, /both codes and fields/],
    [{ noRead: 'NoRead<CR>' }, /noRead holds what ends a frame/],
    [{ start: '#', end: '#' }, /the same/],
    [{ ignore: 'No' }, /noRead would be ignored/],
    [{ preset: 'datalogic' }, /preset must be one of/],
    [{ listen: true, peer: 'camera' }, /peer must be an IP address/],
  ])
    it(`refuse the settings ${JSON.stringify(options)}`, () =>
      assert.throws(() => new ReaderClient({ host: '127.0.0.1', ...options }), {
        code: 'INVALID_INPUT',
        message: problem,
      }));
});
