const { fork } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: delay } = require('node:timers/promises');
const { owned } = require('./hooks');
const { faultyProxy } = require('./proxy');
const { simulatedCoder, simulatedReader } = require('./simulated');
const { Inbox } = require('./waiting');

/** A value that is in no pool. */
const FOREIGN = 'SAMPLE';

/** One coder on a conveyor, fed through a proxy by a process of its own. */
class FedLine {
  /** Every code that reached the device. */
  handed = [];
  /** Every code that it printed; the simulator's own record keeps only the latest. */
  printed = [];
  /** The verdicts that the process has sent, where it has a camera. */
  judged = [];

  async start({ job = 'serial_buffer.job', rate = 6000, camera, ...given }) {
    // Nobody is there to start a job again that the feeder has stopped.
    const options = { feeder: { lookahead: 12, frameSize: 5, onRepeat: 'warn' }, ...given };
    const { simulator } = await simulatedCoder({ rate });
    simulator.onPrint = ({ objects: { '1/serialno': code } }) =>
      code && code !== FOREIGN && this.printed.push(code);
    if (camera) {
      this.camera = (await simulatedReader(camera)).simulator;
      this.camera.watch(simulator, 'serialno');
      options.cameraPort = this.camera.port;
    }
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
    const options = { port: this.proxy.port, ...this.options };
    this.child = fork(require.resolve('./feeding-process'), [JSON.stringify(options)]);
    this.failures = new Inbox();
    this.child.on('message', (message) =>
      message.judged ? this.judged.push(message.judged) : this.failures.push(message),
    );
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
    this.child.send({ order: 'finish' });
    await this.exited;
  }
}

module.exports = { FedLine, FOREIGN };
