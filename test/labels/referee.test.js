// The filler and the simulator share a reader, so here others draw and scan what was filled.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { field, filled, scanOurs, scanReferees } = require('../support/labels');

const RUNS = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 5) };
const GS = '\x1d';

const of = (characters, minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength, maxLength });
const digits = (least, most = least) => of('0123456789', least, most);
const checkDigit = (body) =>
  (10 - ([...body].reverse().reduce((sum, digit, at) => sum + digit * (at % 2 ? 1 : 3), 0) % 10)) % 10;
const checked = (body) => body + checkDigit(body);

const TRAPS = [
  '^XZ',
  '~JR',
  '_1',
  '~1',
  '_5E',
  '>8',
  '>;',
  '>',
  '\\&',
  'QA,',
  ',',
  '(',
  ' ',
  GS,
  'ü',
  '€',
  '007',
];
const awkward = fc
  .array(fc.oneof(fc.constantFrom(...TRAPS), fc.string({ maxLength: 4 }), digits(1, 7)), { maxLength: 4 })
  .map((parts) => parts.join(''));
const anyOf = (...fitting) => fc.oneof(awkward, ...fitting, ...fitting);
const anyText = anyOf(fc.string({ minLength: 1, maxLength: 16 }), digits(1, 16));
const gtins = (count) => anyOf(digits(count), digits(count).map(checked), digits(count - 1, count + 2));
const withCheck = (count) => (value) => (value.length === count ? checked(value) : value);

/** A template's field, the values to try, and what a scanner is to read. */
const DRAWN_BY_BOTH = [
  ['^BY2^BCN,80,N^FD{{v}}', anyText],
  ['^BY2^BCN,80,N^FD>;{{v}}', anyText],
  ['^BY2^BCN,80,N^FD>:SN{{v}}', anyText, (value) => `SN${value}`],
  ['^BY2^BCN,80,N,N,N,A^FD{{v}}', anyText],
  ['^BY2^B3N,N,80,N^FD{{v}}', anyOf(of('ABCXYZ0189-. ', 1, 12))],
  ['^BY2^B2N,80,N^FD00000000{{v}}', anyOf(digits(0, 12)), (value) => `00000000${value}`],
  ['^BY3^BEN,80,N^FD{{v}}', gtins(12), withCheck(12)],
  ['^BQN,2,4^FD{{v}}', anyText],
  ['^BQN,2,4^FDMA,{{v}}', anyText],
  ['^BQN,2,4^FDQM,{{v}}', anyText],
  ['^BQN,2,4^FDQM,N{{v}}', anyText],
  ['^BQN,2,4^FDHM,B0005{{v}}', anyText],
  ['^BXN,5,200^FD{{v}}', anyText],
  ['^BXN,5,200,,,,_^FD{{v}}', anyText],
  ['^BXN,5,200,,,,#^FH^FD{{v}}', anyText],
  ['^BY2^B7N,8,3,4^FD{{v}}', anyText],
  ['^BON,5^FD{{v}}', anyText],
  // The referee takes only a whole UPS message.
  [
    '^BD2^FH^FD001840123456789[)>_1E01_1D961Z00004951_1DUPSN_1D06X610_1D159_1D{{v}}_1D1/1_1D_1DY_1D_1D_1DPA_1E_04',
    anyOf(of('ABC019 ', 1, 8)),
    (value) =>
      `[)>\x1e01|96123456789|840|001|1Z00004951|UPSN|06X610|159|`.replaceAll('|', GS) +
      value +
      '|1/1||Y|||PA\x1e\x04'.replaceAll('|', GS),
  ],
];
const DRAWN_BY_US = [
  ['^BY3^BUN,80,N^FD{{v}}', gtins(11), (value) => `0${withCheck(11)(value)}`],
  ['^BY3^B8N,80,N^FD{{v}}', gtins(7), withCheck(7)],
  ['^BRN,1,3^FD{{v}}', gtins(13), (value) => `01${withCheck(13)(value)}`],
  ['^BY2^BAN,80,N^FD{{v}}', anyOf(of('ABCxyz019-&()', 1, 9))],
  ['^BY2^BKN,N,80,N^FD12{{v}}', anyOf(of('0123456789-$:/.+', 1, 9)), (value) => `A12${value}A`],
];

/**
 * Where the referee departs from Zebra's guide, which wins. In Code 128 it knows no `>5`, and loses a last character
 * that follows the start or an invocation. Nor does it know a doubled escape character.
 */
function isBeyondReferee(data) {
  const [, command, fieldData] = /(\^B[CX7].*)\^FD(.*)\^FS/.exec(data) ?? [];
  if (command === undefined) return false;
  const bytes = command.endsWith('^FH')
    ? fieldData.replace(/_(..)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)))
    : fieldData;
  return command.startsWith('^BC') ? />5|(?:^|>.).$/s.test(bytes) : /__|##|\\\\/.test(bytes);
}

function tryFilling(commands, value) {
  try {
    return filled(field(commands), { v: value });
  } catch (error) {
    assert.equal(error.code, 'INVALID_INPUT');
    assert.match(error.message, /^v\b/);
    return undefined;
  }
}

const textsOf = (codes) => codes.map(({ text }) => text);

describe('a filled barcode scans as its value, or was refused', function () {
  this.timeout(20_000 + RUNS.numRuns * 3000);

  for (const row of [...DRAWN_BY_BOTH, ...DRAWN_BY_US]) {
    const [commands, values, scansAs = (value) => value] = row;
    it(commands, async () => {
      let scanned = 0;
      await fc.assert(
        fc.asyncProperty(values, async (value) => {
          const data = tryFilling(commands, value);
          if (data === undefined) return;
          assert.deepEqual(textsOf(await scanOurs({ data })), [scansAs(value)], `ours: ${data}`);
          if (DRAWN_BY_BOTH.includes(row) && isBeyondReferee(data)) return;
          if (DRAWN_BY_BOTH.includes(row))
            assert.deepEqual(
              textsOf(await scanReferees(data, [1000, 280])),
              [scansAs(value)],
              `referee: ${data}`,
            );
          scanned++;
        }),
        RUNS,
      );
      assert.ok(scanned >= RUNS.numRuns / 5, `only ${scanned} values were scanned`);
    });
  }

  const serial = of('ABab019_()>+-/%"', 1, 6);
  const elements = fc.tuple(digits(13).map(checked), serial, serial);
  for (const [commands, identifier] of [
    ['^BY1^BCN,80,N^FD{{v:gs1}}', ']C1'],
    ['^BY1^BCN,80,N,N,N,D^FD{{v:gs1}}', ']C1'],
    ['^BY1^BCN,80,N,N,N,A^FD{{v:gs1}}', ']C1'],
    ['^BXN,5,200^FD{{v:gs1}}', ']d2'],
    ['^BXN,5,200,,,,_^FD_1{{v:gs1}}', ']d2'],
  ]) {
    it(`${commands}, as GS1 data`, async () => {
      await fc.assert(
        fc.asyncProperty(elements, async ([gtin, lot, serialNumber]) => {
          const raw = `01${gtin}10${lot}${GS}21${serialNumber}`;
          const data = filled(field(commands), { v: raw });
          const read = (codes) => codes.map((code) => code.identifier + code.text);
          assert.deepEqual(read(await scanOurs({ data })), [identifier + raw], `ours: ${data}`);
          if (!isBeyondReferee(data))
            assert.deepEqual(read(await scanReferees(data)), [identifier + raw], `referee: ${data}`);
        }),
        RUNS,
      );
    });
  }
});
