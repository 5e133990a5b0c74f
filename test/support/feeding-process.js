// A feeder in a process of its own, so that it can be killed. It takes its options as JSON.
const { CodePool, ReapiClient, ReapiFeeder } = require('../..');

const { port, pool: poolOptions, feeder: options, undurable } = JSON.parse(process.argv[2]);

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

async function main() {
  const pool = new CodePool({ ...poolOptions, ...(undurable && { claimLog: false }) });
  if (undurable) await commitRarely(pool);
  const coder = new ReapiClient({ host: '127.0.0.1', port });
  const feeder = new ReapiFeeder(coder, pool, { object: 'serialno', ...options });
  feeder.on('failure', (error) => process.send({ failure: error.message }));
  process.on('disconnect', () => process.exit());
  // Asked to finish: stop feeding, and answer when nothing is pending.
  process.once('message', () => {
    feeder.stop();
    setInterval(async () => {
      if (feeder.state.pending > 0 || feeder.condition.text !== 'stopped') return;
      await feeder.close();
      await pool.close();
      process.exit();
    }, 20);
  });
}

main();
