// Injects seeded faults into a running line, then holds the ledger against what the simulator printed.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: delay } = require('node:timers/promises');
const fc = require('fast-check');
const { openPool } = require('./codes');
const { owned } = require('./hooks');
const { faultyProxy } = require('./proxy');
const { simulatedCoder } = require('./simulated');

const HARMLESS = ['cut', 'cut', 'cut', 'kill'];
const ALL_FAULTS = [...HARMLESS, 'power', 'reload', 'otherJob', 'pause'];

/** One coder on a conveyor, fed through a proxy by a process of its own. */
class FedLine {
  /** Every code that reached the device. */
  handed = [];
  /** Every code that it printed; the simulator's own record keeps only the latest. */
  printed = [];
  failures = [];

  async start({ job = 'serial_buffer.job', rate = 6000, ...options }) {
    const { simulator } = await simulatedCoder({ rate });
    simulator.onPrint = ({ objects }) => this.printed.push(...[objects['1/serialno'] ?? []].flat());
    const { engine } = simulator;
    const write = engine.write.bind(engine);
    engine.write = (entries, mode) => {
      this.handed.push(...entries.flatMap((entry) => entry.all('Value').map(({ text }) => text)));
      this.onHanded?.();
      write(entries, mode);
    };
    Object.assign(this, { simulator, job, options, proxy: await faultyProxy(simulator.port) });
    this.load(job);
    this.spawn();
    return owned(this);
  }

  load(job) {
    const { engine } = this.simulator;
    engine.halt();
    engine.load(job);
    engine.start();
  }

  spawn() {
    const options = { port: this.proxy.port, feeder: { lookahead: 12, frameSize: 5 }, ...this.options };
    this.child = fork(require.resolve('./feeding-process'), [JSON.stringify(options)]);
    this.child.on('message', ({ failure }) => this.failures.push(failure));
    this.exited = once(this.child, 'exit');
  }

  async close() {
    this.child.kill('SIGKILL');
    await this.exited;
  }

  fed() {
    return new Promise((resolve) => (this.onHanded = resolve));
  }

  /** Strikes at the chunk numbered `step`, of which `passes` (0, a half or 1) still gets through. */
  async inject({ kind, step, passes, ms }) {
    await new Promise((resolve) => {
      this.proxy.meddle = (chunk, link) => {
        if (step-- > 0) return false;
        this.proxy.meddle = undefined;
        resolve(this[kind]({ ms }));
        if (kind !== 'cut') return false;
        link.forward(chunk.subarray(0, chunk.length * passes));
        link.cut();
        return true;
      };
    });
  }

  cut() {}

  async kill() {
    await this.close();
    this.spawn();
  }

  power() {
    this.simulator.powerCycle(0);
    this.load(this.job);
  }

  reload() {
    this.load(this.job);
  }

  async otherJob({ ms }) {
    this.load('demojob_1ph.job');
    await delay(ms);
    this.load(this.job);
  }

  /** The operator stops, and then loads the job anew. */
  async pause({ ms }) {
    this.simulator.engine.halt();
    await delay(ms);
    this.load(this.job);
  }

  /** Lets the line print what it has, and the feeder settle that. */
  async finish() {
    this.child.send('finish');
    await this.exited;
  }
}

function twice(codes) {
  const seen = new Set();
  return codes.filter((code) => seen.has(code) || !seen.add(code));
}

/** Each list holds the codes that break a promise. */
async function audit(ledger, lines) {
  const states = new Map((await ledger.export({ format: 'json' })).map(({ code, state }) => [code, state]));
  const inState = (wanted) => [...states].flatMap(([code, state]) => (state === wanted ? code : []));
  const [printed, handed] = ['printed', 'handed'].map((list) => lines.flatMap((line) => line[list]));
  const real = new Set(printed);
  const counts = await ledger.counts();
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
  const ledger = openPool();
  await ledger.generate({ count: 400 * faults + 1000, padding: 7 });
  const line = await new FedLine().start({ pool: ledger.options, ...options });
  const fault = fc.record({
    kind: fc.constantFrom(...kinds),
    step: fc.noBias(fc.nat(30)),
    ms: fc.nat(100),
    passes: fc.constantFrom(0, 0.5, 1),
    // Otherwise the next fault strikes during the handshake or the reconciliation.
    recovers: fc.boolean(),
  });
  await line.fed();
  for (const next of fc.sample(fault, { seed, numRuns: faults })) {
    await line.inject(next);
    if (next.recovers || next.kind !== 'cut') await line.fed();
  }
  await line.fed();
  await line.finish();
  const { counts, broken } = await audit(ledger, [line]);
  const isHarmless = kinds.every((kind) => HARMLESS.includes(kind));
  return {
    counts,
    broken: { ...broken, needlesslyUnknown: isHarmless ? await ledger.codes('unknown') : [] },
  };
}

const brokenPromises = ({ broken }) => Object.entries(broken).filter(([, codes]) => codes.length > 0);

module.exports = { FedLine, HARMLESS, audit, campaign, brokenPromises };
