const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Unreadable } = require('../../dist/src/link/protocol');
const { PxmlReader } = require('../../dist/src/devices/pxml/messages');
const { ReapiReader } = require('../../dist/src/devices/reapi/messages');
const { pxml, reapi } = require('../support/scripted');
const { chunkSizes, split } = require('../support/texts');

const TEXTS = ['Ü中😀', 'plain', '中'.repeat(300)];
const GREETING = '\x02REA-PI;REA-PLC\x03\n';

function readAll(reader, chunks) {
  const messages = [];
  for (const chunk of chunks) reader.read(Buffer.from(chunk), (message) => messages.push(message));
  return messages;
}

describe('PXML framing', () => {
  const display = (text) => pxml(`<status><display row="1" text="${text}"/></status>`);
  const texts = (messages) =>
    messages.map(({ body, reason }) => reason ?? body.child('display').attribute('text'));

  it('gives the same messages for any split, and skips what stands between them', () => {
    const stream = Buffer.from(`ate="idle"/></status></pxml>${TEXTS.map(display).join('\0\r\n.')}`);
    const property = fc.property(chunkSizes, (sizes) => {
      assert.deepEqual(texts(readAll(new PxmlReader(), split(stream, sizes))), TEXTS);
    });
    fc.assert(property, { examples: [[[1]]] });
  });

  it('reports a message that was cut off, and reads the next', () => {
    const stream = [display('a'), display('b').slice(0, 60), display('c')];
    assert.deepEqual(texts(readAll(new PxmlReader(), stream)), ['a', 'it was cut off', 'c']);
  });

  it('refuses a message beyond 32 MiB', () => {
    const reader = new PxmlReader();
    const megabyte = Buffer.alloc(1024 * 1024, 'a');
    readAll(reader, Array(32).fill(megabyte));
    assert.throws(() => readAll(reader, ['a']), /larger than 32 MiB/);
  });
});

describe('REA-PI framing', () => {
  const event = (text) => reapi('X', '', `<Raw>${text}</Raw>`);
  const texts = (messages) => messages.slice(1).map(({ data }) => data.textOf('Raw'));

  it('gives the same messages for any split', () => {
    const stream = Buffer.from(GREETING + TEXTS.map(event).join(''));
    const property = fc.property(chunkSizes, (sizes) => {
      assert.deepEqual(texts(readAll(new ReapiReader(), split(stream, sizes))), TEXTS);
    });
    fc.assert(property, { examples: [[[1]]] });
  });

  it('accepts any spacing, case and line end in the header', () => {
    const variants = [
      event('a').replace(': ', ':'),
      `\r\n${event('b').replace('Content-Length', 'content-length').replace('\n\n', '\r\n\r\n')}`,
    ];
    assert.deepEqual(texts(readAll(new ReapiReader(), [GREETING, ...variants])), ['a', 'b']);
  });

  for (const [bytes, reason] of [
    ['Content-Length: 33554433\n\n', /larger than 32 MiB/],
    ['Content-Length: -1\n\n', /header was due/],
    ['garbage\n', /header was due/],
    ['x'.repeat(2000), /no Content-Length header/],
  ]) {
    it(`gives up at ${JSON.stringify(bytes.slice(0, 26))}`, () => {
      assert.throws(() => readAll(new ReapiReader(), [GREETING, bytes]), reason);
    });
  }

  it('does not pass a value that a wrong length cut short', () => {
    const cut = '<REA-JET><REA-PI><Command name="X" id="7"><Data><Value>12';
    const [, message] = readAll(new ReapiReader(), [GREETING, `Content-Length: ${cut.length}\n\n${cut}`]);
    assert.deepEqual(message, new Unreadable('it does not end with </REA-JET>', '7'));
  });
});
