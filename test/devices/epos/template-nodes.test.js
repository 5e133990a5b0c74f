const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { loadFlow } = require('../../support/flow');
const { scriptedTill } = require('../../support/scripted-till');

for (const type of ['epos-print', 'epos-display']) {
  describe(`a template in ${type}`, () => {
    const template = 'Sent {{name}}';
    const payload = { name: 'Tea' };
    for (const [title, args, msg, expected] of [
      ['comes from the form', { template: 'Own {{name}}' }, { payload }, />Own Tea</],
      ['comes from the message', { template: '' }, { payload, template }, />Sent Tea</],
      ['comes as a file', {}, { payload, template: Buffer.from(template) }, />Sent Tea</],
      ['may name a value like an element', {}, { payload: { text: 'a' }, template: '{{text}}!' }, />a!</],
      ["is the form's before a leftover", { template: 'Own {{name}}' }, { payload, template }, />Own Tea</],
      ["leaves the form's content", { content: '{{name}}' }, { payload: '', template }, />\{\{name\}\}</],
      [
        'leaves a node with content',
        { content: 'a' },
        { payload: { text: 'b' }, template: '{{text}}!' },
        />b</,
      ],
      ['leaves text', {}, { payload: 'Plain', template }, />Plain</],
      ['leaves a list', {}, { payload: [{ text: 'Listed' }], template }, />Listed</],
      ['leaves an element', {}, { payload: { text: 'Alone' }, template }, />Alone</],
      ['needs values', { template }, { payload: '{"name": "Tea"}' }, /must be an object of values/],
      [
        'is not passed over for unparsed values',
        {},
        { payload: '{"name": "Tea"}', template },
        /must be an object of values/,
      ],
      ['is not printed as source', { template: '[{text: "{{name}}"}]' }, { payload }, /is not valid JSON/],
      [
        'is not printed as a fragment',
        { template: '<feed line="1"/>{{name}}' },
        { payload },
        /^[^<]*epos-(print|display)/,
      ],
      [
        'takes no picture as text',
        { template },
        { payload: { name: `data:image/png;base64,${'A'.repeat(80)}` } },
        /name is a picture/,
      ],
      ['is no stand-in for content', {}, { template }, /content is missing/],
    ]) {
      it(title, async () => {
        const till = await scriptedTill();
        const flow = await loadFlow([
          { id: 'till', type: 'epos-printer', host: '127.0.0.1', port: till.port },
          { id: 'node', type, device: 'till', args, sample: '{"name": "Sample"}' },
        ]);
        const ended = await flow.send('node', msg);
        assert.match(ended.error?.message ?? till.sent('device_data').at(-1), expected);
        assert.deepEqual(ended.template, msg.template);
      });
    }
  });
}

describe('a receipt that is composed in a thread', () => {
  it('has the content that its message came with', async () => {
    const till = await scriptedTill();
    const flow = await loadFlow([
      { id: 'till', type: 'epos-printer', host: '127.0.0.1', port: till.port },
      { id: 'node', type: 'epos-print', device: 'till' },
    ]);
    const payload = [{ qr: '' }];
    const ended = [];
    for (const serial of ['SN1', 'SN2', 'SN3']) {
      payload[0].qr = serial;
      ended.push(flow.send('node', { payload }));
      await nextTurn();
    }
    await Promise.all(ended);
    assert.deepEqual(String(till.sent('device_data')).match(/SN\d/g), ['SN1', 'SN2', 'SN3']);
  });
});
