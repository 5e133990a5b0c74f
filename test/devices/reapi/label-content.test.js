const assert = require('node:assert/strict');
const fc = require('fast-check');
const { reapiJob, reapiLabelContent } = require('../../..');
const { entry, scriptedCoder } = require('../../support/scripted');
const { simulatedCoder } = require('../../support/simulated');
const { anyText, AWKWARD } = require('../../support/texts');
const { fails } = require('../../support/waiting');

const { set, add, get, clear } = reapiLabelContent;
const sent = (group, object, content, ...values) =>
  entry(group, object, content, values).replace(/<ContentType>.*<\/ContentType>/, '');

async function running(filename, options) {
  const line = await simulatedCoder(options);
  await line.coder.run(reapiJob.change, { filename });
  const print = () => {
    line.simulator.trigger();
    return line.simulator.printed.at(-1).objects;
  };
  return { ...line, print };
}

describe('REA-PI label contents, on scripted bytes', () => {
  const label =
    entry('1', 'article', 'text_1', ['0803']) +
    entry('1', 'qr', 'text_2', ['']) +
    entry('1', 'a.b(1)', 'queue', ['124'], 'ContentBuffer');

  it("sends a message's values as one command, and looks the label up once", async () => {
    const coder = await scriptedCoder(undefined, { label });
    const client = coder.client();
    await client.run(set, { entries: { article: '007', 'qr/text_2': '01\x1d21' } });
    await client.run(set, { entries: { '1/article': 5 } });
    assert.deepEqual(
      coder.named('SETLABELCONTENT').map(({ data }) => data),
      [
        sent(1, 'article', 'text_1', '007') + sent(1, 'qr', 'text_2', '01&#29;21'),
        sent(1, 'article', 'text_1', '5'),
      ],
    );
    assert.equal(coder.named('GETLABELCONTENT').length, 1);
  });

  it('sends contents and properties together as SETLABELOBJECT', async () => {
    const coder = await scriptedCoder(undefined, { label });
    const entries = [
      { object: 'article', value: 'A' },
      { group: 1, object: 'article', property: 'Position/X@value', value: 2 },
    ];
    await coder.client().run(set, { entries });
    assert.match(
      coder.named('SETLABELOBJECT')[0].data,
      /<Value>A<.*<Object>article<\/Object><Property>Position\/X@value<\/Property><\/Reference><Value>2</,
    );
  });

  it('adds to a buffer, and clears it with an empty list', async () => {
    const coder = await scriptedCoder(undefined, { label });
    const client = coder.client();
    await client.run(add, { object: 'a.b(1)', entries: ['1', '2'] });
    await client.run(clear);
    assert.equal(coder.named('ADDLABELCONTENT')[0].data, sent(1, 'a.b(1)', 'queue', '1', '2'));
    assert.equal(coder.named('SETLABELCONTENT')[0].data, sent(1, 'a.b(1)', 'queue'));
  });

  it('escapes literal names in a query, and keeps a buffer of one a list', async () => {
    const coder = await scriptedCoder(undefined, { label });
    assert.deepEqual(await coder.client().run(get, { object: 'a.b(1)' }), [
      { group: '1', object: 'a.b(1)', content: 'queue', contentType: 'ContentBuffer', values: ['124'] },
    ]);
    assert.ok(
      coder
        .named('GETLABELCONTENT')[0]
        .data.includes('<Group>.*</Group><Object>a\\.b\\(1\\)</Object><Content>.*</Content>'),
    );
  });

  it("names a content when it asks for a content's property, and only then", async () => {
    const coder = await scriptedCoder();
    const client = coder.client();
    for (const property of ['Counter@value', 'Position/X@value']) await client.run(get, { property });
    const [counter, position] = coder.named('GETLABELOBJECT').map(({ data }) => data);
    assert.ok(counter.includes('<Object>.*</Object><Content>.*</Content><Property>Counter@value<'));
    assert.ok(position.includes('<Object>.*</Object><Property>Position/X@value<'));
  });

  it('calls a value NOT_SENT when only its look-up was lost', async () => {
    const coder = await scriptedCoder(({ name, socket }) =>
      name === 'GETLABELCONTENT' ? (socket.destroy(), null) : undefined,
    );
    await fails(coder.client().run(set, { entries: { batch: 'A' } }), 'NOT_SENT');
  });

  it('names the version that a buffer needs', async () => {
    const coder = await scriptedCoder(undefined, { versions: ['3.4'] });
    await fails(
      coder.client().run(add, { entries: { batch: ['A'] } }),
      'INVALID_INPUT',
      /needs REA-PI 3.5, but the device speaks 3.4/,
    );
  });

  for (const [entries, text] of [
    [{ batch: 'a\0b' }, /"batch" contains a NUL/],
    [{ batch: '\ud83d' }, /half of a Unicode character/],
    [{ batch: 2 ** 60 }, /send it as text/],
    [{ batch: NaN }, /must be text or a number/],
    [{ batch: undefined }, /"batch" is missing/],
    [{ batch: { a: 1 } }, /must be text or a number/],
    [{}, /entries is empty/],
    ['text', /must be entries/],
    [[{ object: 'batch' }], /entries\[0\].value is missing/],
    [[{ object: 'batch', value: 'a', contents: 'text_1' }], /entries\[0\].contents is not a known field/],
  ]) {
    it(`refuses ${text.source} without connecting`, async () => {
      const client = (await scriptedCoder()).client();
      await fails(client.run(set, { entries }), 'INVALID_INPUT', text);
      assert.equal(client.state, 'idle');
    });
  }
});

