// Pictures of labels, ours and the referee's, and what a scanner finds in them.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { initWasm, Resvg } = require('@resvg/resvg-wasm');
const { fillLabel, previewLabel } = require('../..');
const { contentOf } = require('../../dist/src/labels/content');
const { PrintStream } = require('../../dist/src/devices/pxml/simulator/print-stream');
const { scanCodes } = require('./read-codes');

const DOTS_PER_MM = 8;
let rasteriser;

/** It has no fonts, so it leaves out the text. */
async function rasterise({ svg }) {
  await (rasteriser ??= initWasm(fs.readFileSync(require.resolve('@resvg/resvg-wasm/index_bg.wasm'))));
  const picture = new Resvg(svg);
  const drawn = picture.render();
  const png = Buffer.from(drawn.asPng());
  drawn.free();
  picture.free();
  return png;
}

/** zpl-renderer-js shares no code with the filler. It takes text, so the data must be UTF-8. */
async function refereesPicture(zpl, [width, height] = [800, 320]) {
  const { api } = await require('zpl-renderer-js').ready;
  const png = await api.zplToBase64Async(zpl, width / DOTS_PER_MM, height / DOTS_PER_MM, DOTS_PER_MM);
  return Buffer.from(png, 'base64');
}

/** The texts, barcodes and tags of each label that the simulator makes of the data. */
function printed(data) {
  const labels = [];
  const stream = new PrintStream(({ print }) => print && labels.push(contentOf(print.label())));
  stream.push(Buffer.from(data));
  stream.flush();
  return labels;
}

module.exports = {
  printed,
  refuses: (template, values, message) =>
    assert.throws(() => fillLabel(template, values), { code: 'INVALID_INPUT', message }),
  rasterise,
  refereesPicture,
  /** One field, where the cases have it. */
  field: (commands) => `^XA^FO40,40${commands}^FS^XZ`,
  /** The bytes, one character each, without the last line feed. */
  filled: (template, values) => fillLabel(template, values).toString('latin1').replace(/\n$/, ''),
  scanReferees: async (zpl, size) => scanCodes(await refereesPicture(zpl, size)),
  scanOurs: async (input) => scanCodes(await rasterise(await previewLabel(input))),
};
