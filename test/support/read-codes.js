const fs = require('node:fs');
const { prepareZXingModule, readBarcodes } = require('zxing-wasm/reader');

// By default the reader would download this.
prepareZXingModule({
  overrides: { wasmBinary: fs.readFileSync(require.resolve('zxing-wasm/reader/zxing_reader.wasm')) },
});

/** What a barcode reader finds in a picture. `identifier` is such as `]C1`, for GS1-128. */
exports.scanCodes = async (png) =>
  (await readBarcodes(png, { tryHarder: true })).map(({ bytes, format, symbologyIdentifier }) => ({
    text: Buffer.from(bytes).toString(),
    format,
    identifier: symbologyIdentifier,
  }));

/** Each as UTF-8. */
exports.readCodes = async (png) => (await exports.scanCodes(png)).map(({ text }) => text);
