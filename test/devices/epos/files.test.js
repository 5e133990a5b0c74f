const assert = require('node:assert/strict');
const { refuses, sent, strip } = require('./jobs');

const bytes = (text) => Buffer.from(text, 'latin1');

describe('a file as content', () => {
  const png = strip(2);
  const base64 = png.toString('base64');
  const gif = bytes('GIF89a\x01\0\x01\0\x80\0\0\xff\xff\xff\0\0\0!\xf9\x04\x01\0\0\0\0,');
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><text>Tea</text></svg>';

  it('is a picture as a data URL, as base64, and with bytes after its end', async () => {
    const image = async (content) => /<image.*<\/image>/.exec(await sent({ content }))[0];
    const expected = await image(png);
    const url = `data:image/png;base64,${base64}`;
    for (const content of [url, Buffer.from(`${url}\n`), base64, Buffer.concat([png, bytes('\n')])])
      assert.equal(await image(content), expected);
  });

  it('is text if it only begins like one', async () => {
    for (const content of ['data: 5 kg, net', 'BMW 320', 'GIFT CARD'])
      assert.ok((await sent({ content })).includes(`<text>${content}</text>`));
  });

  refuses([
    [Buffer.from(svg), /: content is an SVG image, .* PNG or JPEG/],
    [`<?xml version="1.0"?>\n<!-- logo -->\n${svg}`, /is an SVG image, which/],
    [`data:image/svg+xml;base64,${btoa(svg)}`, /an SVG image/],
    [`data:image/svg+xml,${encodeURIComponent(svg)}`, /a data URL of image\/svg\+xml/],
    ['data:image/png;base64,#', /without valid base64/],
    ['data:text/plain;base64,VGVh', /a data URL of something else/],
    [gif, /: content is a GIF image/],
    [bytes('GIF87a\x40\x01\xf0\0\xf7\x91\x92\x93\x94'), /content is a GIF image, which cannot/],
    [gif.toString('base64'), /is a GIF image, which/],
    [[{ image: gif }], /: content\[0\].image is a GIF image. Convert/],
    [bytes('BM\x3a\0\0\0\0\0\0\0\x36\0'), /a BMP image/],
    [bytes('RIFF\x1a\0\0\0WEBPVP8L'), /a WebP image/],
    [bytes('II*\0\x08\0\0\0'), /a TIFF image/],
    [bytes('\0\0\0\x18ftypheic'), /a HEIC image/],
    ['%PDF-1.7\n', /a PDF/],
    ['<!DOCTYPE html><p>Tea', /an HTML page/],
    [png.toString(), /read as text/],
    [bytes('\x01\x02\x91\x92\x93\x94\x95'), /binary data/],
    [png.subarray(0, 50), /damaged/],
  ]);
});
