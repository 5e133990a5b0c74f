const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { probe, readCondition, ReaderClient, readerProbe, readerTrigger } = require('../../..');
const { owned } = require('../../support/hooks');
const { freePort, serve } = require('../../support/scripted');
const { fails, Inbox, listen, warningsOf } = require('../../support/waiting');

const NO_READ = { code: null, noRead: true };

/** `answers` holds the bytes that it sends for each command. */
async function scripted(options, answers = {}) {
  const commands = new Inbox();
  const server = await serve((socket) =>
    socket.on('data', (bytes) => {
      commands.push(String(bytes));
      const answer = answers[String(bytes)];
      if (answer) socket.write(Array.isArray(answer) ? (answer.shift() ?? '') : answer);
    }),
  );
  const reader = owned(new ReaderClient({ host: '127.0.0.1', port: server.port, ...options }));
  const socket = (nth) => server.sockets.find(undefined, nth);
  return {
    reader,
    commands,
    socket,
    trigger: (runOptions) => reader.run(readerTrigger.trigger, {}, runOptions),
  };
}

describe('a code reader', () => {
  it('marks a gap, and drops the frame that it has cut', async () => {
    const { reader, socket } = await scripted();
    const events = listen(reader);
    (await socket()).end('A\r\n123');
    (await socket(2)).write('4\r\nNoRead\r\n');
    await events.payload('noRead');
    assert.deepEqual(
      events.items.map(({ payload }) => payload.state ?? payload.code),
      ['connected', 'A', 'disconnected', 'connected', '4', null],
    );
  });

  it('ends a frame by a pause only until the reader has ended one itself', async () => {
    const { reader, socket } = await scripted({ preset: 'hikrobot', pause: 5 });
    const [events, warnings] = [listen(reader), warningsOf(reader)];
    (await socket()).write('4006381333931');
    assert.deepEqual(await events.payload('read'), { code: '4006381333931' });
    (await socket()).write('A\r\n12');
    assert.match(await warnings.find(), /no end of a frame/);
    (await socket()).write('34\r\nB\r\n');
    await events.payload('read', 3);
    assert.deepEqual(
      events.items.slice(2).map(({ payload }) => payload.code),
      ['A', null, 'B'],
    );
  });

  it('remembers across connections that the reader ends its frames', async () => {
    const { reader, socket } = await scripted({ preset: 'hikrobot', pause: 1 });
    const [events, warnings] = [listen(reader), warningsOf(reader)];
    (await socket()).end('A\r\n');
    (await socket(2)).write('12');
    await warnings.find();
    assert.deepEqual(events.topics(), ['read']);
  });

  it('takes a heartbeat that has no end for no part of a code', async () => {
    const { reader, socket } = await scripted({ heartbeatText: 'HB' });
    const events = listen(reader);
    (await socket()).write('HB');
    await reader.until((message) => message, 5000);
    (await socket()).write('A\r\n');
    assert.deepEqual(await events.payload('read'), { code: 'A' });
  });

  it('lets the event loop run during a flood, and loses nothing', async () => {
    const { reader, socket } = await scripted();
    const perTurn = [];
    let count = 0;
    const done = new Promise((resolve) =>
      reader.subscribe({}, ({ topic }) => {
        if (topic === 'read' && count++ === 0) setImmediate(() => perTurn.push(count));
        if (count === 30_000) resolve();
      }),
    );
    (await socket()).end('A\n'.repeat(30_000));
    await done;
    assert.ok(perTurn[0] <= 2048, `${perTurn[0]} in one turn`);
  });

  it('says when bytes fit no frame or no layout', async () => {
    const { reader, socket } = await scripted({ preset: 'sick', layout: '{code}:{grade}' });
    const warnings = warningsOf(reader);
    listen(reader);
    (await socket()).write('A\r\n\x02B\x03');
    assert.match((await warnings.first(2)).join(), /outside any frame.*does not fit the layout/);
  });

  it('counts as gone after its silence limit, and a heartbeat is no read', async () => {
    const { reader, socket } = await scripted({ silence: 150, heartbeatText: 'HB' });
    const events = listen(reader);
    (await socket()).write('HB\r\n');
    assert.match((await events.disconnected()).payload.reason, /nothing came for 150 ms/);
    assert.deepEqual(events.topics(), []);
  });

  it('stays disconnected while a gateway accepts each call and hangs up', async () => {
    const { port, sockets } = await serve((socket) => socket.end());
    const events = listen(owned(new ReaderClient({ host: '127.0.0.1', port })));
    await sockets.first(4);
    assert.deepEqual(
      events.items.map(({ payload }) => payload.state),
      ['connected', 'disconnected'],
    );
  });

  it('has TCP probe a silent connection', async () => {
    const { setKeepAlive } = net.Socket.prototype;
    const calls = [];
    net.Socket.prototype.setKeepAlive = function (...given) {
      calls.push(given);
      return setKeepAlive.apply(this, given);
    };
    owned({ close: () => (net.Socket.prototype.setKeepAlive = setKeepAlive) });
    await listen((await scripted({ heartbeat: 3000 })).reader).connected();
    assert.deepEqual(calls, [[true, 3000]]);
  });

  it('passes its probe with a warning until a frame has come, and is offline when it is gone', async () => {
    const { reader, socket } = await scripted();
    const outcomes = async () => (await probe(reader, readerProbe)).steps.map(({ outcome }) => outcome);
    assert.deepEqual(await outcomes(), ['pass', 'warn']);
    const events = listen(reader);
    (await socket()).write('A\n');
    await events.payload('read');
    assert.deepEqual([await outcomes(), (await readCondition(reader)).state], [['pass', 'pass'], 'ok']);
    const absent = owned(new ReaderClient({ host: '127.0.0.1', port: await freePort() }));
    assert.equal((await readCondition(absent)).state, 'offline');
    assert.match((await probe(absent, readerProbe)).steps[0].remedy, /tick listen/);
  });

  it('fails its probe at a port that hangs up', async () => {
    const { port } = await serve((socket) => socket.end());
    assert.equal((await probe(owned(new ReaderClient({ host: '127.0.0.1', port })), readerProbe)).ok, false);
  });
});

