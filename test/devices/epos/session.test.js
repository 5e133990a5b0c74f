const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const path = require('node:path');
const { EposClient, eposDevice, eposDisplay, eposPrint } = require('../../..');
const { owned, temporaryFolder } = require('../../support/hooks');
const { deviceData, response, result, scan, scriptedTill } = require('../../support/scripted-till');
const { fails, listen } = require('../../support/waiting');

const SCANNER = { source: { id: 'local_scanner', type: 'type_scanner' } };
const print = (client, more) => client.run(eposPrint.print, { content: 'Tea', ...more });
const answerPrints = (answer) =>
  scriptedTill((request) => (request.text.includes('<type>print<') ? answer(request) : undefined));
const inputs = (events) => events.items.flatMap(({ payload }) => payload.input ?? []);

describe('an ePOS session, on scripted bytes', () => {
  it('opens the printer once, after the old empty connect too, and reads the status unsigned', async () => {
    const till = await scriptedTill(
      (request) => request.jobId && result(request, 'success="1" status="2399338518" battery="12596"'),
      () => '<connect></connect>',
    );
    const client = till.client();
    await print(client);
    const { jobId, status } = await print(client, { jobId: 'order-41' });
    assert.deepEqual(
      [jobId, status.value, status.paperNearEnd, status.spoolerStopped, status.battery],
      ['order-41', 0x8f030016, true, true, { level: 4, mains: false }],
    );
    assert.equal(till.sent('open_device').length, 1);
    assert.match(
      till.sent('device_data')[1],
      /^<device_data><sequence>2<\/sequence><device_id>local_printer<\/device_id><data><type>print<\/type><timeout>60000<\/timeout><printjobid>order-41<\/printjobid><printdata><epos-print xmlns="http:\/\/www.epson-pos.com\/schemas\/2011\/03\/epos-print">/,
    );
  });

  it("matches by job id, past a scan and another job's result, and judges by success alone", async () => {
    const till = await answerPrints((request) => [
      scan('1'),
      result({ ...request, jobId: 'late' }, 'success="false" code="EPTR_CUTTER"'),
      result(request, 'success="true" code="" status="252641302"'),
    ]);
    assert.equal((await print(till.client())).status.paperEnd, true);
  });

  for (const [code, failure] of [
    ['EPTR_REC_EMPTY', 'PRINT_FAILED'],
    ['EX_TIMEOUT', 'OUTCOME_UNKNOWN'],
    ['SchemaError', 'DEVICE_REFUSED'],
    ['EPTR_NEW', 'PRINT_FAILED'],
  ]) {
    it(`takes ${code} as ${failure}`, async () => {
      const till = await answerPrints((request) =>
        result(request, `success="false" code="${code}" status=""`),
      );
      assert.equal((await fails(print(till.client()), failure)).cause.code, code);
    });
  }

  it('finds an error by its sequence', async () => {
    const error = (sequence, code) =>
      `<error><sequence>${sequence}</sequence><device_id>local_printer</device_id><code>${code}</code><data/></error>`;
    const till = await answerPrints(({ sequence }) => [
      error(77, 'SYSTEM_ERROR'),
      error(0, 'DRIVER_ERROR'),
      error(sequence, 'PARAM_ERROR'),
    ]);
    await fails(print(till.client()), 'DEVICE_REFUSED', /PARAM_ERROR/);
  });

  it('follows a spooled job to its real result, with empty jobs', async () => {
    const answers = [
      'success="true" code="" status="2"',
      'success="false" code="Printing"',
      'success="false" code="EPTR_COVER_OPEN"',
    ];
    const till = await answerPrints((request) => result(request, answers.shift()));
    await fails(print(till.client(), { jobId: 'a' }), 'PRINT_FAILED', /cover open/);
    assert.deepEqual(
      till.sent('device_data').map((text) => [text.includes('Tea'), text.includes('>a<')]),
      [
        [true, true],
        [false, true],
        [false, true],
      ],
    );
  });

  it('does not send a job again after a cut', async () => {
    const till = await answerPrints(({ socket }) => socket.destroy() && []);
    const client = till.client();
    assert.equal((await fails(print(client, { jobId: 'a' }), 'OUTCOME_UNKNOWN')).cause.jobId, 'a');
    await client.run(eposDevice.adminInfo);
    assert.equal(till.sent('device_data').length, 1);
  });

  it('resumes with the last data_id, and passes on each scan once', async () => {
    const till = await scriptedTill(({ root }) =>
      root === 'reconnect'
        ? ['<reconnect><code>OK</code></reconnect>', scan('A&amp;B', 8), scan('007', 9)]
        : undefined,
    );
    const events = listen(till.client(), SCANNER);
    await events.connected();
    till.send(scan('A&amp;B', 8));
    await events.payload('ondata');
    till.sockets.items[0].destroy();
    await events.connected(2);
    assert.deepEqual(inputs(events), ['A&B', '007']);
    assert.deepEqual(till.sent('reconnect'), [
      '<reconnect><data><old_client_id>sock1</old_client_id><new_client_id>sock2</new_client_id><received_id>8</received_id></data></reconnect>',
    ]);
    assert.deepEqual(till.sent('open_device'), [
      '<open_device><device_id>local_scanner</device_id><data><type>type_scanner</type><buffer>true</buffer></data></open_device>',
    ]);
  });

  it('frees the old locks, opens again and reports the gap where it cannot resume', async () => {
    const till = await scriptedTill(({ root }) =>
      root === 'reconnect' ? '<reconnect><code>CLIENT_NOT_FOUND</code></reconnect>' : undefined,
    );
    const events = listen(till.client(), SCANNER);
    await events.connected();
    till.sockets.items[0].destroy();
    assert.match((await events.payload('gap')).reason, /CLIENT_NOT_FOUND/);
    assert.deepEqual(
      till.requests.items.map(({ root }) => root),
      ['open_device', 'reconnect', 'disconnect', 'open_device'],
    );
    assert.match(till.sent('disconnect')[0], /sock1/);
  });

  it('frees the locks that an earlier run has left', async () => {
    const till = await scriptedTill();
    const idFile = path.join(temporaryFolder(), 'client.id');
    const crashed = till.client({ idFile });
    await listen(crashed, SCANNER).connected();
    await crashed.standing.saved();
    await listen(till.client({ idFile }), SCANNER).connected();
    assert.match(till.sent('disconnect')[0], /sock1/);
  });

  it('closes a device with its last listener', async () => {
    const till = await scriptedTill();
    const client = till.client();
    const [first, second] = [listen(client, SCANNER), listen(client, SCANNER)];
    await second.connected();
    first.stop();
    await client.run(eposDevice.adminInfo);
    assert.deepEqual(till.sent('close_device'), []);
    second.stop();
    await till.requests.find(({ root }) => root === 'close_device');
  });

  it('marks a list of one key code, sends hex, and reads keys, bytes and cards', async () => {
    const till = await scriptedTill();
    const client = till.client();
    const events = listen(client);
    await client.run(eposDevice.setPrefix, { keycodes: [49], deviceId: 'kbd' });
    await client.run(eposDevice.send, { data: Buffer.from([0, 0xab]) });
    assert.match(
      till.sent('device_data').join(),
      /<keycodes array="true">49<\/keycodes>.*<command>00AB<\/command>/,
    );
    till.send(deviceData('kbd', '<type>onstring</type><input>007</input><prefix>49</prefix>'));
    till.send(
      deviceData('local_serial', '<type>oncommandreply</type><status>SUCCESS</status><data>0aFF</data>'),
    );
    till.send(deviceData('msr', '<type>ondata</type><account_number>0042</account_number>'));
    assert.deepEqual(
      await Promise.all(['onstring', 'oncommandreply', 'ondata'].map((topic) => events.payload(topic))),
      [
        { input: '007', prefix: 49 },
        { status: 'SUCCESS', data: Buffer.from([10, 255]) },
        { accountNumber: '0042' },
      ],
    );
  });

  it('does not take a received box message with its own sequence for the reply', async () => {
    const box = (sequence, data) =>
      `<commbox_data><sequence>${sequence}</sequence><data>${data}</data></commbox_data>`;
    const till = await scriptedTill(({ root, sequence }) =>
      root === 'commbox_data'
        ? [
            box(sequence, '<type>onreceive</type><message>hi</message>'),
            box(sequence, '<type>send</type><code>OK</code><count>2</count>'),
          ]
        : undefined,
    );
    assert.equal((await till.client().run(eposDevice.sendToBox, { boxId: 'b', message: 'x' })).count, 2);
  });
});

