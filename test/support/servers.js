// Debian's servers, each started on loopback for one suite.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');

async function unusedPort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** These servers refuse to run as root. */
function unprivileged() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

function serverFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
  const { uid, gid } = unprivileged();
  if (uid) fs.chownSync(folder, uid, gid);
  return folder;
}

/** Resolves, when the server's output matches `ready`, to the function that ends it. */
async function runServer(command, args, ready, options = unprivileged()) {
  const child = spawn(command, args, { cwd: os.tmpdir(), ...options });
  const closed = new Promise((resolve) => child.on('close', resolve));
  let log = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => ready.test((log += chunk)) && resolve());
    child.on('error', reject);
    closed.then(() => reject(new Error(`${command} ended:\n${log}`)));
  });
  return (signal = 'SIGINT') => child.kill(signal) && closed;
}

async function startPostgres() {
  const bin = path.join('/usr/lib/postgresql', fs.readdirSync('/usr/lib/postgresql').at(-1), 'bin');
  const [folder, port] = [serverFolder(), await unusedPort()];
  execFileSync(
    `${bin}/initdb`,
    ['-D', folder, '-U', 'markline', '-E', 'UTF8', '--locale=C', '-A', 'trust', '-N'],
    {
      cwd: folder,
      ...unprivileged(),
    },
  );
  const server = {
    urlOf: (database) => `postgres://markline:secret@127.0.0.1:${port}/${database}`,
    async start() {
      server.stop = await runServer(
        `${bin}/postgres`,
        ['-D', folder, '-p', port, '-h', '127.0.0.1', '-k', ''],
        /ready to accept/,
      );
    },
    async close() {
      await server.stop();
      fs.rmSync(folder, { recursive: true });
    },
  };
  await server.start();
  return server;
}

module.exports = { unusedPort, unprivileged, serverFolder, runServer, startPostgres };
