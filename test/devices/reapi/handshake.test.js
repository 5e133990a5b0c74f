const assert = require('node:assert/strict');
const { ReapiClient, reapiJob, reapiLabelContent } = require('../../..');
const { owned } = require('../../support/hooks');
const { frame, reapi, scriptedCoder, serve, status } = require('../../support/scripted');
const { fails, listen } = require('../../support/waiting');

const BATCH = { entries: [{ group: '1', object: 'batch', content: 'text_1', value: 'Ü中#' }] };

describe('REA-PI handshake and replies', () => {
  it('answers each step, and takes the highest version that both sides know', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['3.6', ' 3.8 ', '2.0', '4.2', '999.9'] });
    await coder.client().run(reapiJob.state);
    assert.equal(coder.writes[0].toString('hex'), '025245412d5049030a');
    assert.equal(
      String(coder.writes[1]),
      frame('<REA-JET><REA-PI><VersionSelect><Version>3.8</Version></VersionSelect></REA-PI></REA-JET>'),
    );
    assert.match(
      coder.commands.items[0].text,
      /^<REA-JET><REA-PI version="3.8"><Command name="SUBSCRIBE" id="\d+">/,
    );
  });

  it('counts bytes, and writes header and body together', async () => {
    const coder = await scriptedCoder();
    await coder.client().run(reapiLabelContent.set, BATCH);
    const [{ text }] = coder.named('SETLABELCONTENT');
    assert.match(text, /<Value>Ü中&#35;<\/Value>/);
    assert.equal(String(coder.writes.at(-1)), `Content-Length: ${text.length + 3}\n\n${text}`);
  });

  it('uses GETDATETIME as its heartbeat, with an empty Data element', async () => {
    const coder = await scriptedCoder();
    coder.client({ heartbeat: 10 }).connect();
    assert.match((await coder.commands.find(({ name }) => name === 'GETDATETIME', 2)).text, /<Data\/>/);
  });

  it('names the versions when none is common', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['1.0'] });
    await fails(
      coder.client({ timeout: 300 }).run(reapiJob.start),
      'NOT_SENT',
      /no common REA-PI version: the device offers 1.0/,
    );
  });

  for (const [peer, onConnection, text] of [
    [
      'another service',
      (socket) => socket.write('220 FTP ready\r\n'),
      /does not offer REA-PI; it greets with "220 FTP/,
    ],
    ['a silent port', () => {}, /stays silent/],
    [
      'a device that hangs up',
      (socket) => socket.end('\x02REA-PI\x03\n'),
      /closed the connection during the handshake/,
    ],
  ]) {
    it(`explains ${peer}`, async () => {
      const { port } = await serve(onConnection);
      await fails(
        owned(new ReapiClient({ host: '127.0.0.1', port, timeout: 300 })).run(reapiJob.start),
        'NOT_SENT',
        text,
      );
    });
  }

  const answering = (answer) =>
    scriptedCoder((command) => (command.name === 'SETLABELCONTENT' ? (answer(command), null) : undefined));

  it("gives a refusal's name, codes and remedy", async () => {
    const coder = await answering(({ reply }) => reply('', status(102, 12, 'no job')));
    const { cause } = await fails(
      coder.client().run(reapiLabelContent.set, BATCH),
      'DEVICE_REFUSED',
      /CODE_NO_JOB_ASSIGNED 102\/12: no job.*Load a job first/,
    );
    assert.deepEqual(cause, {
      domain: 102,
      code: 12,
      name: 'CODE_NO_JOB_ASSIGNED',
      domainName: 'DOMAIN_ENGINE_PRINTCONTROL',
      message: 'no job',
    });
  });

  it('does not take a cartridge event for the reply, though it bears the same id', async () => {
    const coder = await answering(({ socket, id, reply }) => {
      socket.write(reapi('GETCARTRIDGES', id));
      reply('', status(101, 4));
    });
    const client = coder.client();
    const events = listen(client, { events: ['GETCARTRIDGES'] });
    await fails(client.run(reapiLabelContent.set, BATCH), 'DEVICE_REFUSED', /CODE_INVALID_PARAMS/);
    assert.deepEqual(await events.payload('GETCARTRIDGES'), []);
  });

  it('takes a parse error without name and id as the refusal', async () => {
    const coder = await answering(({ socket }) => socket.write(reapi('', '', '', status(103, 11))));
    await fails(coder.client().run(reapiLabelContent.set, BATCH), 'DEVICE_REFUSED', /CODE_XML_SYNTAX/);
  });

  it('does not call a change without a status a success', async () => {
    const coder = await answering(({ reply }) => reply('', ''));
    await fails(coder.client().run(reapiLabelContent.set, BATCH), 'BAD_REPLY', /no status code/);
  });

  it('reconnects after garbage', async () => {
    const coder = await answering(({ socket }) => socket.write('\xff\xfe what\n'));
    const client = coder.client();
    await fails(client.run(reapiLabelContent.set, BATCH), 'BAD_REPLY');
    assert.deepEqual(await client.run(reapiJob.state), { filename: 'old.job', running: false });
  });
});