describe('ePOS-Print over HTTP, on scripted bytes', () => {
  async function webPrinter(answer) {
    const requests = [];
    const server = http.createServer(async (request, reply) => {
      const body = (await request.setEncoding('utf8').toArray()).join('');
      requests.push({ url: request.url, headers: request.headers, body });
      const [status, content] = (body.includes('Tea') && answer) || [200, response()];
      reply.writeHead(status).write('<soapenv:Envelope xmlns:soapenv="x"><soapenv:Body>');
      reply.end(`${content}</soapenv:Body></soapenv:Envelope>`);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    owned({ close: () => once(server.close(), 'close') });
    return {
      requests,
      client: owned(new EposClient({ host: '127.0.0.1', port: server.address().port, transport: 'http' })),
    };
  }

  it("posts to the manual's paths, with its headers", async () => {
    const { requests, client } = await webPrinter();
    await print(client, { jobId: 'a' });
    await client.run(eposDisplay.show, { content: 'Tea' });
    const [job, shown] = requests.slice(-2);
    assert.deepEqual(
      [job.url, job.headers.soapaction, shown.url],
      [
        '/cgi-bin/epos/service.cgi?devid=local_printer&timeout=60000',
        '""',
        '/cgi-bin/eposDisp/service.cgi?devid=local_display&timeout=10000',
      ],
    );
    assert.match(job.body, /<s:Header>.*<printjobid>a<\/printjobid>.*<s:Body><epos-print/);
    await fails(client.run(eposDevice.send, { data: 'x' }), 'INVALID_INPUT', /HTTP only prints/);
  });

  for (const [answer, code] of [
    [[200, response('success="false" code="EPTR_COVER_OPEN"')], 'PRINT_FAILED'],
    [[200, '<html/>'], 'BAD_REPLY'],
    [[403, ''], 'DEVICE_REFUSED'],
    [[500, ''], 'OUTCOME_UNKNOWN'],
  ]) {
    it(`gives ${code} for ${answer}`, async () => fails(print((await webPrinter(answer)).client), code));
  }
});
