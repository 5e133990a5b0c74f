const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const net = require('node:net');
const { ReapiClient, reapiCommand, reapiFiles, reapiJob } = require('../../..');
const { owned } = require('../../support/hooks');
const { freePort, serve } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { fails } = require('../../support/waiting');

const clientAt = (ftpPort, options) => owned(new ReapiClient({ host: '127.0.0.1', ftpPort, ...options }));

/** Stands between client and server. `intercept` may answer a command itself, or hang up with null. */
async function ftpProxy(ftpPort, intercept) {
  const { port } = await serve((socket) => {
    const server = net.connect(ftpPort, '127.0.0.1').on('error', () => socket.destroy());
    server.pipe(socket).on('close', () => server.destroy());
    socket.on('data', (line) => {
      const answer = intercept(String(line).trim());
      if (answer === undefined) server.write(line);
      else if (answer === null) socket.destroy();
      else socket.write(`${answer}\r\n`);
    });
  });
  return clientAt(port);
}

describe('REA JET files', () => {
  const path = 'jobs/demojob_1ph.job';

  it('writes, lists, reads and deletes, with progress', async () => {
    const { coder } = await simulatedCoder();
    const data = randomBytes(5_000_000);
    const progress = new Set();
    const options = { progress: (text) => progress.add(text) };
    await coder.run(reapiFiles.write, { path: 'images/logo.png', data }, options);
    assert.deepEqual(await coder.run(reapiFiles.list, { path: '/rea-jet/images/' }), [
      { name: 'logo.png', path: 'images/logo.png', type: 'file', size: data.length },
    ]);
    assert.ok(data.equals(await coder.run(reapiFiles.read, { path: 'images/logo.png' }, options)));
    assert.ok(progress.has('writing 50 %') && progress.has('reading 100 %'));
    await coder.run(reapiFiles.delete, { path: 'images/logo.png' });
    assert.deepEqual(await coder.run(reapiCommand.LISTDIRECTORY, { directory: 'images' }), []);
    assert.ok(
      (await coder.run(reapiFiles.list)).some(({ path, type }) => path === 'jobs' && type === 'directory'),
    );
  });

  it('writes long text as UTF-8, and counts its limit in bytes', async () => {
    const { coder } = await simulatedCoder();
    const text = 'Größe 😀\n'.repeat(300_000);
    const write = (data) => coder.run(reapiFiles.write, { path: 'labels/long.txt', data });
    assert.equal((await write(text)).size, Buffer.byteLength(text));
    await fails(write('€'.repeat(90e6)), 'INVALID_INPUT', /data must be at most 256 MiB/);
    assert.ok(String(await coder.run(reapiFiles.read, { path: 'labels/long.txt' })) === text);
  });

  it('uploads a job that can then be listed and loaded, and an empty file', async () => {
    const { coder } = await simulatedCoder();
    await coder.run(reapiFiles.write, {
      path: 'jobs/copy.job',
      data: await coder.run(reapiFiles.read, { path }),
    });
    assert.ok((await coder.run(reapiJob.list)).includes('copy.job'));
    assert.equal((await coder.run(reapiJob.load, { filename: 'copy.job' })).filename, 'copy.job');
    await coder.run(reapiFiles.write, { path, data: '' });
    assert.equal((await coder.run(reapiFiles.read, { path })).length, 0);
  });

  it('leaves the old file whole when an upload breaks off', async () => {
    const { simulator, coder } = await simulatedCoder();
    const before = simulator.files.read(path).data;
    const progress = (text) => text === 'writing 50 %' && simulator.dropConnections();
    await fails(
      coder.run(reapiFiles.write, { path, data: Buffer.alloc(30e6) }, { progress }),
      'NOT_SENT',
      /no file was changed/,
    );
    assert.deepEqual(await coder.run(reapiFiles.read, { path }), before);
  });

  it('does not take a short file for the whole', async () => {
    const { simulator } = await simulatedCoder();
    const before = simulator.files.read(path).data;
    const coder = await ftpProxy(simulator.ftpPort, (line) =>
      line.startsWith('SIZE') ? '213 2' : undefined,
    );
    await fails(coder.run(reapiFiles.write, { path, data: 'new' }), 'NOT_SENT', /only 2 of 3 bytes/);
    await fails(coder.run(reapiFiles.read, { path }), 'BAD_REPLY', /of the 2 bytes/);
    assert.deepEqual(simulator.files.read(path).data, before);
    assert.equal(simulator.files.list('jobs').length, 4);
  });

  it('replaces a file on a server that does not rename onto one', async () => {
    const { simulator } = await simulatedCoder();
    const coder = await ftpProxy(simulator.ftpPort, (line) =>
      line.startsWith('RNTO') && simulator.files.read(line.slice(5)) ? '553 File exists' : undefined,
    );
    await coder.run(reapiFiles.write, { path, data: 'new' });
    assert.equal(String(simulator.files.read(path).data), 'new');
    assert.equal(simulator.files.list('jobs').length, 4);
  });

  it('measures an upload by the listing where SIZE is refused, and keeps the old file without either', async () => {
    const { simulator } = await simulatedCoder();
    const refusing = (pattern) =>
      ftpProxy(simulator.ftpPort, (line) => (pattern.test(line) ? '502 Not implemented' : undefined));
    await (await refusing(/^SIZE/)).run(reapiFiles.write, { path, data: 'new' });
    const blind = await refusing(/^(SIZE|LIST|MLSD)/);
    await fails(blind.run(reapiFiles.write, { path, data: 'newer' }), 'NOT_SENT', /does not tell how much/);
    assert.equal(String(simulator.files.read(path).data), 'new');
  });

  it('refuses to write onto a directory', async () => {
    const { simulator } = await simulatedCoder();
    const seen = [];
    const coder = await ftpProxy(simulator.ftpPort, (line) => {
      seen.push(line);
      return line === 'CWD fonts/singleline' ? '250 Directory changed' : undefined;
    });
    await fails(
      coder.run(reapiFiles.write, { path: 'fonts/singleline', data: 'x' }),
      'DEVICE_REFUSED',
      /is a directory/,
    );
    assert.deepEqual(
      seen.filter((line) => /^(STOR|RNFR|DELE)/.test(line)),
      [],
    );
  });

  it('does not know the outcome when the answer to a rename or a delete is lost', async () => {
    const { simulator } = await simulatedCoder();
    const coder = await ftpProxy(simulator.ftpPort, (line) => (/^(RNTO|DELE)/.test(line) ? null : undefined));
    await fails(coder.run(reapiFiles.write, { path, data: 'new' }), 'OUTCOME_UNKNOWN');
    await fails(coder.run(reapiFiles.delete, { path }), 'OUTCOME_UNKNOWN');
  });

  it('refuses names against the rule, and passes on what the device refuses', async () => {
    const { coder } = await simulatedCoder();
    for (const bad of ['jobs/My Job.job', 'a.job', 'jobs/../a.job', 'jobs/ä.job', 'jobs/a.job\r\nDELE b'])
      await fails(coder.run(reapiFiles.write, { path: bad, data: 'x' }), 'INVALID_INPUT', /path must be/);
    await fails(coder.run(reapiFiles.read, { path: 'jobs/../../etc' }), 'INVALID_INPUT');
    await fails(coder.run(reapiFiles.write, { path }), 'INVALID_INPUT', /data is missing/);
    await fails(
      coder.run(reapiFiles.read, { path: 'jobs/none.job' }),
      'DEVICE_REFUSED',
      /reading jobs\/none.job/,
    );
    await fails(coder.run(reapiFiles.list, { path: 'none' }), 'DEVICE_REFUSED');
    await fails(coder.run(reapiFiles.write, { path: 'none/a.job', data: 'x' }), 'DEVICE_REFUSED');
  });

  it('keeps the account out of errors and traces', async () => {
    const { connect } = await simulatedCoder({ ftpPassword: 'right' });
    const coder = connect({ ftpUser: 'someone', ftpPassword: 'wrong' });
    let traced = '';
    coder.wire.tap(({ bytes = '' }) => (traced += bytes));
    const error = await fails(coder.run(reapiFiles.list), 'DEVICE_REFUSED', /FTP user and password/);
    assert.match(traced, /PASS \*\*\*/);
    assert.doesNotMatch(traced + error.message, /someone|wrong/);
    assert.ok(await connect({ ftpPassword: 'right' }).run(reapiFiles.list));
  });

  it('says that nothing was sent to a closed or silent port, and closes while it waits', async () => {
    await fails(clientAt(await freePort()).run(reapiFiles.list), 'NOT_SENT', /Check the FTP port/);
    const silent = await serve(() => {});
    await fails(clientAt(silent.port, { timeout: 50 }).run(reapiFiles.list), 'NOT_SENT');
    const coder = clientAt(silent.port);
    const listing = fails(coder.run(reapiFiles.list), 'NOT_SENT');
    await silent.sockets.first(2);
    await coder.close();
    await listing;
  });
});
