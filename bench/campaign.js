// `npm run campaign`: the long fault campaign for unique codes. FAULTS and SEED vary it; UNDURABLE=1 must fail.
const {
  brokenPromises,
  campaign,
  ALL_FAULTS,
  HARMLESS,
  MAINTENANCE,
  PLANT_LIFE,
} = require('../test/support/campaign');
const { closeOwned } = require('../test/support/hooks');

const FAULTS_PER_ROUND = 50;
const POWER_CUTS = 100;
const { FAULTS = 1200, SEED = 1, UNDURABLE } = process.env;

/** The same power cuts without a camera, with one, and with one that misses every tenth code. */
async function powerCuts() {
  const cameras = {
    'no camera': undefined,
    'a camera': {},
    'a camera with 10 % no-reads': { switches: { noReads: 10 } },
  };
  let broken = 0;
  for (const [name, camera] of Object.entries(cameras)) {
    const feeder = { lookahead: 100, onRepeat: 'warn' };
    const result = await campaign({
      seed: Number(SEED),
      faults: POWER_CUTS,
      kinds: ['power'],
      camera,
      feeder,
    });
    const { printed, verified, unknown } = result.counts;
    console.log(
      `${POWER_CUTS} power cuts with ${name}: ${printed} printed, ${verified} verified, ${unknown} unknown, ` +
        `of which ${result.unknownOnProducts} are on a product`,
    );
    broken += showBroken(result);
    await closeOwned();
  }
  return broken;
}

function showBroken(result) {
  const broken = brokenPromises(result);
  for (const [promise, codes] of broken)
    console.log(`  BROKEN, ${promise}: ${codes.length}, such as ${codes[0]}`);
  return broken.length;
}

async function main() {
  const totals = { faults: 0, printed: 0, voided: 0, unknown: 0, broken: 0 };
  for (let seed = Number(SEED); totals.faults < FAULTS; seed++) {
    const rounds = ['serial_buffer.job', 'single_print.job'].flatMap((job) => [
      { job, name: 'all faults', kinds: [...ALL_FAULTS, ...PLANT_LIFE] },
      { job, name: 'cuts, kills and maintenance', kinds: [...HARMLESS, ...MAINTENANCE] },
    ]);
    const run = ({ job, kinds }, at) =>
      campaign({ job, kinds, seed: 4 * seed + at, faults: FAULTS_PER_ROUND, undurable: UNDURABLE });
    for (const [at, result] of (await Promise.all(rounds.map(run))).entries()) {
      const { job, name } = rounds[at];
      console.log(`seed ${seed}, ${job}, ${name}:`, result.counts);
      for (const state of ['printed', 'voided', 'unknown']) totals[state] += result.counts[state];
      totals.faults += FAULTS_PER_ROUND;
      totals.broken += showBroken(result);
    }
    await closeOwned();
  }
  totals.broken += await powerCuts();
  console.log(totals);
  process.exitCode = totals.broken > 0 ? 1 : 0;
}

main();
