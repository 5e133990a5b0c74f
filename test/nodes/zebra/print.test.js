const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { loadFlow } = require('../../support/flow');

describe('zebra-print in a flow', () => {
  const template = '^XA^FO30,70^BCN,60^FD{{serial}}^FS^PQ{{count}}^XZ';
  const flowWith = (settings) =>
    loadFlow([
      { id: 'printer', type: 'zebra-printer', simulate: true, timeout: 1000 },
      { id: 'print', type: 'zebra-print', device: 'printer', template, ...settings },
      { id: 'operate', type: 'printer-simulator', device: 'printer' },
    ]);

  it('says printed for counted labels, and less for a model without a counter', async () => {
    const flow = await flowWith();
    const print = () => flow.send('print', { payload: { serial: '007', count: 2 } });
    assert.equal((await print()).payload.evidence, 'counter');
    await flow.status('print', /^printed 2 \(/);
    await flow.send('operate', { action: 'switch', payload: 'noCounter' });
    assert.equal((await print()).payload.evidence, 'drained');
    await flow.status('print', /^drained 2, not counted/);
  });

  for (const uniqueCodes of [false, true]) {
    it(`tells of paper that ran out in mid-job (uniqueCodes: ${uniqueCodes})`, async () => {
      const flow = await flowWith({ uniqueCodes });
      const printed = flow.send('print', { payload: { serial: '1', count: 8 } });
      while ((await flow.send('operate', { action: 'state' })).payload.printCount === 0) await nextTurn();
      await flow.send('operate', { action: 'fault' });
      await flow.status('print', /^waiting: Paper Out/);
      await flow.send('operate', { action: 'clearFault' });
      assert.equal((await printed).error?.code, uniqueCodes ? 'OUTCOME_UNKNOWN' : undefined);
      if (!uniqueCodes) await flow.status('print', /^printed 8, interrupted/);
    });
  }
});
