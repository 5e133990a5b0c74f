const assert = require('node:assert/strict');
const { eposDisplay, eposPrint } = require('../../..');
const { result, scriptedTill } = require('../../support/scripted-till');
const { documentOf, refuses, screenOf, sent } = require('./jobs');

const { print } = eposPrint;
const { show } = eposDisplay;

describe('a ready document', () => {
  refuses([
    [
      documentOf('<text/><text width="9">a</text>'),
      /: width of the document's 2nd <text> must be a whole number from 1 to 8; it is 9/,
    ],
    [documentOf('<text font="b"/>'), /must be written font_b/],
    [documentOf('<text em="TRUE"/>'), /em of .* must be true or false/],
    [documentOf('<barcode>{B1</barcode>'), /1st <barcode> needs the attribute type/],
    [documentOf('<logo key1="1"/>'), /needs the attribute key2/],
    [documentOf('<page><direction dir="up"/></page>'), /1st <page>'s 1st <direction> must be one of/],
    [documentOf('<symbol type="qrcode_model_2" width="17">1</symbol>'), /from 3 to 16/],
    [documentOf('<text width="2.0"/>'), /must be written 2;/],
    [documentOf('<image width="8" height="1">#</image>'), /1st <image> must hold its dots as base64/],
    [documentOf('<command>1b4</command>'), /pairs of hex digits/],
  ]);

  it('may give a 0 for what a symbol ignores', async () => {
    const symbol = '<symbol type="qrcode_model_2" level="default" width="3" height="0" size="0">1</symbol>';
    assert.ok((await sent({ content: documentOf(symbol) })).includes(symbol));
  });

  for (const [action, content, code, reason] of [
    [print, documentOf('<text bold="1"/>'), 'SchemaError', /1st <text> has the unknown attribute bold/],
    [print, documentOf('<page><cut/></page>'), 'SchemaError', /1st <cut> is not a known element there/],
    [print, documentOf('<cut>feed</cut>'), 'SchemaError', /1st <cut> must hold no text/],
    [show, screenOf('<txet/>'), 'EDSP_SCHEMA_ERROR', /1st <txet> is not a known element/],
  ]) {
    it(`is sent with what a newer model may know, and a refusal then says ${reason}`, async () => {
      await sent({ content }, action);
      const till = await scriptedTill((request) =>
        request.root === 'device_data'
          ? result(request, `success="false" code="${code}" status="0"`)
          : undefined,
      );
      const error = await till
        .client()
        .run(action, { content })
        .catch((failure) => failure);
      assert.deepEqual([error.code, error.cause.code], ['DEVICE_REFUSED', code]);
      assert.match(error.message, reason);
    });
  }
});
