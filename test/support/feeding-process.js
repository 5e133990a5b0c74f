// A feeder in a process of its own, so that it can be killed. It takes its options as JSON.
const childProcess = require('node:child_process');
const fs = require('node:fs');
const { CodePool, CodeVerifier, ReaderClient, ReapiClient, ReapiFeeder } = require('../..');

const {
  port,
  pool: poolOptions,
  feeder: options,
  undurable,
  clockOffset = 0,
  cameraPort,
} = JSON.parse(process.argv[2]);

/** The flaw that the campaign must catch: claims reach the disk only now and then. */
async function commitRarely(pool) {
  await pool.transact((books) => books.counts());
  const { writer } = await pool.ledger.database();
  const { query, queryLazily } = writer;
  let commits = 0;
  writer.query = (sql, ...values) =>
    query(sql === 'COMMIT' && ++commits % 50 !== 0 ? 'SELECT 1' : sql, ...values);
  writer.queryLazily = async (sql, ...values) =>
    sql.includes('BEGIN') && commits % 50 !== 0 ? [] : queryLazily(sql, ...values);
}

const { now } = Date;
Date.now = () => now() + clockOffset;

let sqliteProcess;
const { fork } = childProcess;
childProcess.fork = (...args) => (sqliteProcess = fork(...args));

async function main() {
  const pool = new CodePool({ ...poolOptions, ...(undurable && { claimLog: false }) });
  if (undurable) await commitRarely(pool);
  const coder = new ReapiClient({ host: '127.0.0.1', port });
  const feeder = new ReapiFeeder(coder, pool, { object: 'serialno', owner: `feeder of ${port}`, ...options });
  feeder.on('failure', (error) => process.send({ failure: error.message }));
  const camera = cameraPort && new ReaderClient({ host: '127.0.0.1', port: cameraPort });
  const verifier = camera && new CodeVerifier(pool);
  camera?.subscribe({}, ({ topic, payload }) => {
    if (topic === 'connection') verifier.observing(payload.state === 'connected');
    else verifier.verify(payload).then((judged) => process.send({ judged }));
  });
  process.on('disconnect', () => process.exit());
  const orders = {
    /** As Node-RED does it: all nodes at once. */
    shutDown: () =>
      Promise.all([feeder, pool, coder, camera].map((part) => part?.close())).then(() => process.exit()),
    /** Stops feeding, and ends when nothing is pending. */
    finish() {
      feeder.stop();
      setInterval(
        () => feeder.state.pending === 0 && feeder.condition.text === 'stopped' && orders.shutDown(),
        20,
      );
    },
    /** As a "read file" node does it. */
    copy: () => process.send({ copied: fs.readFileSync(poolOptions.file).length }),
    killStore: () => sqliteProcess.kill('SIGKILL'),
    killAll() {
      orders.killStore();
      sqliteProcess.on('exit', () => process.kill(process.pid, 'SIGKILL'));
    },
  };
  process.on('message', ({ order }) => orders[order]());
}

main();
