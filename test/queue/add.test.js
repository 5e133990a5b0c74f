const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openPool } = require('../support/codes');
const { temporaryFolder } = require('../support/hooks');
const { openQueue, SERIAL, sqliteQueue, startPrinter, zpl } = require('../support/queue');
const { fails } = require('../support/waiting');

async function start(withPool) {
  const line = await startPrinter('pxml');
  const ledger = withPool ? openPool() : undefined;
  await ledger?.import({ codes: ['A1', 'A2'] });
  return { ...line, jobs: openQueue({ ...sqliteQueue(), printers: [line.printer], pool: ledger?.pool }) };
}

describe('adding a job', () => {
  it('refuses bad data by its cause, and stores the jobs beside it', async () => {
    const { jobs, out } = await start();
    const circle = {};
    circle.self = circle;
    const template = zpl('{{name}}');
    const refusals = [
      [{}, /data is missing/],
      [{ data: 'Hello' }, /no label language/],
      [{ data: '^XA^FDcut short' }, /cut short/],
      [{ data: '^XA^JUS^XZ' }, /prints no label/],
      [{ data: { name: 'a' } }, /enter a template/],
      [{ data: {}, template }, /name is missing/],
      [{ data: { name: 1n }, template }, /cannot be stored/],
      [{ data: circle, template }, /cannot be stored .*circular/],
      [{ data: zpl('a'.repeat(9e6)) }, /larger than 8 MiB/],
      [{ data: SERIAL }, /no pool/],
      [{ data: '^XA^FDa^FS^PQ99999999^XZ' }, /the limit is 1000000/],
      [{ data: zpl('a'), count: 0 }, /count must be/],
      [{ data: zpl('a'), key: '' }, /key must not be empty/],
      [{ data: zpl('a'), key: 'k'.repeat(201) }, /at most 200/],
      [{ data: zpl('a'), key: 2 ** 60 }, /lost digits/],
    ].map(([input, cause]) => fails(jobs.add(input), 'INVALID_INPUT', cause));
    const good = jobs.add({ data: zpl('good') });
    await Promise.all(refusals);
    assert.equal((await jobs.ended(await good)).id, '1');
    assert.deepEqual(out.items, ['good']);
  });

  it('refuses a serial run that would print a code twice, or another code', async () => {
    const { jobs } = await start(true);
    await fails(jobs.add({ template: '^XA^FD{{code}}^FS^PQ2^XZ' }), 'INVALID_INPUT', /could exist twice/);
    await fails(jobs.add({ template: '^XA^XFR:BOX.ZPL^FN1^FD{{code}}^FS^XZ' }), 'INVALID_INPUT', /add \^PQ1/);
    await fails(jobs.add({ template: '^XA^FX {{code}}^FS^FDa^FS^XZ' }), 'INVALID_INPUT', /code/);
    await fails(jobs.add({ data: zpl('{{Code}}') }), 'INVALID_INPUT', /misspelt/);
    await jobs.pause();
    await jobs.add({ template: '^XA^XFR:BOX.ZPL^FN1^FD{{code}}^FS^PQ1^XZ' });
    await fails(jobs.add({ template: SERIAL, data: { code: 'mine' } }), 'INVALID_INPUT', /data has a code/);
    await fails(jobs.add({ template: SERIAL, data: 'text' }), 'INVALID_INPUT', /must be an object/);
    await fails(jobs.add({ template: '^XA^BEN^FD{{code}}^FS^XZ' }), 'INVALID_INPUT', /"A1"/);
  });

  it('keeps a template file as it was, in UTF-16 too', async () => {
    const { jobs, out } = await start(true);
    const templateFile = path.join(temporaryFolder(), 'label.zpl');
    fs.writeFileSync(templateFile, `\ufeff${zpl('old {{code}}')}`, 'utf16le');
    await jobs.pause();
    const job = await jobs.add({ templateFile });
    fs.writeFileSync(templateFile, zpl('new'));
    await jobs.resume();
    await jobs.ended(job);
    assert.deepEqual(out.items, ['old A1']);
  });

  it('takes the values as they were at the call', async () => {
    const { jobs, out } = await start();
    const data = { n: 0 };
    const added = [1, 2].map((n) => jobs.add({ template: zpl('{{n}}'), data: Object.assign(data, { n }) }));
    await jobs.ended(await added[1]);
    assert.deepEqual(out.items, ['1', '2']);
  });

  it('keeps its place among the other requests', async () => {
    const { jobs } = await start();
    const order = (key) => jobs.add({ data: zpl('a'), key });
    const [, , all, , last] = await Promise.all([
      jobs.pause(),
      order('a'),
      jobs.cancel({ all: true }),
      order('b'),
      jobs.get({ key: 'b' }),
    ]);
    assert.deepEqual([all.jobs, last.state], [1, 'waiting']);
  });

  it('is refused past the limits of what waits', async () => {
    const { jobs } = await start();
    await jobs.pause();
    const many = await Promise.allSettled(
      Array.from({ length: 10_001 }, () => jobs.add({ data: zpl('a'), count: 1000 })),
    );
    assert.deepEqual(
      many.flatMap(({ reason }, at) => (reason ? [at, reason.code] : [])),
      [10_000, 'NOT_SENT'],
    );
    assert.match(many[10_000].reason.message, /10000 requests/);
    await fails(jobs.add({ data: zpl('a') }), 'NOT_SENT', /10000000 labels wait/);
  });
});
