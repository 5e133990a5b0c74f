// Seeded and quick here; `RUNS=20000 SEED=7 npm run fuzz` goes on for longer.
const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const fc = require('fast-check');
const markline = require('../..');
const { DeviceReader } = require('../../dist/src/devices/epos/session/device-reader');
const { HttpReader } = require('../../dist/src/devices/epos/session/http-reader');
const { PxmlReader } = require('../../dist/src/devices/pxml/messages');
const { Framer } = require('../../dist/src/devices/reader/framer');
const { interpret } = require('../../dist/src/devices/reader/messages');
const { readFormat } = require('../../dist/src/devices/reader/tables/format');
const { ReapiReader } = require('../../dist/src/devices/reapi/messages');
const zebra = require('../../dist/src/devices/zebra/questions');
const { openPool, openStation } = require('../support/codes');
const { closeOwned, owned } = require('../support/hooks');
const { faultyProxy } = require('../support/proxy');
const { pxml, reapi } = require('../support/scripted');
const { scan } = require('../support/scripted-till');
const { directory, errorStatus, frames, hostStatus } = require('../support/scripted-zebra');
const {
  simulatedCoder,
  simulatedOffice,
  simulatedPrinter,
  simulatedTill,
  simulatedZebra,
} = require('../support/simulated');
const { chunkSizes, split } = require('../support/texts');

const { readCondition, writeSubunitsXml, MarklineError } = markline;
const PROGRAMMING_ERROR =
  /Cannot (read|convert|destructure)|is not (a function|iterable)|Invalid (time|array|string)|call stack/;
const TOKENS = [
  '<',
  '>',
  '</',
  '/>',
  '"',
  '&',
  '&#0;',
  '&#x110000;',
  '<!--',
  '<![CDATA[',
  '<?xml',
  '</pxml>',
  '\0',
  '\n\n',
  '\r\n',
  'Content-Length: 7',
  '<__proto__>',
  ' __proto__="1"',
  '<constructor/>',
  '\xff',
];
const edits = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.oneof(fc.constantFrom(...TOKENS), fc.string({ unit: 'binary', maxLength: 4 })),
  ),
  { maxLength: 6 },
);

function splice(text, changes) {
  return changes.reduce((changed, [place, length, token]) => {
    const at = place % (changed.length + 1);
    return changed.slice(0, at) + token + changed.slice(at + length);
  }, text);
}

/** Stray bytes are told as they come, so how they are cut depends on the chunks. */
function codeReader(options) {
  const format = readFormat(options);
  const framer = new Framer(format);
  return {
    read: (chunk, deliver) =>
      framer.read(chunk, (frame) => frame.kind === 'stray' || deliver(interpret(frame, format))),
  };
}

