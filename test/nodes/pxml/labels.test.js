const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { loadFlow } = require('../../support/flow');
const { jobEnd, jobStart, label, printingPrinter } = require('../../support/job-status');

const template = (text) => `^XA^FO1,1^FD${text} {{v}}^FS^XZ`;
const READY = '^XA^FO1,1^FDready^FS^XZ';

async function start(settings) {
  const printer = await printingPrinter((id) => (id ? [jobStart(id), label(), jobEnd(id)] : []));
  const flow = await loadFlow([
    {
      id: 'printer',
      type: 'pxml-printer',
      host: '127.0.0.1',
      port: printer.port,
      printPort: printer.printPort.port,
    },
    { id: 'print', type: 'pxml-print', device: 'printer', ...settings },
    { id: 'other', type: 'pxml-print', device: 'printer' },
  ]);
  return {
    flow,
    jobs: printer.jobs.items,
    send: (msg) => flow.send('print', msg),
    texts: () => printer.jobs.items.map(({ data }) => /\^FD(.*)\^FS/.exec(data)[1]),
  };
}

describe("pxml-print's template", () => {
  it('comes from msg.template, unless the payload is label data', async () => {
    const { send, texts } = await start();
    await send({ template: template('sent'), payload: { v: 1 } });
    await send({ template: Buffer.from(template('file')), payload: { v: 2 } });
    const msg = await send({ template: '<b>{{payload}}</b>', payload: READY });
    assert.deepEqual(texts(), ['sent 1', 'file 2', 'ready']);
    assert.equal(msg.template, '<b>{{payload}}</b>');
  });

  it("is the node's own, whatever another node has left in msg.template", async () => {
    const { send, texts } = await start({ template: template('own') });
    await send({ template: template('left'), payload: { v: 1 } });
    assert.deepEqual(texts(), ['own 1']);
  });

  it('is read from its file for each label, in order', async () => {
    const { flow, send, texts } = await start({ templateFile: 'pallet.prn' });
    const file = path.join(flow.userDir, 'pallet.prn');
    fs.writeFileSync(file, template('old'));
    await Promise.all([1, 2].map((v) => send({ payload: { v }, template: template('left') })));
    fs.writeFileSync(file, `\ufeff${template('new')}`, 'utf16le');
    await send({ payload: { v: 3 } });
    assert.deepEqual(texts(), ['old 1', 'old 2', 'new 3']);
  });

  it("keeps its job's place while the file is read", async () => {
    const { flow, send, texts } = await start({ templateFile: 'pallet.prn' });
    fs.writeFileSync(path.join(flow.userDir, 'pallet.prn'), template('file'));
    await Promise.all([send({ payload: { v: 1 } }), flow.send('other', { payload: READY })]);
    assert.deepEqual(texts(), ['file 1', 'ready']);
  });

  it('gets the values that its message came with, though it is filled later', async () => {
    const { send, texts } = await start({ template: '^XA^BXN,5,200^FD{{job.serial}}^FS^XZ' });
    const job = { serial: 0 };
    const ended = [];
    while (++job.serial <= 3) {
      ended.push(send({ payload: { job } }));
      await nextTurn();
    }
    await Promise.all(ended);
    assert.deepEqual(texts(), ['1', '2', '3']);
  });

  it('is refused while its file is missing, no file, empty or half written', async () => {
    const { flow, send, jobs } = await start({ templateFile: 'pallet.prn' });
    const file = path.join(flow.userDir, 'pallet.prn');
    const refused = async (message) => {
      const { error } = await send({ payload: { v: 1 } });
      assert.equal(error.code, 'INVALID_INPUT');
      assert.match(error.message, message);
    };
    await refused(/pallet\.prn" does not exist/);
    fs.mkdirSync(file);
    await refused(/is not a file/);
    fs.rmdirSync(file);
    fs.writeFileSync(file, '');
    await refused(/pallet\.prn" is empty/);
    fs.writeFileSync(file, template('half').slice(0, -3));
    await refused(/\^XZ is missing/);
    fs.truncateSync(file, 40 * 2 ** 20);
    await refused(/pallet\.prn" is larger than/);
    assert.deepEqual(jobs, []);
  });

  it('is refused if the node has two', async () => {
    const { send } = await start({ template: template('own'), templateFile: 'pallet.prn' });
    assert.match((await send({ payload: { v: 1 } })).error.message, /both a template and a template file/);
  });
});

describe("pxml-print's action", () => {
  it('is to print, whatever another node has left in msg.action', async () => {
    const { send, texts } = await start();
    for (const action of [undefined, 'review', { kind: 'ship' }]) await send({ action, payload: READY });
    assert.deepEqual(texts(), ['ready', 'ready', 'ready']);
  });

  it('is to draw and not to print with msg.action, where a slip is refused', async () => {
    const { send, jobs } = await start({ action: '', template: template('own'), dpi: '300' });
    const { payload } = await send({ action: 'preview', payload: { v: 'ü' } });
    assert.match(payload.svg, />own ü</);
    assert.equal(payload.height, 300);
    assert.match(
      (await send({ action: 'Preview', payload: { v: 1 } })).error.message,
      /"Preview" is unknown/,
    );
    assert.deepEqual(jobs, []);
  });

  it('keeps previews in order', async () => {
    const { flow, send } = await start({ action: 'preview' });
    const slow = `^XA${`^BQN^FDQA,${'a'.repeat(900)}^FS`.repeat(9)}^XZ`;
    await Promise.all([slow, READY].map((payload) => send({ payload })));
    assert.deepEqual(
      flow.output.items.map(({ ticket }) => ticket),
      [1, 2],
    );
  });

  it('needs no device for a preview', async () => {
    const flow = await loadFlow([{ id: 'draw', type: 'pxml-print', action: 'preview' }]);
    assert.equal((await flow.send('draw', { payload: READY })).payload.labels, 1);
    await flow.status('draw', /^drawn$/);
    assert.equal((await flow.send('draw', { payload: 'Hello' })).error.code, 'INVALID_INPUT');
    await flow.status('draw', /^invalid input$/);
  });
});

describe('pxml-print in send-only mode', () => {
  it("ends PGL's last command", async () => {
    const { send } = await start({ sendOnly: true });
    const data = '~EXECUTE;F;1\n~NORMAL';
    assert.deepEqual((await send({ payload: data })).payload, { sent: true, bytes: data.length + 1 });
    assert.match((await send({ payload: '%PDF-1.7' })).error.message, /a PDF/);
    const cut = await send({ template: '^XA^FD{{v}}^FS', payload: { v: 1 } });
    assert.match(cut.error.message, /\^XZ is missing/);
  });
});
