const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { getEventListeners } = require('node:events');
const { promisify } = require('node:util');
const { PxmlClient, pxmlStatus, pxmlStorage } = require('../..');
const { Backoff } = require('../../dist/src/link/backoff');
const { owned } = require('../support/hooks');
const { ACK, freePort, pxml, scriptedPrinter, serve } = require('../support/scripted');
const { simulatedCoder, simulatedPrinter } = require('../support/simulated');
const { fails, listen, warningsOf } = require('../support/waiting');

const IDLE = '<status><engine state="idle"/></status>';
const remove = (client, name, options) => client.run(pxmlStorage.delete, { name }, options);
const names = (printer) => printer.requests.items.map(({ body }) => /name="([^"]*)"/.exec(body)[1]);
const clientFor = (port, options) => owned(new PxmlClient({ host: '127.0.0.1', port, ...options }));
const ONLY_CONNECTION = { events: ['connection'] };

describe('the link', () => {
  it('connects on first use', async () => {
    const printer = await scriptedPrinter(() => IDLE);
    const client = printer.client();
    assert.equal(client.state, 'idle');
    assert.deepEqual(await client.run(pxmlStatus.engine), { state: 'idle' });
    assert.equal(printer.sockets.items.length, 1);
  });

  it('finds a device that was absent at start, and reports each change of state once', async () => {
    const port = await freePort();
    const client = clientFor(port, { timeout: 400, name: 'Line 1' });
    const states = [];
    client.on('state', (state) => states.push(state));
    const events = listen(client, ONLY_CONNECTION);
    await fails(remove(client, 'a'), 'NOT_SENT', /^Line 1: .*refused the connection.*safe to send it again/);
    const printer = await scriptedPrinter(undefined, { port });
    await events.connected();
    await remove(client, 'b');
    assert.deepEqual(states, ['connecting', 'disconnected', 'connected']);
    assert.deepEqual(names(printer), ['b']);
  });

  it('backs off with jitter, up to five seconds', () => {
    const delays = (random) => {
      const backoff = new Backoff(() => random);
      return Array.from({ length: 8 }, () => backoff.next());
    };
    assert.deepEqual(delays(1), [100, 200, 400, 800, 1600, 3200, 5000, 5000]);
    assert.deepEqual(delays(0), [50, 100, 200, 400, 800, 1600, 2500, 2500]);
  });

  for (const [family, simulate] of Object.entries({ PXML: simulatedPrinter, 'REA-PI': simulatedCoder })) {
    it(`notices a pulled ${family} cable by the heartbeat, and recovers`, async () => {
      const { simulator, connect } = await simulate();
      const events = listen(connect({ heartbeat: 50, timeout: 300 }), ONLY_CONNECTION);
      await events.connected();
      simulator.unplug();
      assert.match((await events.disconnected()).payload.reason, /no answer came within 300 ms/);
      simulator.plug();
      await events.connected(2);
    });
  }

  it('keeps the order, and does not count waiting on a healthy link as a timeout', async () => {
    const printer = await scriptedPrinter(({ reply }) => {
      setTimeout(reply, 50, ACK);
      return null;
    });
    const client = printer.client({ timeout: 400, heartbeat: 10 });
    const sent = Array.from({ length: 16 }, (_, index) => `f${index}`);
    await Promise.all(sent.map((name) => remove(client, name)));
    assert.deepEqual(names(printer), sent);
  });

  it('refuses the request beyond 10,000 at once', async () => {
    const client = clientFor(await freePort());
    const waiting = Promise.allSettled(Array.from({ length: 10_000 }, () => remove(client, 'a')));
    await fails(remove(client, 'a'), 'NOT_SENT', /queue is full/);
    await client.close();
    assert.ok(
      (await waiting).every(({ reason }) => reason.code === 'NOT_SENT' && /closed/.test(reason.message)),
    );
  });

  it('never sends a request twice, and carries on with those behind it', async () => {
    const printer = await scriptedPrinter(({ body, socket }) =>
      body.includes('"a"') ? (socket.destroy(), null) : ACK,
    );
    const client = printer.client();
    await Promise.all([
      fails(remove(client, 'a'), 'OUTCOME_UNKNOWN', /may have been carried out/),
      remove(client, 'b'),
    ]);
    assert.deepEqual(names(printer), ['a', 'b']);
  });

  it('keeps a late answer without an id from the next request', async () => {
    const printer = await scriptedPrinter(({ body }) => {
      if (body.includes('"a"')) return null;
      printer.sockets.items[0].write(pxml(ACK));
      return '<ack result="fail"><details message="Invalid Data"/></ack>';
    });
    const client = printer.client({ timeout: 300 });
    await Promise.all([
      fails(client.run(pxmlStorage.read, { name: 'a' }), 'OUTCOME_UNKNOWN'),
      fails(remove(client, 'b'), 'DEVICE_REFUSED'),
    ]);
  });

  it('warns of a doubled answer, and gives it to nobody', async () => {
    const printer = await scriptedPrinter(({ body }) => (body.includes('delete') ? [ACK, ACK] : IDLE));
    const client = printer.client();
    const warnings = warningsOf(client);
    const [, engine] = await Promise.all([remove(client, 'a'), client.run(pxmlStatus.engine)]);
    assert.deepEqual(engine, { state: 'idle' });
    assert.match(await warnings.find(() => true), /no request was waiting/);
  });

  it('holds a request back while a heartbeat is unanswered, and sends it on the next connection', async () => {
    let probes = 0;
    let request;
    const printer = await scriptedPrinter(undefined, {
      probe: () => ++probes !== 2 || !(request = remove(client, 'a')),
    });
    const client = printer.client({ heartbeat: 20, timeout: 400 });
    await listen(client, ONLY_CONNECTION).disconnected();
    await request;
    assert.equal(printer.requests.items[0].socket, printer.sockets.items[1]);
  });

  it('fails an unreadable answer as BAD_REPLY, and reconnects', async () => {
    const answers = ['<status><engine state="idle/></status>', IDLE];
    const client = (await scriptedPrinter(() => answers.shift())).client();
    await fails(client.run(pxmlStatus.engine), 'BAD_REPLY', /not well-formed/);
    assert.deepEqual(await client.run(pxmlStatus.engine), { state: 'idle' });
  });

  it('lets a request finish after an unreadable event, then marks the gap', async () => {
    const printer = await scriptedPrinter(({ socket }) => {
      socket.write('<?xml version="1.0"?><!DOCTYPE pxml [<!ENTITY a "b">]><pxml><status>&a;</status></pxml>');
      return IDLE;
    });
    const client = printer.client();
    const events = listen(client, ONLY_CONNECTION);
    assert.deepEqual(await client.run(pxmlStatus.engine), { state: 'idle' });
    assert.match((await events.disconnected()).payload.reason, /DOCTYPE/);
    await events.connected(2);
  });

  it("withdraws one sender's waiting requests, and leaves no listener on its signal", async () => {
    const printer = await scriptedPrinter();
    const client = printer.client();
    const [leaving, staying] = [new AbortController(), new AbortController()];
    const requests = [
      fails(remove(client, 'a', leaving), 'NOT_SENT', /closed/),
      remove(client, 'b', staying),
    ];
    leaving.abort();
    await Promise.all(requests);
    assert.deepEqual(names(printer), ['b']);
    assert.deepEqual(getEventListeners(staying.signal, 'abort'), []);
  });

  it('survives a listener that throws', async () => {
    const client = (await scriptedPrinter()).client();
    const warnings = warningsOf(client);
    client.subscribe(ONLY_CONNECTION, () => assert.fail('broken listener'));
    await listen(client, ONLY_CONNECTION).connected();
    assert.match(warnings.items[0], /broken listener/);
  });

  it('refuses settings that cannot work', () => {
    for (const [options, text] of [
      [{}, /host is missing/],
      [{ host: 'printer:3007' }, /no port or scheme/],
      [{ host: 'printer', port: 0 }, /port must be/],
      [{ host: 'printer', timeout: 'soon' }, /timeout must be/],
    ]) {
      assert.throws(() => new PxmlClient(options), { code: 'INVALID_INPUT', message: text });
    }
  });

  describe('closing', () => {
    it('lets a request under way finish', async () => {
      const printer = await scriptedPrinter(() => null);
      const client = printer.client();
      const request = remove(client, 'a');
      const { reply } = await printer.requests.find(() => true);
      const closed = client.close();
      reply(ACK);
      await Promise.all([request, closed]);
      await fails(remove(client, 'b'), 'NOT_SENT', /closed/);
    });

    it('gives up on one that gets no answer', async () => {
      const printer = await scriptedPrinter(() => null);
      const client = printer.client({ timeout: 60_000 });
      const request = fails(remove(client, 'a'), 'OUTCOME_UNKNOWN', /closed/);
      await printer.requests.first(1);
      await Promise.all([client.close(), request]);
    });

    it('ends a handshake', async () => {
      const server = await serve((socket) => socket.resume());
      const client = clientFor(server.port, { timeout: 60_000 });
      const request = fails(remove(client, 'a'), 'NOT_SENT');
      const [socket] = await server.sockets.first(1);
      await Promise.all([client.close(), request, new Promise((resolve) => socket.on('close', resolve))]);
    });

    it('leaves no socket or timer that keeps a process alive', async () => {
      const script = `
        const m = require(${JSON.stringify(require.resolve('../..'))});
        (async () => {
          const simulator = await new m.ReapiSimulator().start();
          const options = { host: '127.0.0.1', timeout: 60000 };
          const [running, absent, connecting] = [simulator.port, ${await freePort()}, simulator.port].map(
            (port) => new m.ReapiClient({ ...options, port }),
          );
          absent.run(m.reapiJob.start).catch(() => {});
          await running.run(m.reapiJob.change, { filename: 'demojob_1ph.job' });
          connecting.connect();
          await Promise.all([running, absent, connecting, simulator].map((each) => each.close()));
          console.log(process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length);
        })();`;
      const { stdout } = await promisify(execFile)(process.execPath, ['-e', script]);
      assert.equal(stdout.trim(), '0');
    });
  });
});
