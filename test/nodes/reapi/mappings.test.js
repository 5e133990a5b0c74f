const assert = require('node:assert/strict');
const { loadFlow } = require('../../support/flow');
const { simulatedCoder } = require('../../support/simulated');

async function flowWith(mappings) {
  const { simulator } = await simulatedCoder();
  simulator.engine.load('demojob_1ph.job');
  return loadFlow([
    { id: 'coder', type: 'reapi-device', host: '127.0.0.1', port: simulator.port },
    {
      id: 'content',
      type: 'reapi-label-content',
      device: 'coder',
      mappings: mappings.map(([field, type, value]) => ({ field, type, value })),
    },
  ]);
}

describe("a label's mapped fields", () => {
  it('come from the message, the environment and an expression, in the order of the messages', async () => {
    const flow = await flowWith([
      ['batch', 'msg', 'payload.lot'],
      ['article', 'env', 'NR_NODE_ID'],
      ['qr', 'jsonata', '"n" & $sum([1..payload.size])'],
    ]);
    await Promise.all(
      [5000, 1].map((size) => flow.send('content', { action: 'set', payload: { lot: `00${size}`, size } })),
    );
    const values = async (sent) => (await sent).payload.map(({ value }) => value);
    assert.deepEqual(await values(flow.output.items[0]), ['005000', 'content', 'n12502500']);
    assert.deepEqual(await values(flow.send('content', { action: 'get', payload: 'batch' })), ['001']);
  });

  for (const [type, value, message] of [
    ['msg', 'payload.lot', /"batch" comes from msg.payload.lot, which is missing/],
    ['flow', 'lot', /flow.lot, which is missing/],
    ['env', 'NO_SUCH_VARIABLE', /variable NO_SUCH_VARIABLE, which is missing/],
    ['env', 'L${NO_SUCH_VARIABLE}', /which is missing/],
    ['jsonata', '1 +', /expression "1 \+", which failed: Unexpected end/],
    ['jsonata', '$number("x")', /which failed: Unable to cast/],
  ]) {
    it(`are never blanked by ${type} ${value}`, async () => {
      const flow = await flowWith([['batch', type, value]]);
      const { error, payload } = await flow.send('content', { action: 'set', payload: { other: 1 } });
      assert.deepEqual([error.code, payload], ['INVALID_INPUT', { other: 1 }]);
      assert.match(error.message, message);
    });
  }
});
