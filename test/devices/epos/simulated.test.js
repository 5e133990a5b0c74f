const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { EposClient, eposDevice, eposDisplay, eposPrint } = require('../../..');
const { markline } = require('../../support/cli');
const { loadFlow } = require('../../support/flow');
const { owned, temporaryFolder } = require('../../support/hooks');
const { simulatedTill } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const source = (id, type) => ({ source: { id, type } });
const SCANNER = source('local_scanner', 'type_scanner');

describe('a simulated Epson printer', () => {
  for (const transport of ['tcp', 'tls', 'http', 'https']) {
    for (const spooler of [false, true]) {
      it(`prints, displays and runs out of paper over ${transport}${spooler ? ', with a spooler' : ''}`, async () => {
        const { simulator, till } = await simulatedTill({ transport, spooler });
        await till.run(eposPrint.print, { content: 'Tee für 2 €' });
        await till.run(eposDisplay.show, eposDisplay.show.example);
        assert.deepEqual(
          [simulator.printed[0].text, simulator.state.display.lines[0]],
          ['Tee für 2 €\n', 'Tea             2.50'],
        );
        simulator.raiseFault();
        assert.ok(
          (await fails(till.run(eposPrint.print, { content: 'x' }), 'PRINT_FAILED', /paper out/)).cause.status
            .paperEnd,
        );
        assert.equal(simulator.printCount, 1);
      });
    }
  }

  it('is not trusted without its certificate', async () => {
    const { connect } = await simulatedTill({ transport: 'tls' });
    assert.match((await listen(connect({ tls: undefined })).disconnected()).payload.reason, /self-signed/);
    await listen(connect({ tls: { rejectUnauthorized: false } })).connected();
  });

  it('keeps the scans made while the cable is out, and reports a gap after a power cut', async () => {
    const { simulator, till } = await simulatedTill();
    const events = listen(till, SCANNER);
    await events.connected();
    simulator.input('local_scanner', '1\r');
    simulator.unplug();
    simulator.input('local_scanner', '2\r3\r');
    simulator.plug();
    await events.connected(2);
    simulator.powerCycle(0);
    await events.payload('gap');
    simulator.input('local_scanner', '4\r');
    await events.payload('ondata', 4);
    assert.deepEqual(
      events.items.flatMap(({ payload }) => payload.input ?? []),
      ['1', '2', '3', '4'],
    );
  });

  it('gives a display to one client, until that one leaves', async () => {
    const { till, connect } = await simulatedTill();
    const other = connect();
    await till.run(eposDisplay.show, { content: 'mine' });
    await fails(other.run(eposDisplay.show, { content: 'x' }), 'DEVICE_REFUSED', /DEVICE_IN_USE/);
    await till.close();
    await other.run(eposDisplay.show, { content: 'x' });
  });

  it('collects keys after a prefix, and echoes serial bytes', async () => {
    const { simulator, till } = await simulatedTill();
    const events = listen(till);
    await till.run(eposDevice.setPrefix, { keycodes: 112, deviceId: 'local_keyboard' });
    simulator.input('local_keyboard', 'a{F1}007\n');
    await till.run(eposDevice.send, { data: Buffer.from([0, 255]) });
    assert.deepEqual(await events.payload('onkeypress'), { keycode: 65, ascii: 'a' });
    assert.deepEqual(await events.payload('onstring'), { input: '007', prefix: 112 });
    assert.deepEqual((await events.payload('oncommandreply')).data, Buffer.from([0, 255]));
    await fails(
      till.run(eposDevice.call, { request: { type: 'dance' } }),
      'DEVICE_REFUSED',
      /FUNCTION_NOT_FOUND/,
    );
  });

  it('passes messages through a box', async () => {
    const { till, connect } = await simulatedTill();
    const kitchen = connect();
    const events = listen(kitchen);
    await till.run(eposDevice.openBox, { boxId: 'orders', memberId: 'till' });
    await kitchen.run(eposDevice.openBox, { boxId: 'orders', memberId: 'kitchen' });
    assert.equal((await till.run(eposDevice.sendToBox, { boxId: 'orders', message: '2 <teas>' })).count, 1);
    assert.deepEqual(await events.payload('onreceive'), {
      boxId: 'orders',
      senderId: 'till',
      receiverId: '',
      message: '2 <teas>',
    });
    assert.equal((await kitchen.run(eposDevice.boxHistory, { boxId: 'orders' }))[0].message, '2 <teas>');
    await kitchen.run(eposDevice.closeBox, { boxId: 'orders' });
    await fails(
      till.run(eposDevice.sendToBox, { boxId: 'orders', message: 'x', memberId: 'kitchen' }),
      'DEVICE_REFUSED',
      /no such member/,
    );
  });

  for (const [scrollmode, lines] of [
    ['overwrite', ['gbc', 'def']],
    ['v_scroll', ['def', 'g  ']],
    ['h_scroll', ['efg', '   ']],
  ]) {
    it(`has display windows that ${scrollmode}`, async () => {
      const { simulator, till } = await simulatedTill();
      const window = { number: 1, x: 2, y: 1, width: 3, height: 2, scrollmode };
      const looks = [{ blink: 120 }, { brightness: 40 }, { cursor: { type: 'underline' } }];
      await till.run(eposDisplay.show, { content: [{ window }, { text: 'abcdefg' }, ...looks] });
      assert.deepEqual(simulator.state.display, {
        lines: lines.map((line) => ` ${line}`.padEnd(20)),
        blink: 150,
        brightness: 40,
        cursor: 'underline',
        marquee: null,
      });
      await fails(
        till.run(eposDisplay.show, { content: [{ window: { ...window, number: 2 } }] }),
        'DEVICE_REFUSED',
        /EX_INVALID_VALUE/,
      );
      await fails(
        till.run(eposDisplay.show, { content: [{ window: 3 }] }),
        'DEVICE_REFUSED',
        /no such window/,
      );
      await fails(
        till.run(eposDisplay.show, { content: [{ screen: { mode: 2 } }] }),
        'DEVICE_REFUSED',
        /EDSP_SCHEMA_ERROR/,
      );
    });
  }

  it('runs the scale script from the command line, and passes a probe', async () => {
    const script = path.join(__dirname, '../../../device-scripts/Scale_Markline.js');
    const cli = markline('simulate', 'epos', '--port', '0', '--script', `scale=${script}`);
    const [, port] = await cli.line(/listening on 127.0.0.1:(\d+)/);
    const till = owned(new EposClient({ host: '127.0.0.1', port }));
    const weighing = till.run(eposDevice.call, {
      deviceId: 'scale',
      request: { type: 'weigh' },
      replyEvent: 'onweight',
    });
    await cli.line(/^to scale: "Q\\r\\n"/);
    for (const data of ['ST,+001.2', '50 kg\r\n'])
      cli.type(`serial ${JSON.stringify({ deviceId: 'scale', data })}`);
    assert.deepEqual(await weighing, { grams: '1250', stable: 'true' });
    const { code, text } = await markline('probe', 'epos', '127.0.0.1', '--port', port).ended;
    assert.deepEqual([code, /PASS +printer +ready/.test(text)], [0, true]);
  });

  it('says what is wrong with a script', async () => {
    const file = path.join(temporaryFolder(), 'Till.v2.js');
    fs.writeFileSync(file, 'exports.Other = function () {};');
    assert.match((await markline('simulate', 'epos', '--script', file).ended).text, /exports\.Till/);
  });

  it('serves the four nodes', async () => {
    const flow = await loadFlow([
      { id: 'till', type: 'epos-printer', simulate: true, transport: 'tls' },
      ...['epos-print', 'epos-display', 'epos-device', 'epos-event-in', 'printer-simulator'].map((type) => ({
        id: type,
        type,
        device: 'till',
      })),
    ]);
    await flow.send('epos-display', { payload: 'Hello' });
    await flow.send('printer-simulator', { action: 'scan', payload: '0042' });
    assert.deepEqual((await flow.event('ondata')).payload, { input: '0042' });
    assert.ok((await flow.send('epos-print', { payload: [{ text: 'a' }, { pulse: true }] })).payload.jobId);
    assert.equal((await flow.send('epos-device', { action: 'status' })).payload.status.drawerPinHigh, false);
  });
});
