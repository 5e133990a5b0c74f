// What the people who look after a line do to it.
const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const { setTimeout: delay } = require('node:timers/promises');
const { promisify } = require('node:util');
const { ReapiClient } = require('../..');
const { feed, openPool } = require('./codes');
const { FedLine, FOREIGN } = require('./fed-line');
const { fails } = require('./waiting');

const HOUR_MS = 3_600_000;

/** Another SQLite client, in a process of its own. */
function otherClient(file, sql) {
  const program = `const database = new (require(process.argv[1]))(process.argv[2]);
    database.exec(process.argv[3]); database.close();`;
  return promisify(execFile)(process.execPath, ['-e', program, require.resolve('libsql'), file, sql]);
}

class PlantLine extends FedLine {
  restarts = 0;

  constructor(pool, pattern) {
    super();
    Object.assign(this, { pool, pattern, backupFile: `${pool.file}.backup` });
  }

  async withLedger(work) {
    const ledger = openPool(this.pool);
    return work(ledger).finally(() => ledger.pool.close());
  }

  fill() {
    return this.withLedger(async (ledger) => {
      await ledger.generate(this.pattern);
      await ledger.backup({ file: this.backupFile });
    });
  }

  order(order) {
    this.child.send({ order });
    return this.exited;
  }

  async restart(changes = {}, meanwhile = () => {}) {
    await this.order('shutDown');
    await meanwhile();
    const feeder = { ...this.options.feeder, ...changes.feeder };
    Object.assign(this.options, changes, { feeder });
    this.spawn();
  }

  async copyAndLook() {
    const copies = this.failures.items.filter(({ copied }) => copied).length;
    this.order('copy');
    await this.failures.find(({ copied }) => copied, copies + 1);
    await otherClient(this.pool.file, 'PRAGMA busy_timeout = 5000; SELECT count(*) FROM markline_codes');
    await this.fed();
    await this.kill();
  }

  backup() {
    return this.withLedger((ledger) => ledger.backup({ file: this.backupFile, overwrite: true }));
  }

  async newContainer() {
    await this.restart({ feeder: { owner: `container ${++this.restarts}` } });
    await this.fed();
    assert.ok(!this.failures.items.some(({ failure }) => /another feeder/.test(failure)));
  }

  clockBack() {
    const shift = (ledger) =>
      ledger.pool.transact(({ query }) => query('UPDATE markline_feeders SET time = time + ?', HOUR_MS));
    return this.restart({ clockOffset: (this.options.clockOffset ?? 0) - HOUR_MS }, () =>
      this.withLedger(shift),
    );
  }

  nameGroup() {
    return this.restart({ feeder: { group: this.options.feeder.group ? undefined : '1' } });
  }

  secondFeeder() {
    return this.withLedger(async ({ pool }) => {
      const coder = new ReapiClient({ host: 'localhost', port: this.simulator.port });
      const { feeder, failure } = feed(coder, pool, { group: '1' });
      await failure.find(({ message }) => /another feeder is already/.test(message));
      await feeder.close();
      await coder.close();
    });
  }

  lockLedger({ ms }) {
    return this.withLedger(({ pool }) => pool.transact(() => delay(5 * ms)));
  }

  badImport() {
    const codes = [...Array.from({ length: 3000 }, (_, at) => `N${at}`), ''];
    return this.withLedger((ledger) => fails(ledger.import({ codes }), 'INVALID_INPUT'));
  }

  restore() {
    return this.goBack(() => fs.copyFileSync(this.backupFile, this.pool.file));
  }

  async loseLedger() {
    await this.goBack(() => this.withLedger((ledger) => ledger.generate(this.pattern)));
    await assert.rejects(this.backup(), /holds another ledger/);
    fs.rmSync(this.backupFile);
    await this.backup();
  }

  /** The feeder must stop by itself. The person then does what the errors say. */
  async goBack(replace) {
    await this.restart({}, () => {
      for (const end of ['', '-wal', '-shm']) fs.rmSync(this.pool.file + end, { force: true });
      return replace();
    });
    await this.failures.find(({ failure }) => /on hold/.test(failure));
    await this.withLedger((ledger) =>
      ledger.recover().catch((error) => {
        assert.match(error.message, /lastUsed/);
        return ledger.recover({ lastUsed: this.handed.at(-1) });
      }),
    );
  }

  get content() {
    return this.simulator.engine.job.objects.find(({ name }) => name === 'serialno').contents[0];
  }

  writeForeign(count) {
    const { content } = this;
    content.planValues(Array(content.type === 'ContentBuffer' ? count : 1).fill(FOREIGN), false, Infinity)();
  }

  overwrite() {
    this.writeForeign(1);
    this.simulator.trigger();
  }

  /** While the feeder is away, the job is loaded again and prints just as many other values as would fit the counters. */
  otherPool() {
    return this.restart({}, () => {
      const { content } = this;
      const printed = Number(content.readProperty('BufferPrinted@value') ?? 0);
      this.load(this.job);
      this.writeForeign(printed + content.level);
      this.simulator.trigger(printed + content.level);
    });
  }

  async killAll() {
    await this.order('killAll');
    this.spawn();
  }

  killStore() {
    this.order('killStore');
  }
}

module.exports = { PlantLine, otherClient };
