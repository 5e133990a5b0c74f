const assert = require('node:assert/strict');
const { deflateSync } = require('node:zlib');
const fc = require('fast-check');
const { PNG } = require('pngjs');
const { previewLabel } = require('../..');
const { parseXml } = require('../../dist/src/xml');
const { field, rasterise, scanOurs } = require('../support/labels');

const preview = (data, more) => previewLabel({ data, ...more });
const descendants = (element) => [element, ...element.children.flatMap(descendants)];
const elementsOf = ({ svg }) => parseXml(svg).flatMap(descendants);
const textsOf = (picture) => elementsOf(picture).flatMap(({ name, text }) => (name === 'text' ? text : []));

/** A label of 8 by 4 dots, as rows of # and dots. */
async function dotsOf(commands) {
  const { data } = PNG.sync.read(await rasterise(await preview(`^XA^PW8^LL4${commands}^XZ`)));
  return Array.from({ length: 32 }, (_, at) => (data[4 * at] < 128 ? '#' : '.'))
    .join('')
    .match(/.{8}/g);
}

describe("a label's picture", () => {
  it("has the template's size, at its resolution", async () => {
    const picture = await preview('^XA^PW600^LL300^FO1,1^FDa^FS^PQ2^XZ', { dpi: 300 });
    assert.deepEqual(
      { ...picture, svg: '' },
      { svg: '', width: 600, height: 300, labels: 2, notDrawn: [], warnings: [] },
    );
    assert.match(picture.svg, /^<svg[^>]* width="600" height="300"/);
    assert.equal((await preview('~CREATE;F;144\nEND\n~EXECUTE;F;1\n', { dpi: 300 })).height, 600);
  });

  it("keeps users' text as text", async () => {
    const markup = fc.array(fc.constantFrom('<script>', '</text>', '&amp;', '"', ']]>', '<!--', 'ü', 'a'), {
      minLength: 1,
    });
    await fc.assert(
      fc.asyncProperty(markup, async (parts) => {
        const picture = await preview({ v: parts.join('') }, { template: field('^FD{{v}}') });
        assert.deepEqual(
          elementsOf(picture).map(({ name }) => name),
          ['svg', 'rect', 'g', 'text'],
        );
        assert.deepEqual(textsOf(picture), [parts.join('')]);
      }),
      { numRuns: 20 },
    );
  });

  it('wraps a text block, and warns of one that overflows', async () => {
    const block = (lines) => preview(field(`^ADN,18,10^FB120,${lines}^FDone two three\\&four`));
    assert.deepEqual(textsOf(await block(3)), ['one two', 'three', 'four']);
    assert.deepEqual((await block(3)).warnings, []);
    assert.match((await block(2)).warnings[0], /too long for its block/);
  });

  it('has boxes, and reverses what lies on them', async () => {
    assert.deepEqual(await dotsOf('^FO1,0^GB5,4,1^FS'), ['.#####..', '.#...#..', '.#...#..', '.#####..']);
    assert.deepEqual((await dotsOf('^FO0,0^GB4,4,4^FS^FO2,0^FR^GB4,4,4^FS'))[0], '##..##..');
  });

  const packed = deflateSync(Buffer.from([0xf0, 0xf0, 0, 0xff])).toString('base64');
  for (const commands of [
    '^FO0,0^GFA,4,4,1,F0F000FF^FS',
    '^FO0,0^GFA,4,4,1,F,:,HF^FS',
    `^FO0,0^GFA,4,4,1,:Z64:${packed}:0000^FS`,
    '~DGR:L.GRF,4,1,F0F000FF^FO0,0^XGR:L.GRF^FS',
    '^FO0,2^FD^GFA,2,2,1,00FF^FS^FO0,0^GB4,2,2^FS',
  ]) {
    it(`has the graphic ${commands}`, async () =>
      assert.deepEqual(await dotsOf(commands), ['####....', '####....', '........', '########']));
  }

  it('turns barcodes, which still scan', async () => {
    for (const turn of 'RIB')
      assert.equal((await scanOurs({ data: field(`^BC${turn},80^FD4711`) }))[0].text, '4711');
  });

  it('lists what it lacks', async () => {
    const { notDrawn } = await preview(
      '^XA^QZ1^FO1,1^XGE:LOGO.GRF^FS^FO1,1^BZN^FD12345^FS^FO0,0^GFA,9,9999999,9,F^FS^XZ',
    );
    assert.deepEqual(
      notDrawn.map((note) => note.split(':')[0]),
      ['^QZ', '^XGE', 'Postal code "12345"', 'a picture'],
    );
  });

  it('stops at a budget of characters', async () => {
    const { notDrawn } = await preview(`^XA${'^FO1,1^FN1^FS'.repeat(70)}^FN1^FD${'a'.repeat(3000)}^FS^XZ`);
    assert.deepEqual(notDrawn, ['each text after the first 200000 characters']);
  });

  it('warns of what would not come out as meant', async () => {
    const { warnings } = await preview(Buffer.from('^XA^PW90^FO1,1^FDü^FS^FO9,50^BCN,9^FD>;123^FS^XZ'));
    assert.deepEqual(
      warnings.map((text) => /UTF-8|dropped|beyond/.exec(text)[0]),
      ['UTF-8', 'dropped', 'beyond'],
    );
  });

  it('is of the label that was asked for', async () => {
    const job = `${field('^FDa^FS^PQ2')}${field('^FDb')}`;
    assert.deepEqual(textsOf(await preview(job, { labelNumber: 2 })), ['a']);
    assert.deepEqual(textsOf(await preview(job, { labelNumber: 3 })), ['b']);
    await assert.rejects(preview(job, { labelNumber: 4 }), { code: 'INVALID_INPUT', message: /only 3/ });
  });

  it('is refused for all that printing would refuse', () =>
    assert.rejects(preview({ v: '12' }, { template: field('^BEN^FD{{v}}') }), {
      code: 'INVALID_INPUT',
      message: /^v must have 13 digits/,
    }));
});