describe("a reader's trigger", () => {
  const [ON, OFF] = ['\x02sMN mTCgateon\x03', '\x02sMN mTCgateoff\x03'];

  for (const [preset, command, answer] of [
    ['cognex', '||>TRIGGER ON\r\n', '||[0]\r\n||[1]A\r\n'],
    ['keyence', 'LON\r', 'OK,LON\rA\r'],
    ['omron', '< >', 'A\r\n'],
    ['hikrobot', 'start', 'A'],
  ])
    it(`sends ${preset}'s command alone, and its read is an event too`, async () => {
      const { reader, trigger, commands } = await scripted({ preset }, { [command]: answer });
      const events = listen(reader);
      assert.deepEqual([await trigger(), await trigger()], [{ code: 'A' }, { code: 'A' }]);
      assert.deepEqual(commands.items, [command, command]);
      assert.deepEqual(events.topics(), ['read', 'read']);
    });

  it("closes SICK's gate after a read", async () => {
    const { trigger, commands } = await scripted(
      { preset: 'sick' },
      { [ON]: '\x02sAN mTCgateon 1\x03\x02A\x03' },
    );
    assert.deepEqual(await trigger(), { code: 'A' });
    assert.deepEqual(await commands.first(2), [ON, OFF]);
  });

  it('ends a level trigger to get the no-read, in the framing of the results', async () => {
    const options = { preset: 'keyence', start: 'STX', end: 'ETX', readTime: 20 };
    const { trigger } = await scripted(options, { '\x02LOFF\x03': '\x02OK,LOFF\x03\x02ERROR\x03' });
    assert.deepEqual(await trigger(), NO_READ);
  });

  it('gives all codes of a frame', async () => {
    const { trigger } = await scripted({ trigger: 'T', separator: 'TAB' }, { T: 'A\tNoRead\n' });
    assert.deepEqual(await trigger(), { code: 'A', codes: [{ code: 'A' }, NO_READ] });
  });

  it('tells a refusal', async () => {
    const { trigger } = await scripted({ preset: 'keyence' }, { 'LON\r': 'ER,LON,21\r' });
    assert.deepEqual((await fails(trigger(), 'DEVICE_REFUSED')).cause, { code: '21' });
  });

  it('takes silence for no no-read, and keeps the late result from the next trigger', async () => {
    const { trigger, socket, commands } = await scripted({ trigger: 'T', timeout: 200, readTime: 1 });
    await fails(trigger(), 'OUTCOME_UNKNOWN', /no result came within 200 ms.*not observed/);
    const next = trigger();
    await commands.first(2);
    (await socket()).write('late\n');
    (await socket(2)).write('B\n');
    assert.deepEqual(await next, { code: 'B' });
  });

  it('waits for an owed result that comes on the next connection', async () => {
    const { trigger, socket, reader } = await scripted(
      { trigger: 'T', timeout: 200, readTime: 60_000 },
      { T: ['', 'B\n'] },
    );
    await fails(trigger(), 'OUTCOME_UNKNOWN');
    const next = trigger();
    await listen(reader).connected();
    (await socket(2)).write('late\n');
    assert.deepEqual(await next, { code: 'B' });
  });

  it("takes neither the last trigger's further frames nor one that had begun", async () => {
    const { trigger, socket, reader } = await scripted({ trigger: 'T' }, { T: ['1a\n', '2\n', 'lier\n3\n'] });
    const both = Promise.all([trigger(), trigger()]);
    const stop = reader.subscribe(
      {},
      async ({ topic }) => topic === 'read' && (stop(), await socket()).write('1b\n'),
    );
    assert.deepEqual(await both, [{ code: '1a' }, { code: '2' }]);
    (await socket()).write('ear');
    await reader.until(() => reader.connections.current.isMidFrame || undefined, 5000);
    assert.deepEqual(await trigger(), { code: '3' });
  });

  it('frames a Keyence command that was typed', async () => {
    const { trigger } = await scripted({ preset: 'keyence', trigger: 'LON,01' }, { 'LON,01\r': 'A\r' });
    assert.deepEqual(await trigger(), { code: 'A' });
  });

  it('gets the first result of a connection that comes while it waits', async () => {
    const { port } = await serve((socket) => socket.write('first\nsecond\n'));
    const reader = owned(new ReaderClient({ host: '127.0.0.1', port }));
    assert.deepEqual(await reader.run(readerTrigger.trigger), { code: 'first' });
  });

  it('only waits where the reader has no command, and keeps the connection', async () => {
    const { reader, trigger, socket, commands } = await scripted({ timeout: 200 });
    const events = listen(reader);
    await fails(trigger(), 'OUTCOME_UNKNOWN');
    const next = trigger();
    (await socket()).write('A\n');
    assert.deepEqual([await next, commands.items, events.items.length], [{ code: 'A' }, [], 2]);
  });

  it('ends at once when the connection, its sender or the client does', async () => {
    const { reader, trigger, socket, commands } = await scripted({
      trigger: 'T',
      timeout: 60_000,
      readTime: 1,
    });
    const cut = fails(trigger(), 'OUTCOME_UNKNOWN', /connection was lost/);
    await commands.first(1);
    (await socket()).destroy();
    await cut;
    const sender = new AbortController();
    const withdrawn = fails(trigger({ signal: sender.signal }), 'OUTCOME_UNKNOWN', /redeployed/);
    await commands.first(2);
    sender.abort();
    await withdrawn;
    const endings = [fails(trigger(), 'OUTCOME_UNKNOWN'), fails(trigger(), 'NOT_SENT')];
    await commands.first(3);
    await Promise.all([reader.close(), ...endings]);
  });
});

