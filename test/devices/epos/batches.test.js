const assert = require('node:assert/strict');
const { eposPrint } = require('../../..');
const { simulatedTill } = require('../../support/simulated');
const { documentOf, refuses, simulated, strip } = require('./jobs');

const { print } = eposPrint;

describe('a batch', () => {
  const turned = (...batch) => ['before', { batch, rotate: true }];
  const lines = (count) => Array(count).fill('Tea');
  const marked = (body) => `<rotate-begin/>${body}<rotate-end/>`;
  const raster = (height, mode) =>
    `<image width="2" height="${height}" mode="${mode}">${Buffer.alloc(height).toString('base64')}</image>`;

  refuses([
    [turned({ image: strip(2500) }), /: content\[1\].batch would be 2500 dots long, .* at most 2400/],
    [turned({ image: strip(700), mode: 'gray16' }), /700 of them in gray16.* 600 in gray16/],
    [turned(...lines(100)), /has 100 lines, .* at most 80/],
    [turned({ text: 'Tea', height: 4 }), /text of height 4, .* at most 2/],
    [[{ batch: lines(81) }], /has 81 lines/],
    [turned('x'.repeat(42 * 82)), /has 82 lines/],
    [turned('Tea', { feed: 82 }), /has 83 lines/],
    [turned({ text: 'Tea\n'.repeat(51), dh: true }), /2448 dots/],
    [turned(...Array(15).fill({ barcode: '1' })), /2430 dots/],
    [turned(...Array(8).fill({ qr: '1', width: 16 })), /2688 dots/],
    [documentOf(`<text height="3"/>${marked('<text>a</text>')}`), /1st <rotate-begin> has text of height 3/],
    [documentOf(marked('<batch-begin/><batch-end/>')), /cannot hold <batch-begin>/],
    [documentOf(marked('<cut/>')), /cannot hold <cut>/],
    [documentOf('<batch-begin/><text>a</text>'), /has no <batch-end>/],
  ]);

  it('prints up to its limits, each batch by itself', async () => {
    const { till, simulator } = await simulatedTill();
    const content = [
      { text: 'Tall\n', height: 4 },
      ...turned(...lines(80)),
      ...turned({ image: strip(2400) }),
      ...turned({ image: strip(600), mode: 'gray16' }),
      ...turned({ text: 'Tea', height: 2 }),
    ];
    await till.run(print, { content });
    assert.equal(simulator.printed[0].images, 2);
  });

  for (const [name, body] of [
    ['a long image', raster(2500, 'mono')],
    ['a grey image', raster(700, 'gray16')],
    ['many lines', `<text linespc="24">${'a&#10;'.repeat(81)}</text>`],
    ['high text', '<text height="4">a</text>'],
    ['a cut', '<cut/>'],
  ]) {
    it(`fails in the simulator with ${name}`, async () => {
      assert.equal((await simulated(body)).success, 'true');
      assert.deepEqual(await simulated(marked(body)), { success: 'false', text: undefined });
    });
  }
});
