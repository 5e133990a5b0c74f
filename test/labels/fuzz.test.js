const assert = require('node:assert/strict');
const fc = require('fast-check');
const { pictureOf } = require('../../dist/src/labels/picture');
const { parseXml } = require('../../dist/src/xml');
const { printed } = require('../support/labels');

const ZPL =
  `^XA ^XZ ^FS ^FO ^FT ^FD ^FV ^FH ^FN1 ^DFF ^XFF ^CI ^CI28 ^CC ~CT ^CD ^PQ ^PW ^LL ^MU ^A0 ^FB ^TB ^SN ^FC ^BY ^GB
  ^GC ^GD ^GFA, ^GFB, ~DG ^XG ^RF ^BC ^BQ ^BX ^BE ^B3 ^B2 ^B7 ^BO ^BD ^BR ^B9 ^BA ^BK ^BF >; >8 _1 QA, :Z64:`.split(
    /\s+/,
  );
const PGL =
  `~CREATE;F ~EXECUTE;F ~NORMAL ~AF1; ~BF1; ~LOGO;L;PCX RASTEREND ALPHA BARCODE BOX CORNER HORZ LOGO RFWTAG; SCALE;DOT
  STOP END AF1; BF1; C128B; EAN13; QRCODE; DATAMATRIX; PDF417; ISET; PDF * " ; ;`.split(/\s+/);
const COMMON = [
  '{{v}}',
  '{{g:gs1}}',
  ',',
  ',',
  'N',
  '0',
  '1',
  '200',
  '-5',
  '1e9',
  '99999999999',
  '.',
  'ü',
  '\n',
  '\f',
];

const soupOf = (words, glue) =>
  fc
    .array(
      fc.oneof(
        fc.constantFrom(...words),
        fc.constantFrom(...words, ...glue),
        fc.constantFrom(...COMMON),
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength: 40, size: 'max' },
    )
    .map((parts) => parts.join(''));
const templates = fc.oneof(
  soupOf(ZPL, []).map((soup) => `^XA${soup}^XZ`),
  soupOf(
    PGL.map((word) => (/^(~|[A-Z]+$)/.test(word) ? `\n${word}` : word)),
    Array(20).fill('\n'),
  ).map((soup) => `~CREATE;F\n${soup}\nEND\n~EXECUTE;F;1\n~NORMAL\n`),
);

describe('any mixture of label commands', function () {
  this.timeout(0);

  it('gives a well-formed picture or a refusal, and never fails the simulator', () => {
    let drawn = 0;
    fc.assert(
      fc.property(templates, fc.constantFrom('1', '400638133393', 'ü^_'), (template, v) => {
        printed(template);
        try {
          const { svg } = pictureOf({ template, data: { v, g: '(10)A' } }, { dpi: 203, labelNumber: 1 });
          assert.equal(parseXml(svg)[0].name, 'svg');
          assert.doesNotMatch(svg.replace(/>[^<]+</g, '><'), /NaN|Infinity|undefined/);
          drawn++;
        } catch (error) {
          if (error.code !== 'INVALID_INPUT') throw error;
        }
      }),
      { numRuns: 5 * fc.readConfigureGlobal().numRuns },
    );
    assert.ok(drawn > 50);
  });
});
