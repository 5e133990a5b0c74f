// `npm run bench:codes`: importing, feeding, and the cost of an aged ledger. Name parts to run only those.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: delay } = require('node:timers/promises');
const { audit, brokenPromises, FedLine } = require('../test/support/campaign');
const { openPool, sqliteOptions } = require('../test/support/codes');
const { runSql, usedCodes, writeFormat1 } = require('../test/support/format-1');
const { closeOwned, owned } = require('../test/support/hooks');
const { startPostgres } = require('../test/support/servers');

const SECONDS = Number(process.env.STEADY_SECONDS ?? 60);
const USED = Number(process.env.USED ?? 10_000_000);
const ROUNDS = 1000;

/** 30 characters each, in no order, as a ready file. */
function codeFile(count, filler = 'x') {
  const file = Buffer.alloc(count * 31);
  for (let at = 0; at < count; at++) {
    const serial = (Math.imul(at, 2654435761) >>> 0).toString(36).padStart(12, filler);
    file.write(`010400638133393121${serial}\n`, at * 31);
  }
  return file;
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, ms: performance.now() - start };
}

const seconds = ({ ms }) => `${(ms / 1000).toFixed(1)} s`;
const median = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];

async function importing() {
  const [ledger, file] = [openPool(), codeFile(1_000_000)];
  const stall = monitorEventLoopDelay();
  stall.enable();
  const run = await timed(() => ledger.import({ codes: file }));
  stall.disable();
  const [host] = fs.readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').split(' ');
  const [, hostKb] = /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${host}/status`, 'utf8'));
  console.log(
    `import: ${run.result.added} codes in ${seconds(run)}, peak ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB ` +
      `and ${(hostKb / 1024).toFixed(0)} MB for SQLite's process, longest stall ${(stall.max / 1e6).toFixed(0)} ms`,
  );
}

async function feed(name, ledger, { perSecond, duration, feeder, meanwhile }) {
  const batch = name;
  await ledger.generate({
    prefix: `${name.length}-`,
    count: perSecond * (duration + (meanwhile ? 1800 : 10)),
    padding: 12,
    batch,
  });
  const line = await new FedLine().start({ pool: ledger.options, rate: 0, feeder: { ...feeder, batch } });
  while (line.handed.length < feeder.lookahead) await line.fed();
  line.simulator.setRate(60 * perSecond);
  const run = await timed(() => Promise.all([delay(1000 * duration), meanwhile?.()]));
  const { printCount, missed } = line.simulator.state;
  await line.finish();
  const broken = brokenPromises(await audit(ledger, [line], batch));
  console.log(
    `${name}: ${((1000 * printCount) / run.ms).toFixed(0)} prints/s for ${seconds(run)}, ${missed} products unmarked, ` +
      `${broken.length} promises broken`,
  );
}

const STEADY = { perSecond: 200, duration: SECONDS, feeder: { lookahead: 100 } };

async function feeding() {
  await feed('steady, with the default settings', openPool(), STEADY);
  const feeder = { lookahead: 2000, frameSize: 200 };
  await feed('flat out, 2000 codes ahead in frames of 200', openPool(), {
    perSecond: 10_000,
    duration: 10,
    feeder,
  });
}

/** The two ledgers take turns, and the median of each action counts. */
async function compare(aged, fresh) {
  const times = { claim: [[], []], settle: [[], []], lookup: [[], []], counts: [[], []] };
  for (const ledger of [aged, fresh]) await ledger.import({ codes: codeFile(100_000) });
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const time = async (action, input) => {
      const { result, ms } = await timed(() => [aged, fresh][round % 2][action](input));
      times[action][round % 2].push(ms);
      return result;
    };
    const codes = await time('claim', { count: 20 });
    await time('settle', { codes, state: 'printed' });
    await time('lookup', { code: codes[0] });
    await time('counts');
  }
  for (const [action, [ofAged, ofFresh]] of Object.entries(times))
    console.log(
      `  ${action}: ${median(ofAged).toFixed(2)} ms, ${(median(ofAged) / median(ofFresh)).toFixed(2)} times a new ledger's`,
    );
}

async function aging(name, newOptions) {
  const [options, fresh] = [await newOptions(), openPool(await newOptions())];
  // In a process of its own, which takes its memory and its hold on the file with it.
  await once(fork(__filename, ['--fill', JSON.stringify(options)]), 'exit');
  const aged = openPool(options);
  const migration = await timed(() => aged.counts());
  console.log(
    `${name} with ${migration.result.printed} used codes, migrated from format 1 in ${seconds(migration)}:`,
  );
  await compare(aged, fresh);
  await feed('  steady', aged, STEADY);
  const { file } = sqliteOptions();
  const isSqlite = options.store !== 'postgres';
  const chores = {
    // PostgreSQL's goes row by row, and would take longer than all the rest.
    ...(isSqlite && {
      'a backup': () => aged.backup({ file }),
      'a backup over it': () => aged.backup({ file, overwrite: true }),
    }),
    'an import of 100,000': () => aged.import({ codes: codeFile(100_000, 'y') }),
    'an export of a million': () => aged.export({ file: `${file}.csv`, limit: 1_000_000 }),
  };
  for (const [chore, meanwhile] of Object.entries(chores))
    await feed(`  during ${chore}`, aged, { ...STEADY, duration: 1, meanwhile });
  if (isSqlite) console.log(`  the backup has ${(fs.statSync(file).size / 1e6).toFixed(0)} MB`);
}

async function fill(options) {
  const speed =
    options.store === 'postgres' ? '' : 'PRAGMA journal_mode = OFF; PRAGMA cache_size = -2000000;';
  const mode = options.store === 'postgres' ? '' : 'PRAGMA journal_mode = WAL;';
  await writeFormat1(options, speed + usedCodes(options, USED) + mode);
}

const PARTS = {
  import: importing,
  feeding,
  sqlite: () => aging('SQLite', sqliteOptions),
  async postgres() {
    const server = owned(await startPostgres());
    let count = 0;
    await aging('PostgreSQL', async () => {
      await runSql({ store: 'postgres', url: server.urlOf('postgres') }, `CREATE DATABASE bench${++count}`);
      return { store: 'postgres', url: server.urlOf(`bench${count}`), ledger: 'serials' };
    });
  },
};

async function main([first, ...rest]) {
  if (first === '--fill') return fill(JSON.parse(rest[0]));
  for (const part of first ? [first, ...rest] : Object.keys(PARTS)) await PARTS[part]().finally(closeOwned);
}

main(process.argv.slice(2));