describe('fuzzing the framers', () => {
  const body = '<s:Envelope><s:Body><response success="true" code=""/></s:Body></s:Envelope>';
  for (const [name, create, stream] of [
    ['PXML', () => new PxmlReader(), pxml('<status><display row="1" text="Ü"/></status>', 1).repeat(3)],
    ['REA-PI', () => new ReapiReader(), `\x02REA-PI\x03\n${reapi('PRINTEND', '', '<TS>1</TS>').repeat(3)}`],
    ['ePOS-Device', () => new DeviceReader(() => true), `${scan('4711', 1)}\0`.repeat(3)],
    ...[
      ['cognex', '||[0]\r\n||[1]]d2A~1:3.5\r\n'],
      ['keyence', 'OK,LON\r\n]d2A:B,ERROR\r'],
      ['sick', '\x02sAN mTCgateon 1\x03\x02A:B\x03\x02'],
      ['hikrobot', 'NoRead;010400638133393121;:A\n'],
    ].map(([preset, bytes]) => [
      `A ${preset} reader`,
      () => codeReader({ preset, layout: '{code}:{grade}', gs: '~' }),
      bytes.repeat(3),
    ]),
    [
      'ePOS-Print',
      () => new HttpReader(),
      `HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
    ],
  ]) {
    it(`${name} reads a damaged stream alike for any split, or says why it cannot`, () => {
      const read = (chunks) => {
        const [reader, messages] = [create(), []];
        try {
          for (const chunk of chunks) reader.read(chunk, (message) => messages.push(message));
        } catch (error) {
          assert.equal(error.constructor, Error, error.stack);
        }
        for (const { reason = '' } of messages) assert.doesNotMatch(reason, PROGRAMMING_ERROR);
        return messages;
      };
      fc.assert(
        fc.property(edits, chunkSizes, (changes, sizes) => {
          const bytes = Buffer.from(splice(stream, changes));
          assert.deepEqual(read(split(bytes, sizes)), read([bytes]));
        }),
        { numRuns: 10 * fc.readConfigureGlobal().numRuns },
      );
      assert.deepEqual(Object.keys(Object.prototype), []);
    });
  }
});

describe("fuzzing a Zebra printer's replies", () => {
  const marks = fc.array(
    fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('\x02', '\x03', '"', ',', '\r\n', '9'.repeat(30), '')),
    { maxLength: 3 },
  );

  for (const [question, reply] of [
    [zebra.STATUS, hostStatus({ queued: 2 })],
    [zebra.TROUBLES, errorStatus()],
    [zebra.IDENTITY, frames('ZD421-300dpi,V93.21.38Z,12,8176KB')],
    [zebra.LABEL_COUNT, '"7336"'],
    [zebra.UPTIME, '"00 days 00 hours 41 mins 15 secs"'],
    [zebra.variable('a.b'), '"x""?"'],
    [zebra.listing('E'), directory('E:A.ZPL', 'E:B.GRF')],
    [zebra.storedFormat('E:A.ZPL'), `^XA^FDx^XZ${directory()}`],
  ]) {
    it(`a damaged answer to ${JSON.stringify(question.text)} is read, waited out or refused`, () => {
      assert.notEqual(question.read(reply), undefined);
      const property = fc.property(edits, marks, (changes, more) => {
        try {
          const answer = question.read(splice(reply, [...changes.slice(0, 1), ...more]));
          JSON.stringify(answer, (key, value) => (assert.ok(!Number.isNaN(value), key), value));
        } catch (error) {
          assert.equal(error.name, 'ConnectionLost', error.stack);
        }
      });
      fc.assert(property, { numRuns: 10 * fc.readConfigureGlobal().numRuns });
    });
  }
});

/** Spoils values and removes elements, but keeps the length and the request's id, so that decoders get to see it. */
function spoil(text, changes) {
  // A Zebra printer's replies have no markup.
  if (/^[\x02"]/.test(text) && !text.includes('<'))
    return splice(
      text,
      changes.map(([place, filler]) => [place, 1, filler]),
    );
  return changes.reduce((changed, [place, filler]) => {
    const parts = [
      ...changed.matchAll(
        /(?<=>)[^<>\0\r\n]+(?=<\/)|(?<=(?<!requestID| id)=")[^"]+|<(\w+)>[^<]*<\/\1>|<\w+ [^<>]*\/>| (?!requestID|id=)\w+="[^"]*"/g,
      ),
    ];
    const { 0: part, index } = parts[place % parts.length] ?? { 0: '', index: 0 };
    return (
      changed.slice(0, index) +
      ''.padEnd(part.length, /^[< ]/.test(part) ? ' ' : filler) +
      changed.slice(index + part.length)
    );
  }, text);
}

describe('fuzzing the decoders', () => {
  const calls = (...families) =>
    families.flatMap((family) =>
      Object.entries(markline[family]).map(([name, action]) => [
        name,
        (client) => client.run(action, { ...action.example, jobTimeout: 1000 }),
      ]),
    );
  const condition = ['condition', async (client) => writeSubunitsXml((await readCondition(client)).subunits)];
  const label = [
    'label',
    (client) =>
      client.run(markline.pxmlPrint.print, { data: '^XA^RFW,H^FD0102^FS^BC^FD47^FS^XZ', jobTimeout: 200 }),
  ];
  const spoilings = fc.array(fc.tuple(fc.nat(), fc.constantFrom('9', '0', '-', 'x', ' ', '.', '1e9', '=')), {
    minLength: 1,
    maxLength: 3,
  });

  for (const [name, start, list, prepare] of [
    ['PXML', simulatedPrinter, [...calls('pxmlStatus', 'pxmlStorage', 'pxmlSettings'), label, label, label]],
    [
      'REA-PI',
      simulatedCoder,
      calls('reapiJob', 'reapiLabelContent', 'reapiCommand'),
      ({ engine }) => engine.load('demojob_1ph.job'),
    ],
    [
      'REA-PI for a laser',
      () => simulatedCoder({ family: 'Laser' }),
      calls('reapiCommand').filter(([action]) => /INFO/.test(action)),
    ],
    [
      'Zebra',
      simulatedZebra,
      calls('zebraPrint', 'zebraPrint', 'zebraCommand').filter(([action]) => action !== 'preview'),
    ],
    ['ePOS', simulatedTill, calls('eposPrint', 'eposDisplay', 'eposDevice')],
  ]) {
    it(`${name} gives a result or a coded error for any spoilt reply and event`, async function () {
      this.timeout(this.timeout() * 4);
      const trial = async ([, call], changes) => {
        const { simulator, connect } = await start();
        prepare?.(simulator);
        const proxy = await faultyProxy(simulator.port);
        const client = connect({ port: proxy.port, timeout: 100, heartbeat: 0 });
        const said = [];
        client.on('state', (_, reason) => said.push(reason)).on('warning', (text) => said.push(text));
        await new Promise((resolve) =>
          client.subscribe({}, ({ topic }) => topic === 'connection' && resolve()),
        );
        proxy.meddle = (chunk, link) =>
          !link.toDevice && [link.forward(Buffer.from(spoil(chunk.toString('latin1'), changes), 'latin1'))];
        await call(client).catch((error) => {
          assert.ok(error instanceof MarklineError, error.stack);
          said.push(error.message);
        });
        assert.doesNotMatch(said.join('\n'), PROGRAMMING_ERROR);
      };
      const trials = fc.array(fc.tuple(fc.constantFrom(...list, condition, condition), spoilings), {
        minLength: 10,
        maxLength: 10,
      });
      const property = fc.asyncProperty(trials, async (batch) => {
        const outcomes = await Promise.allSettled(batch.map((one) => trial(...one)));
        await closeOwned();
        for (const { reason } of outcomes) assert.ifError(reason);
      });
      await fc.assert(property, { numRuns: fc.readConfigureGlobal().numRuns / 10, endOnFailure: true });
    });
  }

  it('a code reader takes any settings or refuses them, and a station gives a verdict on any bytes', async () => {
    const ledger = openPool();
    const { verifier } = openStation(ledger, { minGrade: 'C' });
    const parts = fc.constantFrom(
      ...TOKENS,
      '{code}',
      '{grade}',
      ':',
      ',',
      'STX',
      '<CR>',
      '\\x',
      ']d2',
      '(01)',
      '\x02',
      '\r',
    );
    const text = (maxLength) =>
      fc
        .array(fc.oneof(parts, fc.string({ unit: 'binary', maxLength: 3 })), { maxLength })
        .map((list) => list.join(''));
    const names = ['start', 'end', 'noRead', 'separator', 'gs', 'ignore'];
    const settings = fc.record(
      {
        ...Object.fromEntries(names.map((name) => [name, text(1)])),
        layout: text(2).map((rest) => `{code}${rest}`),
      },
      { requiredKeys: [] },
    );
    let judged = 0;
    const property = fc.asyncProperty(settings, fc.array(text(6)), async (options, frames) => {
      let format;
      try {
        format = readFormat(options);
      } catch (error) {
        return assert.equal(error.code, 'INVALID_INPUT', error.stack);
      }
      const results = [];
      const stream = frames.map((frame) => format.start + frame + (format.end || '\n')).join('');
      codeReader(options).read(Buffer.from(stream, 'latin1'), (message) =>
        results.push(...(message.results ?? [])),
      );
      for (const { verdict } of await Promise.all(results.map((result) => verifier.verify(result))))
        assert.match(verdict, /^(foreign|noRead)$/);
      judged += results.length;
    });
    await fc.assert(property);
    assert.ok(judged > 0);
    assert.equal((await ledger.report()).reads, judged);
  });

  it('SNMP gives a report whatever byte of a datagram is wrong', async () => {
    const { simulator, connect } = await simulatedOffice();
    const relay = dgram.createSocket('udp4');
    await once(relay.bind(0, '127.0.0.1'), 'listening');
    owned({ close: () => relay.close() });
    let client, damage;
    relay.on('message', (bytes, { port }) => {
      if (port !== simulator.port) client = port;
      else if (damage.nth-- === 0)
        for (const [place, value] of damage.bytes) bytes[place % bytes.length] = value;
      relay.send(bytes, port === simulator.port ? client : simulator.port, '127.0.0.1');
    });
    const bytes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(fc.nat(20), bytes, async (nth, changes) => {
        damage = { nth, bytes: changes };
        const office = connect({ port: relay.address().port, timeout: 150 });
        const report = await readCondition(office).finally(() => office.close());
        assert.doesNotMatch(report.alerts.join(), PROGRAMMING_ERROR);
        assert.match(writeSubunitsXml(report.subunits), /<Subunits/);
      }),
      { numRuns: fc.readConfigureGlobal().numRuns / 2 },
    );
  });

  it('Subunits XML is read, or refused as invalid input', async () => {
    const xml = writeSubunitsXml((await readCondition((await simulatedOffice()).office)).subunits);
    fc.assert(
      fc.property(edits, spoilings, (cuts, changes) => {
        try {
          markline.readSubunitsXml(splice(spoil(xml, changes), cuts.slice(0, 1)));
        } catch (error) {
          assert.equal(error.code, 'INVALID_INPUT', error.stack);
        }
      }),
    );
  });
});
