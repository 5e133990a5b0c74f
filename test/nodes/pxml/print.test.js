const assert = require('node:assert/strict');
const { loadFlow } = require('../../support/flow');

describe('pxml-print in a flow', () => {
  const flowWith = (settings) =>
    loadFlow([
      { id: 'printer', type: 'pxml-printer', simulate: true },
      { id: 'print', type: 'pxml-print', device: 'printer', ...settings },
      { id: 'operate', type: 'printer-simulator', device: 'printer' },
    ]);
  const template = '^XA^FO30,70^BCN,60^FD{{serial}}^FS^XZ';

  it('fills the template, and hands a bad label to Catch with its report', async () => {
    const flow = await flowWith({ template });
    const { payload } = await flow.send('print', { payload: { serial: '007' } });
    assert.deepEqual([payload.labels, payload.odv[0].text], [1, '007']);
    await flow.status('print', /^printed 1/);
    await flow.send('operate', { action: 'badGrade' });
    const { error } = await flow.send('print', { payload: { serial: '008' } });
    assert.deepEqual([error.code, error.cause.odv[0].failure], ['PRINT_FAILED', true]);
  });

  it('waits for paper with the reason in its status', async () => {
    const flow = await flowWith({ template });
    await flow.send('operate', { action: 'fault' });
    const printed = flow.send('print', { payload: { serial: '1' } });
    await flow.status('print', /^waiting: Paper Out/);
    await flow.send('operate', { action: 'clearFault' });
    assert.equal((await printed).payload.labels, 1);
  });

  it('fails at once while the printer cannot print, if it is set to', async () => {
    const flow = await flowWith({ template, whenBlocked: 'fail' });
    await flow.send('operate', { action: 'fault' });
    const { error } = await flow.send('print', { payload: { serial: '1' } });
    assert.deepEqual([error.code, /Paper Out/.test(error.message)], ['NOT_SENT', true]);
  });

  it('says sent, and never printed, in send-only mode', async () => {
    const flow = await flowWith({ sendOnly: true });
    assert.deepEqual((await flow.send('print', { payload: '^XA^XZ' })).payload, { sent: true, bytes: 6 });
    await flow.status('print', /^sent/);
  });
});
