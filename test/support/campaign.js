// Injects seeded faults into a running line, then holds the ledger against what the simulator printed.
const fc = require('fast-check');
const { openPool, sqliteOptions } = require('./codes');
const { FedLine } = require('./fed-line');
const { PlantLine } = require('./plant-line');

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
  const states = new Map(
    (await ledger.export({ format: 'json', batch })).map(({ code, state }) => [code, state]),
  );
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
      miscounted: Object.keys(counts).filter((state) => counts[state] !== inState(state).length),
    },
  };
}

/** With `kinds` that leave the device alone, no code may end as unknown. */
async function campaign({ seed, faults, kinds = ALL_FAULTS, ...options }) {
  const pool = sqliteOptions();
  const line = new PlantLine(pool, { count: 400 * faults + 1000, padding: 7 });
  await line.fill();
  await line.start({ pool, ...options });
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
  for (const [at, next] of fc.sample(fault, { seed, numRuns: faults }).entries()) {
    await line.inject({ ...next, kind: rounds[at] });
    if (next.recovers || rounds[at] !== 'cut') await line.fed();
  }
  await line.fed();
  await line.finish();
  const ledger = openPool(pool);
  const { counts, broken } = await audit(ledger, [line]);
  const isHarmless = kinds.every((kind) => [...HARMLESS, ...MAINTENANCE].includes(kind));
  return {
    counts,
    broken: { ...broken, needlesslyUnknown: isHarmless ? await ledger.codes('unknown') : [] },
  };
}

const brokenPromises = ({ broken }) => Object.entries(broken).filter(([, codes]) => codes.length > 0);

module.exports = { FedLine, ALL_FAULTS, HARMLESS, MAINTENANCE, PLANT_LIFE, audit, campaign, brokenPromises };
