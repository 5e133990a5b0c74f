const assert = require('node:assert/strict');
const { once } = require('node:events');
const { pxmlPrint } = require('../../..');
const { jobEnd, jobStart, label, printingPrinter } = require('../../support/job-status');
const { simulatedPrinter } = require('../../support/simulated');
const { watchThreads } = require('../../support/threads');
const { fails } = require('../../support/waiting');

const { print } = pxmlPrint;
const SMALL = '^XA^FDsmall^FS^XZ\n';
const LARGE = `^XA^CI28${'^FDGröße^FS'.repeat(200)}^XZ\n`.repeat(800);

describe('large label jobs', () => {
  for (const [name, input, sent] of [
    ['text', { data: LARGE }, LARGE],
    ['a Buffer with a byte order mark', { data: Buffer.from(`\ufeff${LARGE}`) }, LARGE],
    [
      'a template',
      { template: '^XA^FD{{a.b}}^FS^XZ\n'.repeat(500), data: { a: { b: 7 } } },
      '^XA^FD7^FS^XZ\n'.repeat(500),
    ],
  ]) {
    it(`are prepared in a thread, and keep their place in the queue: ${name}`, async () => {
      const threads = watchThreads();
      const printer = await printingPrinter((id, data) => [
        jobStart(id),
        ...String(data)
          .match(/\^XZ/g)
          .map(() => label()),
        jobEnd(id),
      ]);
      const client = printer.client();
      await Promise.all([client.run(print, input), client.run(print, { data: SMALL })]);
      await client.close();
      const [first, second] = printer.jobs.items.map(({ data }) =>
        String(data).replace(/!PTX_SETUP\n.*\nPTX_END\n/g, ''),
      );
      assert.ok(first === sent && second === SMALL);
      assert.deepEqual(
        threads.items.map(({ threadId }) => threadId),
        [-1],
      );
    });
  }

  it('are no longer prepared once the queue has refused them', async () => {
    const threads = watchThreads();
    const { printer } = await simulatedPrinter();
    await printer.lane.close();
    await fails(printer.run(print, { data: LARGE }), 'NOT_SENT');
    await once(await threads.find(() => true), 'exit');
  });

  it('are no longer prepared once their sender has closed', async () => {
    const threads = watchThreads();
    const { printer } = await simulatedPrinter();
    const sender = new AbortController();
    const job = printer.run(print, { data: LARGE }, sender);
    sender.abort();
    await fails(job, 'NOT_SENT', /sender was closed/);
    const thread = await threads.find(() => true);
    if (thread.threadId !== -1) await once(thread, 'exit');
  });

  it('are refused without waiting for their turn', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.raiseFault();
    const first = printer.run(print, { data: SMALL });
    await fails(printer.run(print, { data: ' '.repeat(1e6) }), 'INVALID_INPUT', /data is empty/);
    const last = printer.run(print, { data: SMALL });
    simulator.clearFault();
    assert.deepEqual([(await first).labels, (await last).labels], [1, 1]);
  });
});
