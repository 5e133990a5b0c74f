const assert = require('node:assert/strict');
const { pxmlPrint, pxmlSettings, pxmlStatus, pxmlStorage } = require('../../..');
const { answerState, engine, jobEnd, jobStart, label, printingPrinter } = require('../../support/job-status');
const { ACK, pxml, scriptedPrinter } = require('../../support/scripted');
const { fails, listen, warningsOf } = require('../../support/waiting');

const REFUSED = '<ack result="fail"><details message="Invalid Password"/></ack>';
const QUICK = { timeout: 400 };
const network = (type) =>
  `<setting><network type="${type}"><property name="ipAddress" value="10.0.0.1"/></network></setting>`;
const listing = (...names) =>
  `<storage><flash type="unprotected">${names.map((name) => `<file name="${name}" size="01"/>`).join('')}</flash></storage>`;
const setReport = (client) => client.run(pxmlSettings.set, { type: 'pglErrorReport', values: 'on' });

describe('PXML replies that the manuals allow', () => {
  it('joins a network reply of two messages', async () => {
    const printer = await scriptedPrinter(() => [network('ENET'), network('WENET')]);
    const result = await printer.client().run(pxmlSettings.get, { type: 'network' });
    assert.deepEqual(Object.keys(result), ['ENET', 'WENET']);
  });

  for (const when of ['at once', 'late']) {
    it(`does not give the ack that follows a network reply ${when} to the next request`, async () => {
      const printer = await scriptedPrinter(({ body, socket, reply }) => {
        const isQuery = body.includes('<get');
        if (isQuery) reply(network('ENET'));
        if (isQuery === (when === 'at once')) socket.write(pxml(ACK));
        return isQuery ? null : REFUSED;
      });
      const client = printer.client();
      await Promise.all([
        client.run(pxmlSettings.get, { type: 'network' }),
        fails(setReport(client), 'DEVICE_REFUSED'),
      ]);
    });
  }

  for (const name of ['a.pgl', '*.pgl', 'A.PGL', 'a.*']) {
    it(`confirms the unanswered deletion of ${name} by the listing, and keeps the link`, async () => {
      let files = ['a.pgl', 'b.zpl'];
      const printer = await scriptedPrinter(({ body }) =>
        body.includes('delete') ? null : listing(...files),
      );
      const client = printer.client(QUICK);
      await fails(client.run(pxmlStorage.delete, { name }), 'OUTCOME_UNKNOWN', /still lists "a.pgl"/);
      files = ['b.zpl'];
      assert.equal((await client.run(pxmlStorage.delete, { name })).name, name);
      assert.equal(printer.sockets.items.length, 1);
    });
  }

  it('fails an ignored request alone, while a job runs on', async () => {
    const printer = await printingPrinter(
      (id) => [jobStart(id)],
      ({ body }) => (body.includes('statistics') ? [] : undefined),
    );
    const client = printer.client(QUICK);
    const printing = client.run(pxmlPrint.print, { data: '^XA^FDx^FS^XZ' });
    const { id } = await printer.jobs.find(() => true);
    await fails(
      client.run(pxmlStatus.statistics, { type: 'rfid' }),
      'OUTCOME_UNKNOWN',
      /answers other requests/,
    );
    [label(), jobEnd(id)].forEach(printer.send);
    assert.equal((await printing).labels, 1);
  });

  it('sends no job to a printer that has stopped telling its state', async () => {
    let isMute = false;
    const printer = await printingPrinter(
      (id) => [jobStart(id), label(), jobEnd(id)],
      ({ body }) => (isMute && body.includes('"fault"') ? [] : undefined),
    );
    const client = printer.client(QUICK);
    await client.run(pxmlPrint.print, { data: '^XA^FDx^FS^XZ' });
    isMute = true;
    await fails(client.run(pxmlPrint.print, { data: '^XA^FDx^FS^XZ' }), 'NOT_SENT', /did not tell its fault/);
  });
});

describe('older PXML firmware', () => {
  const ignoreVerifier = (request) => (/odv/i.test(request.body) ? null : answerState(request));
  const versioned = (version) => ({
    probe: ({ reply }) => !reply(`<info><server pxmlVersion="${version}"/></info>`),
  });

  it('is not asked for what 2.1 lacks', async () => {
    const printer = await scriptedPrinter(ignoreVerifier, versioned('2.1'));
    const client = printer.client();
    const warnings = warningsOf(client);
    await listen(client, { events: ['connection', 'odvSetting', 'engine'] }).connected();
    assert.match(warnings.items[0], /needs PXML 2.2/);
    for (const [action, input] of [
      [pxmlSettings.get, { type: 'odvSetting' }],
      [pxmlSettings.set, { type: 'odvSetting', values: { numRetry: 1 } }],
      [pxmlStatus.statistics, { type: 'odv' }],
      [pxmlStatus.clearStatistics, { type: 'odv' }],
    ])
      await fails(client.run(action, input), 'DEVICE_REFUSED', /needs PXML 2.2, but the printer has 2.1/);
    assert.ok(printer.requests.items.every(({ body }) => !/odv/i.test(body)));
  });

  it('comes up though it ignores a selection that its version has', async () => {
    const printer = await scriptedPrinter(ignoreVerifier, versioned('2.2'));
    const events = listen(printer.client(QUICK), { events: ['connection', 'odvSetting', 'engine'] });
    await events.connected();
    printer.send(engine('printing'));
    assert.equal((await events.payload('engine', 2)).state, 'printing');
    assert.equal(printer.sockets.items.length, 1);
  });
});
