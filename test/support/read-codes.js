const fs = require('node:fs');
const { prepareZXingModule, readBarcodes } = require('zxing-wasm/reader');

// By default the reader would download this.
prepareZXingModule({
  overrides: { wasmBinary: fs.readFileSync(require.resolve('zxing-wasm/reader/zxing_reader.wasm')) },
});

/** What a barcode reader finds in a picture, each as UTF-8. */
exports.readCodes = async (png) =>
  (await readBarcodes(png, { tryHarder: true })).map(({ bytes }) => Buffer.from(bytes).toString());
