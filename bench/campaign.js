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
const { FAULTS = 1200, SEED = 1, UNDURABLE } = process.env;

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
      const broken = brokenPromises(result);
      const { job, name } = rounds[at];
      console.log(`seed ${seed}, ${job}, ${name}:`, result.counts);
      for (const [promise, codes] of broken)
        console.log(`  BROKEN, ${promise}: ${codes.length}, such as ${codes[0]}`);
      for (const state of ['printed', 'voided', 'unknown']) totals[state] += result.counts[state];
      totals.faults += FAULTS_PER_ROUND;
      totals.broken += broken.length;
    }
    await closeOwned();
  }
  console.log(totals);
  process.exitCode = totals.broken > 0 ? 1 : 0;
}

main();
