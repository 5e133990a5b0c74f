const assert = require('node:assert/strict');
const markline = require('../..');
const { weigh } = require('../../dist/src/actions/weigh');
const { ByteBudget } = require('../../dist/src/link/byte-budget');
const { loadFlow } = require('../support/flow');
const { owned } = require('../support/hooks');
const { freePort } = require('../support/scripted');
const { simulatedPrinter } = require('../support/simulated');
const { fails } = require('../support/waiting');

const { eposDevice, eposDisplay, eposPrint, pxmlControl, pxmlPrint, pxmlSettings } = markline;
const { reapiFiles, reapiJob, reapiLabelContent } = markline;
const MiB = 2 ** 20;
const FULL = /the queue is full: .* MiB are waiting, this needs .* and the limit is 256 MiB/;
const forever = () => new Promise(() => {});

async function offline(Client) {
  const port = await freePort();
  return owned(new Client({ host: '127.0.0.1', port, printPort: port, ftpPort: port, timeout: 60_000 }));
}

describe('a budget of bytes', () => {
  it('refuses what does not fit, without starting it', async () => {
    const budget = new ByteBudget(10_000);
    budget.hold(6000, forever);
    await fails(budget.hold(4001, assert.fail), 'NOT_SENT', /the queue is full/);
    assert.equal(await budget.hold(4000, () => budget.used), 10_000);
  });

  it('lets a request pass that is alone, or tiny', async () => {
    const budget = new ByteBudget(10_000);
    assert.equal(await budget.hold(Infinity, () => budget.hold(1024, () => budget.used)), 10_000);
  });

  it('gets its bytes back on every ending', async () => {
    const budget = new ByteBudget(10_000);
    budget.hold(2000, forever);
    const late = await budget.hold(3000, (share) => share);
    late.growTo(5000);
    await assert.rejects(
      budget.hold(3000, () => assert.fail('at once')),
      /at once/,
    );
    await fails(
      budget.hold(3000, async (share) => share.growTo(8001)),
      'NOT_SENT',
    );
    assert.equal(budget.used, 2000);
  });

  it('weighs text and bytes at any depth, despite circles and getters', () => {
    let value = {
      file: Buffer.alloc(MiB),
      text: 'x'.repeat(MiB),
      other: {
        get broken() {
          throw new Error();
        },
      },
    };
    value.self = value;
    for (let depth = 0; depth < 9000; depth++) value = [value];
    assert.equal(Math.round(weigh(value) / MiB), 2);
    assert.equal(weigh(new Array(1e9)), Infinity);
    const rows = weigh(Array.from({ length: 20_000 }, () => ({ row: ['x'.repeat(500), '2.50'] })));
    assert.ok(rows > 10e6 && rows < 40e6, `${rows}`);
  });
});

describe("a device's queues", () => {
  const text = 'x'.repeat(20_000);
  for (const [name, Client, action, input] of [
    ['label data', 'PxmlClient', pxmlPrint.print, { data: text }],
    [
      'a filled template',
      'PxmlClient',
      pxmlPrint.print,
      { template: `^XA${'^FD{{a}}^FS'.repeat(50)}^XZ`, data: { a: 'x'.repeat(400) } },
    ],
    [
      'a template filled in a thread',
      'PxmlClient',
      pxmlPrint.print,
      { template: `^XA${'^FD{{a}}^FS'.repeat(200)}^XZ`, data: { a: 'x'.repeat(400) } },
    ],
    ['a flash file', 'PxmlClient', pxmlControl.download, { data: Buffer.from(text) }],
    ['settings', 'PxmlClient', pxmlSettings.set, { type: 'network', values: { text } }],
    ['an FTP file', 'ReapiClient', reapiFiles.write, { path: 'images/a.png', data: text }],
    ['label contents', 'ReapiClient', reapiLabelContent.set, { entries: { batch: text } }],
    ["a job's contents", 'ReapiClient', reapiJob.load, { filename: 'a.job', contents: { batch: text } }],
    ['a receipt', 'EposClient', eposPrint.print, { content: text }],
    [
      'a composed receipt',
      'EposClient',
      eposPrint.print,
      { content: Array(60).fill({ rule: true, columns: 255 }) },
    ],
    ['a display', 'EposClient', eposDisplay.show, { content: text }],
    ['serial data', 'EposClient', eposDevice.send, { data: text }],
  ]) {
    it(`count ${name}`, async () => {
      const client = await offline(markline[Client]);
      const others = 256 * MiB - 10_000;
      client.queueBudget.hold(others, forever);
      await fails(client.run(action, input), 'NOT_SENT', FULL);
      assert.equal(client.queueBudget.used, others);
    });
  }

  it('hold 13 of 100 jobs of 20 MB that wait for paper, and still take a cancel', async () => {
    const { printer, simulator } = await simulatedPrinter();
    simulator.raiseFault();
    const sender = new AbortController();
    const data = Buffer.alloc(20e6, '^XA^XZ');
    const jobs = Array.from({ length: 100 }, () => printer.run(pxmlPrint.print, { data }, sender));
    await Promise.all(jobs.slice(13).map((job) => fails(job, 'NOT_SENT', FULL)));
    assert.deepEqual(await printer.run(pxmlControl.cancel), { sent: true });
    sender.abort();
    await Promise.all(jobs.slice(0, 13).map((job) => fails(job, 'NOT_SENT', /sender was closed/)));
    assert.equal(printer.queueBudget.used, 0);
  });

  it('take a file of 256 MiB when they are idle', async () => {
    const printer = await offline(markline.PxmlClient);
    const download = printer.run(pxmlControl.download, { data: Buffer.alloc(256 * MiB) });
    await Promise.all([fails(download, 'NOT_SENT', /closed or redeployed/), printer.close()]);
    assert.equal(printer.queueBudget.used, 0);
  });

  it('count the receipts that wait to be composed, and let their sender withdraw them', async () => {
    const till = await offline(markline.EposClient);
    const sender = new AbortController();
    const jobs = Array.from({ length: 10_002 }, () => till.run(eposPrint.print, { content: 'Tea' }, sender));
    assert.equal(till.queued, 10_000);
    sender.abort();
    assert.equal(till.queued, 0);
    await Promise.all(
      jobs.map((job, at) => fails(job, 'NOT_SENT', at > 10_000 ? /queue is full/ : /sender was closed/)),
    );
  });

  it('count the messages whose fields wait to be mapped', async () => {
    const mappings = [{ field: 'batch', type: 'msg', value: 'lot' }];
    const flow = await loadFlow([
      { id: 'coder', type: 'reapi-device', simulate: true },
      { id: 'content', type: 'reapi-label-content', device: 'coder', action: 'set', mappings },
    ]);
    require('../../dist/nodes/common/registry').devices.all[0].client.queueBudget.hold(256 * MiB, forever);
    assert.match((await flow.send('content', { lot: 'A', order: text })).error.message, FULL);
  });
});
