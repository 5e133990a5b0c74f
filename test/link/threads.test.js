const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const { promisify } = require('node:util');
const fc = require('fast-check');
const { decodeBase64InSlices, encodeInSlices, giveWay, SLICE_BYTES } = require('../../dist/src/link/slices');
const { Assembly, batchesOf } = require('../../dist/src/link/threads/pieces');
const { ThreadPool } = require('../../dist/src/link/threads/pool');
const { decodeBase64 } = require('../../dist/src/xml');
const { owned } = require('../support/hooks');
const { watchThreads } = require('../support/threads');
const { fails } = require('../support/waiting');

const THREAD = require.resolve('../support/obliging-thread');

function poolWith(limits) {
  const pool = new ThreadPool(THREAD, { threads: 2, heapMiB: 64, jobMs: 60_000, idleMs: 60_000, ...limits });
  owned({ close: () => pool.leave(pool) });
  const run = (task, content, signal = new AbortController().signal) => pool.run(pool, content, task, signal);
  return { pool, run };
}

function rebuilt(value) {
  const assembly = new Assembly();
  for (const batch of batchesOf(value)) structuredClone(batch).forEach((piece) => assembly.add(piece));
  return assembly.value;
}

describe('handing a value to a thread', () => {
  it('keeps any JSON exactly', () => {
    fc.assert(
      fc.property(fc.json(), (json) => assert.deepEqual(rebuilt(JSON.parse(json)), JSON.parse(json))),
    );
    assert.deepEqual(Object.keys(rebuilt(JSON.parse('{"__proto__": {"a": 1}}'))), ['__proto__']);
  });

  it('cuts long text, Buffers and lists into small batches', () => {
    const value = {
      text: `a${'😀'.repeat(2 * SLICE_BYTES)}\ud800`,
      files: [randomBytes(3 * SLICE_BYTES + 1), Buffer.alloc(0)],
      list: [...Array.from({ length: 40_000 }, (_, at) => at), 'end'],
    };
    assert.deepEqual(rebuilt(value), value);
    const sizeOf = (batch) =>
      batch.reduce((sum, { text, value, bytes }) => sum + ((text ?? value ?? bytes)?.length ?? 0), 0);
    for (const batch of batchesOf(value)) assert.ok(sizeOf(batch) <= 2 * SLICE_BYTES);
  });

  it('takes circles, functions and any depth', async () => {
    const value = { call() {}, deep: JSON.parse('['.repeat(50_000) + ']'.repeat(50_000)) };
    value.self = value;
    assert.match(await poolWith().run('describe', value), /call: \[Function.*\[Array\].*self: \[Circular/s);
  });
});

describe('a pool of threads', () => {
  it('starts no more threads than its limit, and ends them with its last user', async () => {
    const threads = watchThreads();
    const { pool, run } = poolWith();
    assert.equal(pool.size, 0);
    const other = {};
    const jobs = [1, 2, 3, 4].map((content) => run('echo', content));
    jobs.push(pool.run(other, 5, 'echo', new AbortController().signal));
    assert.deepEqual(await Promise.all(jobs), [1, 2, 3, 4, 5]);
    await pool.leave(other);
    assert.equal(pool.size, 2);
    await pool.leave(pool);
    assert.deepEqual(
      threads.items.map(({ threadId }) => threadId),
      [-1, -1],
    );
  });

  it('ends an idle thread, and starts another when needed', async () => {
    const threads = watchThreads();
    const { run } = poolWith({ idleMs: 1 });
    await run('echo');
    await once(threads.items[0], 'exit');
    assert.equal(await run('echo', 'again'), 'again');
  });

  for (const [task, limits, code, text] of [
    ['exit', {}, 'NOT_SENT', /thread that prepares the job has failed \(exit code 3\)/],
    ['hoard', {}, 'INVALID_INPUT', /needs more than 64 MiB/],
    ['hang', { jobMs: 2000 }, 'INVALID_INPUT', /took more than 2 s/],
  ]) {
    it(`says so when a job makes its thread ${task}, and does the next`, async () => {
      const { run } = poolWith({ threads: 1, ...limits });
      const [, next] = await Promise.all([fails(run(task), code, text), run('echo', 'next')]);
      assert.equal(next, 'next');
    });
  }

  it('withdraws jobs, under way or waiting', async () => {
    const { run } = poolWith({ threads: 1 });
    const sender = new AbortController();
    const jobs = [run('hang', 1, sender.signal), run('hang', 2, sender.signal)];
    sender.abort();
    await Promise.all(jobs.map((job) => fails(job, 'NOT_SENT', /sender was closed/)));
    assert.equal(await run('echo', 3), 3);
  });

  it('gives the next job nothing of one whose getter threw', async () => {
    const { run } = poolWith({ threads: 1 });
    const broken = [
      Buffer.alloc(2 * SLICE_BYTES),
      {
        get value() {
          throw new Error('no value');
        },
      },
    ];
    await assert.rejects(run('echo', broken), /no value/);
    assert.deepEqual(await run('echo', [{ a: 1 }]), [{ a: 1 }]);
  });

  it('keeps a program alive while it works, and no longer', async () => {
    const program = `
      const { ThreadPool } = require(${JSON.stringify(require.resolve('../../dist/src/link/threads/pool'))});
      const pool = new ThreadPool(${JSON.stringify(THREAD)});
      const echo = (text) => pool.run(pool, text, 'echo', new AbortController().signal);
      echo('done').then(echo).then(console.log);`;
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', program], { timeout: 10_000 });
    assert.equal(stdout, 'done\n');
  });
});

describe('work in slices', () => {
  it('lets the event loop run', async () => {
    let hasRun = false;
    let steps = 0;
    setImmediate(() => (hasRun = true));
    for (; !hasRun && steps < 1e7; steps++) await giveWay();
    assert.ok(hasRun);
  });

  it('reads base64 as it is read in one go', async () => {
    const file = randomBytes(2 * SLICE_BYTES);
    assert.ok(file.equals(await decodeBase64InSlices(file.toString('base64').replace(/.{75}/g, '$&\r\n'))));
    const texts = fc.string({ unit: fc.constantFrom('A', 'z', 'q', '=', ' '), maxLength: 16, size: 'max' });
    for (const text of ['QQ==QUJD', 'QUJDQQ==', ...fc.sample(texts, 1000)])
      assert.deepEqual(await decodeBase64InSlices(text), decodeBase64(text), text);
  });

  it('never splits a character', async () => {
    const text = `a${'😀'.repeat(SLICE_BYTES)}`;
    assert.ok((await encodeInSlices(text)).equals(Buffer.from(text)));
  });
});
