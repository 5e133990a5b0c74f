// Injects seeded faults into gateways that print from a queue, then holds the queue against the printers' records.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const fc = require('fast-check');
const { EposSimulator, PxmlSimulator, ZebraSimulator } = require('../..');
const { openPool, sqliteOptions } = require('./codes');
const { owned } = require('./hooks');
const { openQueue, sqliteQueue, textOf, zpl } = require('./queue');

const FAULTS = ['deploy', 'kill', 'gatewayPower', 'cut', 'cable', 'paperOut', 'printerPower'];
const SIMULATORS = { pxml: PxmlSimulator, zebra: ZebraSimulator, epos: EposSimulator };
const CLIENTS = { pxml: 'PxmlClient', zebra: 'ZebraClient', epos: 'EposClient' };
/** The orders come so that about this many labels wait. */
const BACKLOG = 60;

class Gateway {
  told = new Set();
  #tickets = 0;
  #waiting = new Map();

  constructor(options) {
    this.options = options;
    this.start();
  }

  start() {
    // Its own process group, so that a power cut takes SQLite's process too.
    const child = fork(require.resolve('./queue-process'), [JSON.stringify(this.options)], {
      detached: true,
    });
    child.on('message', ({ ticket, told, ...answer }) =>
      told ? this.told.add(told) : this.#waiting.get(ticket)?.(answer),
    );
    this.child = child;
    this.ended = once(child, 'exit').then(() => {
      for (const answer of this.#waiting.values()) answer({ error: { code: 'OUTCOME_UNKNOWN' } });
    });
  }

  /** Resolves to `{result}` or `{error}`. */
  ask(action, input) {
    const ticket = ++this.#tickets;
    return new Promise((resolve) => {
      this.#waiting.set(ticket, resolve);
      this.child.send(
        { ticket, action, input },
        (error) => error && resolve({ error: { code: 'NOT_SENT' } }),
      );
    }).finally(() => this.#waiting.delete(ticket));
  }

  async kill(withGroup) {
    if (this.child.exitCode !== null) throw new Error('a gateway has ended by itself');
    process.kill(withGroup ? -this.child.pid : this.child.pid, 'SIGKILL');
    await this.ended;
  }

  close = () => (this.child.signalCode ? undefined : this.kill(true));
}

async function startPrinter(kind, name) {
  const simulator = owned(
    await new SIMULATORS[kind]({ labelMs: 15, switches: kind === 'epos' ? { printMs: 15 } : {} }).start(),
  );
  const records = [];
  simulator.onPrint = (print) =>
    records.push({ text: textOf(print), isWhole: !print.interrupted && !print.voided });
  const { host, port, printPort } = simulator;
  return {
    simulator,
    records,
    options: { Client: CLIENTS[kind], name, host, port, printPort, timeout: 1000, heartbeat: 300 },
  };
}

/** An ERP: it sends each order until it has an answer. Serial runs, single labels and copies take turns. */
function startOrders(gateways, label) {
  const erp = { orders: [], isOver: false };
  const orderOf = (key, at) =>
    [
      { key, template: label('{{code}}'), count: 1 + (at % 37) },
      { key, data: label(key), count: 1 },
      { key, template: label('{{name}}'), data: { name: key }, count: 1 },
      { key, data: label(key), count: 5 },
      { key, template: label('{{code}}'), count: 1 },
    ][at % 5];
  erp.done = (async () => {
    for (let turn = 0; !erp.isOver; await sleep(5)) {
      const next = () => gateways[turn++ % gateways.length];
      if (!((await next().ask('status')).result?.waiting < BACKLOG)) continue;
      const order = orderOf(`K${erp.orders.length}`, erp.orders.length);
      let answer;
      while ((answer = await next().ask('add', order)).error) {
        if (answer.error.code === 'INVALID_INPUT') throw new Error(answer.error.message);
        await sleep(20);
      }
      erp.orders.push({ ...order, id: answer.result.id });
    }
  })();
  return erp;
}

async function inject({ kind, ms }, gateway, { simulator }, more) {
  if (kind === 'deploy') await gateway.ask('deploy');
  else if (kind === 'kill' || kind === 'gatewayPower') {
    await gateway.kill(kind === 'gatewayPower');
    gateway.start();
  } else if (kind === 'cut') simulator.dropConnections();
  else if (kind === 'cable') simulator.unplug(10 * ms);
  else if (kind === 'printerPower') simulator.powerCycle(ms);
  else if (kind === 'paperOut') {
    simulator.raiseFault();
    setTimeout(() => simulator.clearFault(), 5 * ms);
  } else await more[kind]();
}

async function all(page, name) {
  const found = [];
  for (let cursor, answer; cursor !== null; cursor = answer.cursor)
    found.push(...(answer = await page(cursor))[name]);
  return found;
}

/** Each list holds what breaks a promise. */
async function audit({ store, pool, orders, printers, told }) {
  const [jobs, ledger] = [
    openQueue({ ...store, printers: [], owner: 'audit', events: false }),
    openPool(pool),
  ];
  const codes = new Map((await ledger.export({ format: 'json' })).map(({ code, state }) => [code, state]));
  const records = new Map();
  for (const record of printers.flatMap((one) => one.records))
    records.set(record.text, [...(records.get(record.text) ?? []), record]);
  const broken = { twice: [], falselyPrinted: [], forgotten: [], misbooked: [], untold: [] };
  const counts = { jobs: orders.length, printed: 0, failed: 0, unknown: 0 };
  const stored = await all((cursor) => jobs.list({ limit: 1000, cursor }), 'jobs');
  if (stored.length > orders.length) broken.twice.push(`${stored.length} jobs for ${orders.length} orders`);
  const byId = new Map(stored.map((job) => [job.id, job]));
  for (const { id, key, count } of orders) {
    const job = byId.get(id);
    const labels = job?.key === key ? await all((cursor) => jobs.labels({ id, cursor }), 'labels') : [];
    const inState = (list, state) => list.filter((label) => label.state === state).length;
    const ends = ['printed', 'failed', 'unknown'];
    if (ends.reduce((sum, state) => sum + inState(labels, state), 0) !== count) broken.forgotten.push(key);
    if (ends.some((state) => job?.labels[state] !== inState(labels, state))) broken.misbooked.push(key);
    for (const state of ends) counts[state] += inState(labels, state);
    broken.untold.push(...labels.map(({ number }) => `${id}/${number}`).filter((name) => !told.has(name)));
    for (const text of new Set(labels.map(({ code }) => code ?? key))) {
      const [own, out] = [labels.filter(({ code }) => (code ?? key) === text), records.get(text) ?? []];
      const whole = out.filter(({ isWhole }) => isWhole).length;
      records.delete(text);
      // Half a label with a unique code may still scan.
      if ((text === key ? whole : out.length) > own.length) broken.twice.push(text);
      if (whole < inState(own, 'printed')) broken.falselyPrinted.push(text);
      if (text === key) continue;
      if (codes.get(text) !== { failed: 'voided' }[own[0].state] && codes.get(text) !== own[0].state)
        broken.misbooked.push(`${text} is ${codes.get(text)}, its label ${own[0].state}`);
      if (own.length > 1 || !codes.delete(text)) broken.twice.push(text);
    }
  }
  broken.forgotten.push(...records.keys());
  for (const [code, state] of codes)
    if (state !== 'free' && state !== 'voided') broken.misbooked.push(`${code} is ${state}`);
  return {
    counts: { ...counts, voidedUnsent: [...codes.values()].filter((state) => state === 'voided').length },
    broken,
  };
}

/**
 * `lines` lists each gateway's printers, as `kind name`; gateways that list the same share it. `more` holds further
 * faults, by name.
 */
async function queueCampaign({
  seed,
  faults,
  lines,
  mode,
  sendsEarly,
  more = {},
  kinds = [...FAULTS, ...Object.keys(more)],
  ...given
}) {
  const { store = sqliteQueue(), pool = sqliteOptions() } = given;
  const filling = openPool(pool);
  await filling.generate({ prefix: 'C', from: 1, to: 200 * faults + 1000 });
  await filling.pool.close();
  const named = new Map();
  for (const name of new Set(lines.flat())) named.set(name, await startPrinter(name.split(' ')[0], name));
  const printers = [...named.values()];
  const gateways = lines.map((names, at) => {
    const settings = { mode, owner: `gateway ${at}`, jobTimeout: 2000 };
    return owned(
      new Gateway({
        store,
        pool,
        settings,
        sendsEarly,
        printers: names.map((name) => named.get(name).options),
      }),
    );
  });
  const erp = startOrders(gateways, lines[0][0].startsWith('epos') ? (text) => text : zpl);
  const printed = () => printers.reduce((sum, { records }) => sum + records.length, 0);
  const until = async (what, isDone) => {
    for (const deadline = Date.now() + 60_000; !(await isDone()); await sleep(10)) {
      const status = Date.now() > deadline && (await gateways[0].ask('status'));
      if (status) throw new Error(`the queue ${what}: ${JSON.stringify(status)}`);
    }
  };
  // An operator ends a pause for too many bad labels.
  const operator = setInterval(() => void gateways[0].ask('resume'), 2000);
  owned({ close: () => clearInterval(operator) });
  // Each kind comes once before any comes again.
  const rounds = fc
    .sample(fc.shuffledSubarray(kinds, { minLength: kinds.length }), { seed, numRuns: faults })
    .flat();
  const fault = fc.record({
    labels: fc.noBias(fc.nat(15)),
    ms: fc.noBias(fc.nat(100)),
    which: fc.noBias(fc.nat(11)),
  });
  for (const [at, { labels, ms, which }] of fc.sample(fault, { seed, numRuns: faults }).entries()) {
    // With none to wait for, it strikes during the recovery from the last.
    const target = printed() + labels;
    await until('has stopped printing', () => printed() >= target);
    await sleep(ms % 15);
    await inject(
      { kind: rounds[at], ms },
      gateways[which % gateways.length],
      printers[which % printers.length],
      more,
    );
  }
  erp.isOver = true;
  await erp.done;
  await until('does not run empty', async () => (await gateways[0].ask('status')).result?.waiting === 0);
  // What is left to do in the background has this long.
  await sleep(1500);
  for (const gateway of gateways) await gateway.close();
  const told = new Set(gateways.flatMap((gateway) => [...gateway.told]));
  return audit({ store, pool, orders: erp.orders, printers, told });
}

module.exports = { queueCampaign };
