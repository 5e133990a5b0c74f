const assert = require('node:assert/strict');
const fc = require('fast-check');
const {
  asNumber,
  decodeBase64,
  element,
  parseXml,
  readers,
  toPlain,
  writeXml,
} = require('../../dist/src/xml');
const { anyText, AWKWARD } = require('../support/texts');

const root = (source) => parseXml(source)[0];

describe('XML', () => {
  it('round-trips text and attributes exactly, short or long', () => {
    const property = fc.property(anyText, fc.constantFrom(0, 5000), (part, padding) => {
      const text = part + 'x'.repeat(padding);
      const read = root(writeXml(element('a', { value: text }, [element('b', {}, text)])));
      assert.deepEqual([read.attribute('value'), read.textOf('b')], [text, text]);
    });
    fc.assert(property, { examples: AWKWARD.map((text) => [text, 0]) });
  });

  it('writes control characters as numeric references', () => {
    assert.equal(writeXml(element('a', {}, '1\x1d2\n<')), '<a>1&#29;2&#10;&lt;</a>');
  });

  it('reads references once, raw controls, and CDATA as it stands', () => {
    assert.equal(
      root('<a>&#x1d;&#10;&amp;#10;\x1d&#x1F600;<![CDATA[&amp;<!DOCTYPE]]></a>').text,
      '\x1d\n&#10;\x1d😀&amp;<!DOCTYPE',
    );
  });

  it("forgives the manuals' faults", () => {
    const read = root('<a><odvCodeDetail><p name="x"value="stop&retry"/></verfCodeDetail><b/></a>');
    assert.equal(read.child('odvCodeDetail').child('p').attribute('value'), 'stop&retry');
    assert.ok(read.child('b'));
  });

  it("takes elements named like an object's own members as data", () => {
    const plain = toPlain(
      root('<a __proto__="1"><constructor>2</constructor><toString>3</toString><prototype/></a>'),
    );
    assert.deepEqual(plain, { proto: '1', constructor: '2', toString: '3', prototype: '' });
  });

  it('refuses DOCTYPEs, deep nesting and endless tags', () => {
    assert.throws(() => parseXml('<!-- c --><!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), /DOCTYPE/);
    assert.equal(parseXml('<a>'.repeat(64) + '</a>'.repeat(64)).length, 1);
    assert.throws(() => parseXml('<a>'.repeat(65) + '</a>'.repeat(65)), /deeper than 64/);
    assert.throws(() => parseXml(`<a>${'<b/>'.repeat(250_001)}</a>`), /more than 250000 tags/);
  });

  it('never quotes a faulty document, which may hold a password', () => {
    assert.throws(
      () => parseXml('<pxml password="secret><a/></pxml>'),
      ({ message }) => !message.includes('secret'),
    );
  });

  it('makes plain objects in which only known quantities are numbers', () => {
    const source =
      '<d><GAUGE_ML unit="ml">5.3</GAUGE_ML><InkID>054</InkID><X unit="m">1</X><Y>a</Y><Y>b</Y></d>';
    assert.deepEqual(toPlain(root(source), readers([asNumber, ['gaugeMl']])), {
      gaugeMl: 5.3,
      inkId: '054',
      x: { unit: 'm', value: '1' },
      y: ['a', 'b'],
    });
  });

  it('reads wrapped and unpadded base64, and no other', () => {
    assert.equal(decodeBase64(' QUJD\r\n RA ').toString(), 'ABCD');
    assert.equal(decodeBase64('QU*D'), undefined);
  });
});
