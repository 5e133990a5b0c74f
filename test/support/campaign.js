// Injects seeded faults into a running line, then holds the ledger against what the simulator printed.
const { setImmediate: nextTurn } = require('node:timers/promises');
const fc = require('fast-check');
const { openPool, sqliteOptions } = require('./codes');
const { FedLine } = require('./fed-line');
const { PlantLine } = require('./plant-line');

const RATE = 6000;

/** These erase no evidence. */
const HARMLESS = ['cut', 'cut', 'cut', 'kill'];
const MAINTENANCE = [
  'copyAndLook',
  'backup',
  'newContainer',
  'clockBack',
  'nameGroup',
  'secondFeeder',
  'lockLedger',
  'badImport',
];
const DEVICE_FAULTS = ['power', 'reload', 'otherJob', 'pause'];
const PLANT_FAULTS = ['restore', 'loseLedger', 'overwrite', 'otherPool', 'killAll', 'killStore'];
const ALL_FAULTS = [...HARMLESS, ...DEVICE_FAULTS];
const PLANT_LIFE = [...MAINTENANCE, ...PLANT_FAULTS];

function twice(codes) {
  const seen = new Set();
  return codes.filter((code) => seen.has(code) || !seen.add(code));
}

/** Each list holds the codes that break a promise. */
async function audit(ledger, lines, batch) {
  const records = await ledger.export({ format: 'json', batch });
  const states = new Map(records.map(({ code, state }) => [code, state]));
  const verified = records.flatMap(({ code, verified }) => (verified ? code : []));
  const inState = (wanted) => [...states].flatMap(([code, state]) => (state === wanted ? code : []));
  const [printed, handed] = ['printed', 'handed'].map((list) => lines.flatMap((line) => line[list]));
  const real = new Set(printed);
  const counts = await ledger.counts({ batch });
  return {
    counts,
    broken: {
      duplicates: [...twice(printed), ...twice(handed)],
      falselyPrinted: inState('printed').filter((code) => !real.has(code)),
      unaccounted: [
        ...printed.filter((code) => !['printed', 'unknown'].includes(states.get(code))),
        ...handed.filter((code) => states.get(code) === 'free'),
        ...inState('claimed'),
      ],
      miscounted: Object.keys(counts).filter(
        (state) => counts[state] !== (state === 'verified' ? verified : inState(state)).length,
      ),
    },
  };
}

/** The promises that a camera adds. Only a kill may lose a read on its way. */
async function auditCamera(ledger, line, losesReads) {
  const records = await ledger.export({ format: 'json' });
  const [real, shown] = [line.printed, line.camera.printed.map(({ code }) => code)].map(
    (codes) => new Set(codes),
  );
  const passed = new Set(line.judged.flatMap(({ code, verdict }) => (verdict === 'good' ? code : [])));
  const codesOf = (matches) => records.flatMap((record) => (matches(record) ? record.code : []));
  const unknown = codesOf(({ state }) => state === 'unknown');
  return {
    falselyVerified: codesOf(({ code, verified }) => verified && !(real.has(code) && shown.has(code))),
    passedButNotStored: codesOf(({ code, verified }) => passed.has(code) && !verified),
    falselyRejected: line.judged.flatMap(({ code, verdict }) =>
      /good|noRead|unchecked/.test(verdict) ? [] : `${code} ${verdict}`,
    ),
    seenButUnknown: unknown.filter((code) => (losesReads ? passed : shown).has(code)),
  };
}

/** With `kinds` that leave the device alone, no code may end as unknown. */
async function campaign({ seed, faults, kinds = ALL_FAULTS, ...options }) {
  const pool = sqliteOptions();
  const line = new PlantLine(pool, { count: 400 * faults + 1000, padding: 7 });
  await line.fill();
  await line.start({ pool, ...options, rate: 0 });
  // Each kind comes once before any comes again.
  const rounds = fc
    .sample(fc.shuffledSubarray(kinds, { minLength: kinds.length }), { seed, numRuns: faults })
    .flat();
  const fault = fc.record({
    step: fc.noBias(fc.nat(30)),
    ms: fc.nat(100),
    passes: fc.constantFrom(0, 0.5, 1),
    // Otherwise the next fault strikes during the handshake or the reconciliation.
    recovers: fc.boolean(),
  });
  await line.fed();
  // A product that passes before the camera is connected would be seen by it alone.
  while (line.camera?.peers.size === 0) await nextTurn();
  line.simulator.setRate(RATE);
  for (const [at, next] of fc.sample(fault, { seed, numRuns: faults }).entries()) {
    await line.inject({ ...next, kind: rounds[at] });
    if (next.recovers || rounds[at] !== 'cut') await line.fed();
  }
  await line.fed();
  await line.finish();
  const ledger = openPool(pool);
  const { counts, broken } = await audit(ledger, [line]);
  const isHarmless = kinds.every((kind) => [...HARMLESS, ...MAINTENANCE].includes(kind));
  const camera =
    line.camera &&
    (await auditCamera(
      ledger,
      line,
      kinds.some((kind) => /kill/.test(kind)),
    ));
  const unknown = await ledger.codes('unknown');
  const real = new Set(line.printed);
  return {
    counts,
    unknownOnProducts: unknown.filter((code) => real.has(code)).length,
    broken: { ...broken, ...camera, needlesslyUnknown: isHarmless ? unknown : [] },
  };
}

const brokenPromises = ({ broken }) => Object.entries(broken).filter(([, codes]) => codes.length > 0);

module.exports = { FedLine, ALL_FAULTS, HARMLESS, MAINTENANCE, PLANT_LIFE, audit, campaign, brokenPromises };
