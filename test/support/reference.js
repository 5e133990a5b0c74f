// The manuals and other people's data, which are not part of this repository.
const path = require('node:path');

const folder = process.env.MARKLINE_REFERENCE ?? path.join(__dirname, '../../../shared');

exports.referencePath = (...parts) => path.join(folder, ...parts);
