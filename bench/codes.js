// `npm run bench:codes`: feeding speed, and the cost of a large pool.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: delay } = require('node:timers/promises');
const { audit, brokenPromises, FedLine } = require('../test/support/campaign');
const { openPool } = require('../test/support/codes');
const { closeOwned } = require('../test/support/hooks');

const SECONDS = Number(process.env.STEADY_SECONDS ?? 60);

/** 30 characters each, in no order, as a ready file. */
function codeFile(count) {
  const file = Buffer.alloc(count * 31);
  for (let at = 0; at < count; at++) {
    const serial = (Math.imul(at, 2654435761) >>> 0).toString(36).padStart(12, 'x');
    file.write(`010400638133393121${serial}\n`, at * 31);
  }
  return file;
}

async function largePool() {
  const [large, small] = [openPool(), openPool()];
  const file = codeFile(1_000_000);
  const stall = monitorEventLoopDelay();
  stall.enable();
  const start = performance.now();
  const { added } = await large.import({ codes: file });
  const seconds = (performance.now() - start) / 1000;
  stall.disable();
  console.log(
    `import: ${added} codes in ${seconds.toFixed(1)} s, peak ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB ` +
      `for the whole process, longest stall of the event loop ${(stall.max / 1e6).toFixed(0)} ms`,
  );
  await small.import({ codes: codeFile(100_000) });
  const times = [[], []];
  for (let round = 0; round < 1000; round++) {
    const before = performance.now();
    await [large, small][round % 2].claim({ count: 20 });
    times[round % 2].push(performance.now() - before);
  }
  const [ofLarge, ofSmall] = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
  console.log(
    `claim of 20: ${ofLarge.toFixed(2)} ms, ${(ofLarge / ofSmall).toFixed(2)} times that from a tenth of the pool`,
  );
}

async function feeding(name, perSecond, seconds, feeder) {
  const ledger = openPool();
  await ledger.generate({ count: perSecond * (seconds + 10), padding: 12 });
  const line = await new FedLine().start({ pool: ledger.options, rate: 0, feeder });
  while (line.handed.length < feeder.lookahead) await line.fed();
  line.simulator.setRate(60 * perSecond);
  await delay(1000 * seconds);
  const { printCount, missed } = line.simulator.state;
  await line.finish();
  const broken = brokenPromises(await audit(ledger, [line]));
  console.log(
    `${name}: ${(printCount / seconds).toFixed(0)} prints/s, ${missed} products unmarked, ${broken.length} promises broken`,
  );
}

async function main() {
  await largePool();
  await feeding('steady, with the default settings', 200, SECONDS, { lookahead: 100 });
  await feeding('flat out, 2000 codes ahead in frames of 200', 10_000, 10, {
    lookahead: 2000,
    frameSize: 200,
  });
  await closeOwned();
}

main();
