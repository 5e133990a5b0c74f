// A feeder in a process of its own, so that it can be killed. It takes its options as JSON.
const childProcess = require('node:child_process');
const fs = require('node:fs');
const { CodePool, ReapiClient, ReapiFeeder } = require('../..');

const { port, pool: poolOptions, feeder: options, undurable, clockOffset = 0 } = JSON.parse(process.argv[2]);

/** The flaw that the campaign must catch: claims reach the disk only now and then. */
async function commitRarely(pool) {
  await pool.transact((books) => books.counts());
  const { writer } = await pool.ledger.database();
  const { query } = writer;
  let commits = 0;
  writer.query = async (sql, ...values) => {
    const isSkipped = sql === 'COMMIT' ? ++commits % 50 !== 0 : sql.includes('BEGIN') && commits % 50 !== 0;
    return isSkipped ? [] : query(sql, ...values);
  };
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
  process.on('disconnect', () => process.exit());
  const orders = {
    /** As Node-RED does it: all nodes at once. */
    shutDown: () => Promise.all([feeder.close(), pool.close(), coder.close()]).then(() => process.exit()),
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
