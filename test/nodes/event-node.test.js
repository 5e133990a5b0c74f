const assert = require('node:assert/strict');
const { loadFlow } = require('../support/flow');

const LINE = [
  {
    id: 'coder',
    type: 'reapi-device',
    name: 'Line',
    simulate: true,
    simulateRate: 0,
    timeout: 400,
    heartbeat: 50,
  },
  { id: 'job', type: 'reapi-job', device: 'coder', action: 'change', args: { filename: 'demojob_1ph.job' } },
  { id: 'simulator', type: 'printer-simulator', device: 'coder' },
];
const listener = (id, events = ['PRINTEND']) => ({ id, type: 'reapi-event-in', device: 'coder', events });

describe('event nodes', () => {
  it('send topic, payload and device', async () => {
    const flow = await loadFlow([...LINE, listener('events')]);
    await flow.send('job');
    await flow.send('simulator', { action: 'trigger' });
    const { payload, device } = await flow.event('PRINTEND');
    assert.deepEqual([payload.group, payload.durationMs, device], ['1', 36.966, 'Line']);
    assert.equal((await flow.status('events', /running/)).text, 'connected: running (simulated)');
  });

  it('mark the gap of a pulled cable', async () => {
    const flow = await loadFlow([...LINE, listener('events')]);
    await flow.event('connection');
    await flow.send('simulator', { action: 'unplug' });
    await flow.event('connection', 2);
    await flow.status('events', /^disconnected \(simulated\)$/);
    await flow.send('simulator', { action: 'plug' });
    const marks = await flow.output.first(3, ({ topic }) => topic === 'connection');
    assert.deepEqual(
      marks.map(({ payload }) => payload.state),
      ['connected', 'disconnected', 'connected'],
    );
  });

  it('are not silenced when a sibling is removed', async () => {
    const flow = await loadFlow([...LINE, listener('stays'), listener('goes', [])]);
    await flow.send('job');
    await flow.redeploy([...LINE, listener('stays')]);
    await flow.send('job');
    await flow.send('simulator', { action: 'trigger', payload: 2 });
    await flow.event('PRINTEND', 2);
    await flow.send('job');
    assert.equal(flow.output.items.filter(({ topic }) => topic === 'PRINTEND').length, 2);
  });
});
