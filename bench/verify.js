// `npm run bench:verify`: a coder with a camera at 200 products/s, in real Node-RED and on an aged ledger.
// Name `sqlite` or `postgres` to run one store. USED and STEADY_SECONDS vary it.
const { execFileSync, fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { createInterface } = require('node:readline');
const { setTimeout: delay } = require('node:timers/promises');
const { ReaderSimulator } = require('..');
const { openPool, sqliteOptions } = require('../test/support/codes');
const { closeOwned, owned } = require('../test/support/hooks');
const { serve } = require('../test/support/scripted');
const { startPostgres } = require('../test/support/servers');
const { simulatedCoder } = require('../test/support/simulated');
const { quantile, report, withNodeRed } = require('./speed/rig');

const SECONDS = Number(process.env.STEADY_SECONDS ?? 60);
const PER_SECOND = 200;
const TARGET_MS = 20;
const BATCH = 'measured';

/** Used codes as `bench:codes` writes them, each of which a station has passed. */
async function age(options) {
  await once(fork(require.resolve('./codes'), ['--fill', JSON.stringify(options)]), 'exit');
  const { pool } = openPool(options);
  const statements = [
    `INSERT INTO markline_reads (pool, seq, batch, time, station, observer, verdict, is_first)
      SELECT pool, seq, 0, 1700000000000 + 5 * seq, 'default', 0, 'good', 1 FROM markline_codes`,
    'UPDATE markline_codes SET seen = 2',
    'UPDATE markline_counts SET verified = printed',
  ];
  const database = await pool.ledger.database();
  for (const sql of statements) await database.transaction((query) => query(sql), { isLong: true });
  await database.tidy(['markline_codes', 'markline_reads']);
  await pool.close();
}

function flowFor(options, ports) {
  const node = (id, type, settings, ...wires) => ({ id, type, z: 'tab', x: 0, y: 0, ...settings, wires });
  const host = '127.0.0.1';
  return [
    { id: 'tab', type: 'tab' },
    { id: 'coder', type: 'reapi-device', host, port: ports.coder },
    { id: 'camera', type: 'code-reader', host, port: ports.camera, layout: '{code}:{grade}' },
    { id: 'pool', type: 'code-pool', ...options, credentials: { url: options.url } },
    node('feeder', 'reapi-feeder', { device: 'coder', pool: 'pool', object: 'serialno', batch: BATCH }, []),
    node('reads', 'reader-event-in', { device: 'camera' }, ['verify']),
    node('verify', 'code-verify', { pool: 'pool', minGrade: 'C' }, ['line'], ['line']),
    node('line', 'template', { template: '{{{payload.code}}} {{payload.verdict}}\n' }, ['gate']),
    node('gate', 'tcp out', { beserver: 'client', host, port: ports.gate }),
  ];
}

/** From the camera's write to the verdict's arrival at a gate, both in this process. */
async function measure(name, options) {
  if (!options.file || !fs.existsSync(options.file)) await age(options);
  // Or the disk would still be taking gigabytes of the aging.
  if (process.platform !== 'win32') execFileSync('sync');
  const ledger = openPool(options);
  const { printed: used } = await ledger.counts();
  await ledger.generate({
    ...{ prefix: '010400638133393121', random: true, padding: 13, batch: BATCH },
    count: PER_SECOND * (SECONDS + 20),
  });
  const { simulator: coder } = await simulatedCoder();
  const camera = owned(await new ReaderSimulator({ layout: '{code}:{grade}' }).start());
  camera.watch(coder);
  const seenAt = new Map();
  camera.onPrint = ({ code }) => seenAt.set(code, performance.now());
  let verdicts = [];
  const gate = await serve((socket) =>
    createInterface({ input: socket }).on('line', (line) => {
      const [code, verdict] = line.split(' ');
      verdicts.push({ verdict, ms: performance.now() - seenAt.get(code) });
      seenAt.delete(code);
    }),
  );
  coder.engine.load('serial_buffer.job');
  coder.engine.start();
  const ports = { coder: coder.port, camera: camera.port, gate: gate.port };
  await withNodeRed(flowFor(options, ports), {}, async () => {
    while (coder.engine.job.buffers[0].level < 100) await delay(100);
    coder.setRate(60 * PER_SECOND);
    await delay(3000);
    verdicts = [];
    await delay(1000 * SECONDS);
    coder.setRate(0);
    await delay(1000);
  });
  const times = verdicts.map(({ ms }) => ms);
  const wrong = verdicts.filter(({ verdict }) => verdict !== 'good').length + seenAt.size + camera.missed;
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => quantile(times, share).toFixed(1));
  report(
    `${name} with ${used} used codes`,
    `${(verdicts.length / SECONDS).toFixed(0)} reads/s; median ${median} ms, p99 ${p99} ms, worst ${worst} ms; ` +
      `${wrong} not passed, ${coder.state.missed} products unmarked`,
    p99 <= TARGET_MS && wrong === 0 && coder.state.missed === 0,
  );
  for (const batch of [BATCH, undefined]) {
    const start = performance.now();
    const { imported } = await ledger.report({ batch });
    report('  a report', `${imported} codes in ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }
}

const STORES = {
  // LEDGER names a file in which the aged ledger is kept between runs.
  sqlite: () => measure('SQLite', process.env.LEDGER ? { file: process.env.LEDGER } : sqliteOptions()),
  async postgres() {
    const server = owned(await startPostgres());
    await measure('PostgreSQL', { store: 'postgres', url: server.urlOf('postgres'), ledger: 'serials' });
  },
};

async function main(names) {
  for (const name of names.length > 0 ? names : Object.keys(STORES)) await STORES[name]().finally(closeOwned);
}

main(process.argv.slice(2));
