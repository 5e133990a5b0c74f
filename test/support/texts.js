const fc = require('fast-check');

const AWKWARD = [
  '007',
  ' a ',
  'A&B<C>',
  'Ü中😀',
  'a\nb',
  'a\r\nb\t',
  '01\x1d21',
  '&#10;&amp;',
  '"#\'',
  '1e3',
  'true',
  ' ',
  ']]>',
  '</pxml>',
];

/** Any text that XML can carry, with the awkward cases well represented. */
const anyText = fc
  .array(
    fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' })),
    { maxLength: 4 },
  )
  .map((parts) => parts.join('').replaceAll('\0', ''));

/** Cuts bytes into chunks of the given sizes, used in turn. */
function split(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

const chunkSizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });

module.exports = { AWKWARD, anyText, split, chunkSizes };
