const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { mock } = require('node:test');
const { invalidInput, notSent } = require('../../dist/src/errors');
const { DeviceLog } = require('../../dist/src/link/log');
const { LogFile, logPath } = require('../../dist/src/link/log/file');
const { logReport } = require('../../dist/src/wims/logging');
const { buildReport, offlineReport, unreadableReport } = require('../../dist/src/wims/report');
const { owned, temporaryFolder } = require('../support/hooks');

const MINUTE = 60_000;
const START = Date.UTC(2026, 2, 1, 22);
const OK = { level: 'ok', text: 'idle' };
const JAM = { level: 'error', text: 'Jam' };

describe("a device's log", () => {
  let file;
  const pass = (ms) => mock.timers.tick(ms);
  const lines = () => fs.readFileSync(file, 'utf8').trimEnd().split('\n');
  const brief = async (log, filter) => (await log.read(filter)).map(({ kind, text }) => `${kind} ${text}`);
  const total = async (log, kind) => (await log.read({ kind })).reduce((sum, { count }) => sum + count, 0);
  const letters = (number) => String(number).replace(/\d/g, (digit) => 'abcdefghij'[digit]);

  function start({ maxBytes, isFollowed = () => false } = {}) {
    const said = [];
    const say = (line) => said.push(line);
    const log = new DeviceLog(new LogFile(file, maxBytes), { isFollowed, warn: say, inform: say });
    return owned(Object.assign(log, { said }));
  }

  beforeEach(() => {
    file = logPath(path.join(temporaryFolder(), 'logs'), 'printer');
    mock.timers.enable({ apis: ['setTimeout', 'Date'], now: START });
  });
  afterEach(() => mock.timers.reset());

  it('makes no file while there is nothing to tell', async () => {
    const log = start();
    log.see(OK);
    log.close();
    assert.deepEqual(await log.read(), []);
    assert.equal(fs.existsSync(path.dirname(file)), false);
  });

  it('gives every id a file of its own in the folder', () => {
    const files = ['a/b', 'a_b', 'A_b', '../up', 'x'.repeat(999)].map((id) => logPath('logs', id));
    assert.equal(new Set(files.map((one) => one.toLowerCase())).size, files.length);
    for (const one of files) assert.match(one, /^logs.[\w-]{1,80}\.jsonl$/);
  });

  it('keeps a fault and an absence, with their starts, through a crash', async () => {
    const before = start();
    before.see(JAM);
    pass(MINUTE);
    before.disconnected('no answer');
    pass(71 * MINUTE);
    const log = start();
    log.connected('10.0.0.1:3007');
    log.see({ level: 'error', text: 'jam' });
    log.see(OK);
    assert.deepEqual(
      (await log.read()).map(({ kind, durationMs }) => [kind, durationMs]),
      [
        ['faultEnd', 72 * MINUTE],
        ['connected', 71 * MINUTE],
        ['disconnected', undefined],
        ['fault', undefined],
      ],
    );
    assert.deepEqual([...before.said, ...log.said], ['fault: Jam', 'fault ended after 1 h 12 min: Jam']);
  });

  it('ends neither a warning nor an error because another error hides it', async () => {
    const log = start();
    for (const seen of [{ level: 'warning', text: 'Low' }, JAM, { level: 'error', text: 'Open' }])
      log.see(seen);
    logReport({}, log, buildReport({ subunits: {}, alerts: [{ severity: 'error', text: 'Open' }] }));
    assert.deepEqual(await brief(log, { kind: 'faultEnd' }), []);
    log.see(OK);
    assert.deepEqual(await brief(log, { kind: 'faultEnd' }), ['faultEnd Low', 'faultEnd Jam; Open']);
  });

  it('takes no end and no fault from a report that is offline or unreadable', async () => {
    const log = start();
    log.see(JAM);
    for (const report of [offlineReport('no answer'), unreadableReport('garbled')])
      logReport({}, log, report);
    assert.deepEqual(await brief(log), ['fault Jam']);
  });

  it("prefers the client's own word to a reading", async () => {
    const log = start({ isFollowed: () => true });
    log.hear(JAM);
    log.see(OK);
    log.see({ level: 'error', text: 'Jam, in other words' });
    assert.deepEqual(await brief(log), ['fault Jam']);
  });

  it('folds a burst into one entry, and writes its count unasked', async () => {
    const log = start();
    for (let job = 0; job < 10_000; job++) log.failure(notSent(`job ${job} waited`), 'Dock');
    assert.equal(lines().length, 1);
    assert.equal(await total(log), 10_000);
    pass(2000);
    assert.deepEqual(
      (await start().read()).map(({ code, source, count }) => [code, source, count]),
      [['NOT_SENT', 'Dock', 10_000]],
    );
  });

  it('keeps the total of failures that all differ, and room for a fault', async () => {
    const log = start();
    for (let at = 0; at < 10_000; at++) log.failure(notSent(letters(at)), 'Dock');
    log.see(JAM);
    assert.equal(await total(log, 'failure'), 10_000);
    assert.equal(lines().length, 53);
    assert.deepEqual(await brief(log, { kind: 'fault' }), ['fault Jam']);
  });

  it('stays small, true and quiet through a night of flapping', async () => {
    const log = start();
    const rounds = 8 * 1800;
    for (let round = 0; round < rounds; round++) {
      log.disconnected('reset');
      log.see(JAM);
      pass(1000);
      log.connected('there');
      log.see(OK);
      pass(1000);
    }
    log.close();
    assert.ok(fs.statSync(file).size < 400_000, `${fs.statSync(file).size} bytes`);
    assert.equal(log.said.length, 8 * 22);
    const ends = await start().read({ kind: 'faultEnd' });
    assert.equal(
      ends.reduce((sum, { durationMs }) => sum + durationMs, 0),
      rounds * 1000,
    );
    assert.equal(await total(start(), 'disconnected'), rounds);
  });

  it('rotates, and carries an open fault along', async () => {
    const log = start({ maxBytes: 1000 });
    log.see(JAM);
    for (let at = 0; at < 40; at++) log.failure(notSent(letters(at)), 'Dock');
    for (const one of [file, `${file}.1`]) assert.ok(fs.statSync(one).size < 1400);
    assert.ok((await log.read()).length > lines().length);
    pass(MINUTE);
    const next = start();
    next.see(OK);
    assert.deepEqual(next.said, ['fault ended after 1 min: Jam']);
  });

  it('passes over damage, and writes on after a torn line', async () => {
    start().see(JAM);
    fs.appendFileSync(file, '\0\0\0\nnull\n{"id":"x","open":7}\n{"id":"y","time":"20');
    const log = start();
    log.see(OK);
    assert.deepEqual(await brief(log), ['faultEnd Jam', 'fault Jam']);
  });

  it('warns once of a disk that refuses, and catches up', async () => {
    fs.writeFileSync(path.dirname(file), 'in the way');
    const log = start();
    log.connected('there');
    log.disconnected('reset');
    pass(MINUTE);
    assert.match(log.said.join('\n'), /^its log cannot be written.*$/);
    assert.equal((await log.read()).length, 2);
    fs.rmSync(path.dirname(file));
    pass(MINUTE);
    assert.equal(lines().length, 2);
  });

  it('holds a bounded number of entries for such a disk', async () => {
    fs.writeFileSync(path.dirname(file), 'in the way');
    const log = start();
    for (let hour = 0; hour < 1100; hour++) {
      log.connected('there');
      mock.timers.setTime(START + (hour + 1) * 60 * MINUTE);
    }
    assert.equal((await log.read()).length, 1000);
  });

  it('counts what fails after it has closed, and leaves what is open to the next', async () => {
    const old = start();
    old.see(JAM);
    old.close();
    start().see(OK);
    for (let at = 0; at < 3; at++) old.failure(notSent('closed'), 'Dock');
    pass(1);
    assert.equal(await total(start(), 'failure'), 3);
    assert.equal(start().hasFault(), false);
  });

  it('leaves out the data that an error quotes, and survives one without a text', async () => {
    const log = start();
    log.failure(invalidInput('name is too long; it is "Erika \\"M\\" Muster". Or "Max'), 'a');
    log.failure(invalidInput('serial must be text; it is 4711.'), 'b');
    log.failure(Object.defineProperty(new Error(), 'message', { get: () => assert.fail() }), 'c');
    assert.deepEqual(await brief(log), [
      'failure an error without a text',
      'failure serial must be text.',
      'failure name is too long; it is "…". Or "…"',
    ]);
  });

  it('filters by period, kind and number', async () => {
    const log = start();
    for (const step of [
      () => log.failure(new Error('x'), 'Dock'),
      () => log.connected('there'),
      () => log.failure(new Error('x'), 'Dock'),
      () => log.see(JAM),
    ]) {
      step();
      pass(MINUTE);
    }
    assert.deepEqual(await brief(log, { since: START + 2 * MINUTE }), ['fault Jam', 'failure x']);
    assert.deepEqual(await brief(log, { until: START + MINUTE }), ['failure x']);
    assert.deepEqual(await brief(log, { kind: 'connected' }), ['connected there']);
    assert.deepEqual(await brief(log, { limit: 1 }), ['fault Jam']);
  });
});