describe('REA-PI label contents, on the simulator', () => {
  it('prints and reads back any text exactly', async () => {
    const { coder, print } = await running('demojob_1ph.job');
    const property = fc.asyncProperty(anyText, async (batch) => {
      await coder.run(set, { entries: { batch } });
      assert.equal(print()['1/batch'], batch);
      assert.equal((await coder.run(get, { object: 'batch' }))[0].value, batch);
    });
    await fc.assert(property, { examples: [...AWKWARD, ''].map((text) => [text]) });
  });

  it('answers a misspelt name with the names that exist, and changes nothing', async () => {
    const { coder, print } = await running('demojob_1ph.job');
    const names = /Did you mean "article"\? It has: 1\/article\/text_1, 1\/batch\/text_1, 1\/qr\/text_2/;
    await fails(coder.run(set, { entries: { batch: 'A', artcle: 'B' } }), 'INVALID_INPUT', names);
    const full = ['batch', 'artcle'].map((object) => ({ group: '1', object, content: 'text_1', value: 'A' }));
    await fails(coder.run(set, { entries: full }), 'DEVICE_REFUSED', names);
    await fails(coder.run(get, { object: 'artcle' }), 'INVALID_INPUT', names);
    assert.equal(print()['1/batch'], 'L0000');
  });

  it('refuses to guess', async () => {
    const { simulator, coder } = await simulatedCoder();
    const object = (group) => ({ group, name: 'lot', type: 'Text', contents: [['text_1', 'Variable']] });
    simulator.engine.jobFiles.set('two.job', { objects: [object('Front'), object('Top')] });
    await coder.run(reapiJob.load, { filename: 'two.job' });
    await fails(
      coder.run(set, { entries: { lot: 'A' } }),
      'INVALID_INPUT',
      /ambiguous.*Front\/lot\/text_1, Top\/lot\/text_1/,
    );
    await fails(
      coder.run(set, { entries: { 'Top/lot': 'A', 'Top/lot/text_1': 'B' } }),
      'INVALID_INPUT',
      /given twice/,
    );
    await fails(coder.run(set, { entries: { 'Top/lot': ['A', 'B'] } }), 'INVALID_INPUT', /no content buffer/);
    await fails(coder.run(clear), 'INVALID_INPUT', /name its object/);
  });

  it('resolves names against the job that another client loaded', async () => {
    const { coder, connect, print } = await running('demojob_1ph.job');
    await coder.run(set, { entries: { batch: 'A' } });
    await connect().run(reapiJob.change, { filename: 'demojob_2ph.job' });
    await coder.run(set, { entries: { batch: 'B' } });
    assert.equal(print()['Front/batch'], 'B');
  });

  it('feeds a buffer, which prints each value once', async () => {
    const { simulator, coder, print } = await running('serial_buffer.job');
    await coder.run(add, add.example);
    await coder.run(add, { entries: { serialno: '0040' } });
    assert.equal(print()['1/serialno'], '124-0038');
    assert.deepEqual((await coder.run(get, { object: 'serialno' }))[0].values, ['124-0039', '0040']);
    await coder.run(clear);
    simulator.trigger();
    assert.equal(simulator.printCount, 1);
    assert.equal(
      (await coder.run(get, { object: 'serialno', content: 'queue', property: 'BufferPrinted@value' }))[0]
        .value,
      '1',
    );
  });

  it('sets a counter, and blanks a named object', async () => {
    const { coder, print } = await running('demojob_1ph.job');
    await coder.run(set, {
      entries: { object: 'serial', content: 'counter_1', property: 'Counter@value', value: 100 },
    });
    await coder.run(clear, { object: 'batch' });
    assert.equal((await coder.run(get, { object: 'serial', property: 'Counter@value' }))[0].value, '100');
    assert.deepEqual([print()['1/serial'], print()['1/serial'], print()['1/batch']], ['100', '101', '']);
  });
});