describe('a listening reader', () => {
  async function listening(options) {
    const port = await freePort();
    const reader = owned(new ReaderClient({ listen: true, port, ...options }));
    const [events, warnings] = [listen(reader), warningsOf(reader)];
    const { reason } = (await events.disconnected()).payload;
    const call = async (localAddress) => {
      const socket = net.connect({ host: '127.0.0.1', port, localAddress }).on('error', () => {});
      owned({ close: () => socket.destroy() });
      await once(socket, 'connect');
      return socket;
    };
    return { reader, events, warnings, reason, port, call };
  }
  const story = ({ items }) => items.map(({ payload }) => payload.state ?? payload.code);

  it('binds to loopback, and says so while it waits', async () => {
    const { reader, reason, events, call } = await listening({ trigger: 'T', timeout: 1000 });
    assert.match(reason, /no reader has connected to 127\.0\.0\.1:\d+\. Only this computer/);
    assert.equal(reader.connections.server.address().address, '127.0.0.1');
    const socket = await call();
    socket.on('data', () => socket.end('A\r\n'));
    assert.deepEqual(await reader.run(readerTrigger.trigger), { code: 'A' });
    await events.disconnected(2);
    assert.deepEqual(story(events), ['disconnected', 'connected', 'A', 'disconnected']);
  });

  it('takes only its peer', async function () {
    // Only Linux has all of 127.0.0.0/8.
    if (process.platform !== 'linux') this.skip();
    const { events, warnings, call } = await listening({ peer: '127.0.0.2' });
    (await call('127.0.0.3')).write('X\n');
    assert.match(await warnings.find(), /from 127\.0\.0\.3 was turned away/);
    await call('127.0.0.3');
    (await call('127.0.0.2')).write('A\n');
    await events.payload('read');
    assert.deepEqual(story(events), ['disconnected', 'connected', 'A']);
    assert.equal(warnings.items.length, 1);
  });

  it('keeps its reader, and triggers it, while strangers come and go', async () => {
    const { reader, events, call } = await listening({ trigger: 'T' });
    const socket = await call();
    socket.on('data', () => socket.write('B\n')).write('A\n');
    await events.payload('read');
    const first = await call();
    const dropped = new Promise((resolve) => first.resume().on('close', resolve));
    for (let count = 0; count < 10; count++) await call();
    await dropped;
    assert.deepEqual(await reader.run(readerTrigger.trigger), { code: 'B' });
    assert.deepEqual(story(events), ['disconnected', 'connected', 'A', 'B']);
  });

  /** As if the open connections had been made a while ago. */
  const age = ({ connections: { open } }) => open.forEach((since, stream) => open.set(stream, since - 5000));

  it("marks a gap ahead of a restarted reader's first read, and triggers its new connection", async () => {
    const { reader, events, call } = await listening({ peer: '127.0.0.1', trigger: 'T' });
    const old = await call();
    old.write('A\n');
    await events.payload('read');
    age(reader);
    const fresh = await call();
    fresh.on('data', () => fresh.write('B\n'));
    while (reader.connections.open.size < 2) await nextTurn();
    assert.deepEqual(await reader.run(readerTrigger.trigger), { code: 'B' });
    old.destroy();
    while (reader.connections.open.size > 1) await nextTurn();
    assert.deepEqual(story(events).slice(2), ['A', 'disconnected', 'connected', 'B']);
  });

  for (const how of ['is lost', 'is crowded out'])
    it(`marks a gap when a reader that has not spoken ${how}`, async () => {
      const { reader, events, call } = await listening();
      const quiet = await call();
      await events.connected();
      if (how === 'is lost') age(reader);
      for (let count = how === 'is lost' ? 1 : 8; count > 0; count--) await call();
      if (how === 'is lost') quiet.destroy();
      await events.disconnected(2);
    });

  it('has no gap between the calls of a reader that makes one for each result, and tells of an unended one', async () => {
    const { events, warnings, call } = await listening();
    for (const bytes of ['A\n', 'B\n', 'C'])
      await once((await call()).end(bytes).resume(), 'close').catch(() => {});
    assert.match(await warnings.find(), /no end of a frame/);
    assert.deepEqual(story(events), ['disconnected', 'connected', 'A', 'B']);
  });

  it('waits for a port that is taken, and frees its own', async () => {
    const other = await serve(() => {});
    const { reader, reason, events } = await listening({ port: other.port });
    assert.match(reason, /EADDRINUSE.*Another program/);
    await other.close();
    await reader.until(() => reader.connections.listeningOn, 5000);
    const socket = net.connect(other.port, '127.0.0.1').on('error', () => {});
    await events.connected();
    await reader.close();
    socket.destroy();
    await serve(() => {}, other.port);
  });
});
