const assert = require('node:assert/strict');
const { adviceFor } = require('../../dist/src/wims/advice');
const { loadFlow } = require('../support/flow');
const { freePort, serve } = require('../support/scripted');

const table = { id: 'table', type: 'wims-subunits', format: 'table' };

describe('the table of conditions', () => {
  it('has a row for each device, with what to do, and cartridges by their head', async () => {
    const flow = await loadFlow([
      table,
      { id: 'printer', type: 'pxml-printer', name: 'Dock', simulate: true },
      { id: 'coder', type: 'reapi-device', name: 'Coder', simulate: true },
      { id: 'fault', type: 'printer-simulator', device: 'printer', action: 'fault' },
    ]);
    await flow.send('fault');
    const [coder, dock] = (await flow.send('table')).payload;
    assert.match(coder.supplies, /^Head 1: .* \d+ %, Head 2: /);
    assert.deepEqual(dock, {
      ...{ device: 'Dock', name: 'Dock', make: 'Printronix', state: 'error', status: 'fault (simulated)' },
      ...{ problem: 'Paper Out', supplies: '', lowest: null },
      advice: 'Load paper or labels, close the printer, and put it online.',
    });
    assert.deepEqual((await flow.send('table', { device: ['Dock'] })).payload, [dock]);
    assert.match((await flow.send('table', { device: ['Dock', 'Dick'] })).error.message, /"Dick" is no/);
  });

  it('calls no device well that is silent or away, and names it by its address', async () => {
    const ports = [(await serve((socket) => socket.resume())).port, await freePort()];
    const devices = ports.map((port, id) => ({
      id: `d${id}`,
      type: 'pxml-printer',
      host: '127.0.0.1',
      port,
    }));
    const flow = await loadFlow([table, ...devices.map((device) => ({ ...device, timeout: 60_000 }))]);
    const addresses = ports.map((port) => `127.0.0.1:${port}`);
    const { payload: rows } = await flow.send('table', { device: addresses });
    assert.deepEqual(
      rows.map(({ name }) => name),
      addresses,
    );
    for (const { state, status } of rows)
      assert.match(`${state} ${status}`, /^(warning unknown|offline disc)/);
  });
});

describe('the advice for an alert', () => {
  for (const [text, advice] of Object.entries({
    'Paper Jam': /stuck/,
    'Ribbon Out': /new ribbon, and close/,
    'Black toner low': /cartridge ready/,
    'Head Open': /Close it/,
    'Interlock open': /do not bypass/,
    'Error 4711': /device's panel/,
  }))
    it(text, () => assert.match(adviceFor({ state: 'error', alertDetails: [{ text }] }), advice));

  it('is none for a device that is well', () =>
    assert.equal(adviceFor({ state: 'ok', alertDetails: [{ text: 'Paper low' }] }), null));
});
