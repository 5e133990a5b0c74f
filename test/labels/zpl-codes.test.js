// The expected bytes follow Zebra's ZPL guide.
const assert = require('node:assert/strict');
const { field, filled, printed, refuses } = require('../support/labels');

const SSCC = '340123450000000017';
const GTIN = '04006381333931';
const stored = (format, data) => `^XA^DFR:F.ZPL^FS${format}^XZ^XA^XFR:F.ZPL^FN1^FD${data}^FS^XZ`;

describe('a ZPL barcode', () => {
  for (const [commands, value, expected] of [
    ['^BCN,80^FD{{v}}', 'A>8', '^BCN,80^FDA>08'],
    ['^BCN,80^FD>;{{v}}', '123456', '^BCN,80^FD>;123456'],
    ['^BCN,80^FD>;{{v}}', '1234567', '^BCN,80^FD>;1234>6567'],
    ['^BCN,80^FD>;{{v}}', '12AB3456', '^BCN,80^FD>:12AB3456'],
    ['^BCN,80^FD>;{{v}}', 'A123456789012', '^BCN,80^FD>:A>5123456789012'],
    ['^BCN,80^FD{{v:gs1}}', `(00)${SSCC}`, `^BCN,80^FD>;>800${SSCC}`],
    ['^BCN,80^FD{{v:gs1}}', `(01)${GTIN}(10)A7(21)B`, `^BCN,80^FD>;>801${GTIN}10>6A7>821B`],
    ['^BCN,80,,,,D^FD{{v:gs1}}', `01${GTIN}10A7\x1d21B`, `^BCN,80,,,,D^FD(01)${GTIN}(10)A7>8(21)B`],
    ['^BCN,80,,,,D^FD(00){{v}}', SSCC, `^BCN,80,,,,D^FD(00)${SSCC}`],
    ['^BCN,80,,,,D^FD(00){{v}}', SSCC.slice(0, -1), `^BCN,80,,,,D^FD(00)${SSCC}`],
    ['^BCN,80,,,,U^FD{{v:gs1}}', `(00)${SSCC}`, `^BCN,80,,,,U^FD00${SSCC.slice(0, -1)}`],
    ['^BEN,80^FD{{v}}', '4006381333931', '^BEN,80^FD400638133393'],
    ['^BQN,2,5^FD{{v}}', 'https://example.org/a', '^BQN,2,5^FDQA,https://example.org/a'],
    ['^BQN,2,5^FDQM,{{v}}', 'AB1234', '^BQN,2,5^FDQA,AB1234'],
    ['^BQN,2,5^FDHM,B0005{{v}}', '1234567890', '^BQN,2,5^FDHM,B00101234567890'],
    ['^BQN,2,5^FDMA,{{v}}', 'u\u0308', '^BQN,2,5^FH^FDMM,B0003u_CC_88'],
    ['^BXN,6,200,,,,_^FD{{v}}', 'LOT_1A', '^BXN,6,200,,,,_^FDLOT__1A'],
    ['^BXN,6,200^FD{{v}}', 'LOT1A', '^BXN,6,200^FDLOT1A'],
    ['^BXN,6,200^FD{{v}}', 'LOT_1A', '^BXN,6,200,,,,#^FDLOT_1A'],
    ['^BXN,6,200^FD{{v:gs1}}', `(01)${GTIN}(10)A7(21)B`, `^BXN,6,200,,,,_^FD_101${GTIN}10A7_121B`],
    ['^BCN,80,,,,A^FD{{v:gs1}}', `00${SSCC}`, `^BCN,80,,,,D^FD(00)${SSCC}`],
    ['^BCN,80,,,,D^FD(00){{v}}', '3 4012345 000000001 7', '^BCN,80,,,,D^FD(00)3 4012345 000000001 7'],
    ['^BCN,80,Y,N,Y^FD>;>800{{v}}', SSCC, `^BCN,80,Y,N,Y^FD>;>800${SSCC.slice(0, -1)}`],
    ['^BCN,80,Y,N,Y^FD>;>800{{v}}', SSCC.slice(0, -1), `^BCN,80,Y,N,Y^FD>;>800${SSCC.slice(0, -1)}`],
    ['^PW410^BCN,80,,,,A^FD{{v}}', 'PAL-0012345678', '^PW410^BCN,80,,,,A^FDPAL-0012345678'],
    ['^PW410^BCN,80^FD>;{{v}}', 'PAL-0012345678', '^PW410^BCN,80^FD>:PAL->50012345678'],
    ['^BCN,80^FC%^FD>;11%y%m%d{{v}}', '12', '^BCN,80^FC%^FD>;11%y%m%d12'],
    ['^BCN,80,,,,D^FC%^FD(11)%y%m%d(10){{v}}', 'A', '^BCN,80,,,,D^FC%^FD(11)%y%m%d(10)A'],
    ['^BEN,80^FE#^FD#1#{{v}}', '12', '^BEN,80^FE#^FD#1#12'],
    ['^BEN,80^FD{{v}}^SFddddd%,1%', '4006381333931', '^BEN,80^FD4006381333931^SFddddd%,1%'],
    ['^BEN,80^FD{{v}}0', '400638133393', '^BEN,80^FD400638133393'],
    ['^BCN,80,,,,D^FD42012345>8{{v}}', '9400 1000 00', '^BCN,80,,,,D^FD42012345>89400 1000 00'],
    ['^BQN,2,5^FD000{{v}}', 'a', '^BQN,2,5^FD000a'],
    ['^BQN,2,5^FDQA {{v}}', 'a', '^BQN,2,5^FDQA a'],
    ['^BQN,2,5^FDhttp://a/{{v}}', 'b', '^BQN,2,5^FDQA,http://a/b'],
    ['^BQN,2,5^FDMM,B00{{v}}hello', '05', '^BQN,2,5^FDMM,B0005hello'],
    ['^BXN,6,200^FD{{v}}_1A_I', 'a', '^BXN,6,200^FDa_1A_I'],
    ['^FM9,9,9,99^B7N,4,0,1,3^FD{{v}}', 'abcdefghijklm', '^FM9,9,9,99^B7N,4,0,1,3^FDabcdefghijklm'],
    ['^B7N,4^FD{{v}}', 'a\\&', '^B7N,4^FDa\\\\&'],
  ]) {
    it(`writes ${JSON.stringify(value)} for ${commands}`, () =>
      assert.equal(filled(field(commands), { v: value }), field(expected)));
  }

  for (const [commands, value, message] of [
    ['^BCN,80^FD{{v}}', '', /^v must not be empty/],
    ['^BCN,80^FD{{v}}', 'Müller', /^v must not contain "ü", since Code 128 holds only ASCII/],
    ['^BCN,80^FD{{v}}', 'A'.repeat(201), /^v must have at most 200/],
    [
      '^PW400^BY3^BCN,80^FD{{v}}',
      'ABCDEFGHIJ',
      /^v makes the Code 128 end at dot 475, beyond the label's width of 400/,
    ],
    ['^BCN,80,,,,D^FD(00){{v}}', '12AB', /^v, with the template's text .* must give \(00\) its 18 digits/],
    ['^BCN,80,,,,D^FD(00){{v}}', '340123450000000010', /must end in the check digit 7/],
    ['^BCN,80,,,,D^FD(10){{v}}', 'A B', /^v must not contain brackets or spaces/],
    ['^BCN,80^FD{{v:gs1}}', '(00)340123450000000010', /^v breaks a rule of GS1/],
    ['^BCN,80^FD{{v:gs1}}', `(01)${GTIN}(17)261399`, /^v breaks a rule of GS1/],
    ['^BCN,80^FD{{v:gs1}}', 'hello', /^v must be GS1 data/],
    ['^BCN,80^FDA{{v:gs1}}', `(00)${SSCC}`, /^template has "A" beside/],
    ['^BEN,80^FD{{v}}', GTIN, /^v must have 13 digits for EAN 13, or 12/],
    ['^BEN,80^FD{{v}}', '96385074', /^v must have 13 digits/],
    ['^BEN,80^FD{{v}}', '4006381333930', /^v must end in the check digit 1/],
    ['^BEN,80^FD{{v:gs1}}', `(01)${GTIN}`, /^template has \{\{v:gs1\}\} in EAN 13, where GS1 data cannot/],
    ['^BCN,80,,,,D^FD(01){{v}}', '4006381333931', /may be an EAN-13/],
    ['^BCN,80,,,,D^FD01{{v}}17271231', '4006381333931', /must give \(01\) its 14 digits/],
    ['^BCN,80,,,,D^FD(10){{v}}', '2024 117', /must not contain brackets or spaces/],
    ['^BCN,80,Y,N,Y^FD>;>800{{v}}', '340123450000000010', /must end in the check digit 7/],
    ['^PW200^BCN,80,,,,A^FD{{v:gs1}}', `00${SSCC}`, /beyond the label's width/],
    ['^PW200^BQN,2,5^FDQA,{{v}}', 'a'.repeat(50), /^v.* makes the QR end at dot/],
    ['^PW200^BXN,8,200^FD{{v}}', 'a'.repeat(50), /^v makes the Data Matrix end at dot/],
    ['^BCN,80^FC%^FD>;11%y%m%d{{v}}', '123', /\^FC lets it be written in no other way/],
    ['^BCN,80^FE#^FD#1#{{v}}', '>8', /that \^FE joins cannot be checked/],
    ['^BCN,80^FD>;{{v}}^SFddddddd', '1234999', /\^SF lets it be written in no other way/],
    ['^BCN,80^SN{{v}},1', '000123', /^v would lose its leading zeros/],
    ['^BQN,2,5^FDQM,B{{v}}hello', '5', /may be switches or content/],
    ['^BQN,2,5^FDSN:{{v}}', '1', /"SN:", which may be switches or content/],
    ['^B3N^FD{{v}}', 'abc', /^v must not contain "a", since Code 39 holds only capitals/],
    ['^B2N^FD{{v}}', '123', /^v must have an even number of digits/],
    ['^B9N^FD{{v}}', '1234567891', /zeros that UPC-E leaves out/],
    ['^BQN,2,5^FD{{v:gs1}}', `(01)${GTIN}`, /in a QR code, where GS1 data cannot/],
    ['^BQN,2,5^FD{{v}}', 'QA,4711', /^v begins like a QR code's switches/],
    ['^BQN,2,5^FDHA,{{v}}', 'a'.repeat(1274), /level H holds only 1273/],
    ['^BXN,6,200,10,10^FD{{v}}', 'ABCDEFG', /^v does not fit the template's Data Matrix/],
    ['^BXN,6,200,,,,_^FD_{{v}}', '1A', /would be read as an escape sequence/],
    ['^BXN,6^FD{{v:gs1}}', `(01)${GTIN}`, /quality is not 200/],
  ]) {
    it(`refuses ${JSON.stringify(value.slice(0, 24))} for ${commands}`, () =>
      refuses(field(commands), { v: value }, message));
  }

  it('of a stored format gets the data that this needs', () => {
    const format = '^FO40,40^BXN,6,200,,,,_^FN1^FS';
    assert.equal(filled(stored(format, '{{v}}'), { v: 'LOT_1A' }), stored(format, 'LOT__1A'));
    refuses(stored('^FO1,1^BEN^FN1^FS', '{{v}}'), { v: '12' }, /^v must have 13 digits/);
    refuses(stored(`${format}^FO1,1^FN1^FS`, '{{v}}'), { v: 'LOT_1A' }, /Give each its own number/);
  });

  it("leaves a stored format's text in the code page that its field has", () => {
    const format = '^FO1,1^CI28^FN1^FS^CI27';
    const data = filled(stored(format, '{{v}}'), { v: 'ü' });
    assert.match(data, /\^FD_C3_BC/);
    assert.deepEqual(printed(data)[0].texts, ['ü']);
    const torn = stored('^CI27^FO1,1^FN1^FS', '{{v}}').replace('^FN1^FD', '^CI28^FN1^FD');
    refuses(torn, { v: 'ü' }, /\^CI27 or UTF-8/);
  });
});

describe('the simulated printer', () => {
  for (const [commands, shown] of [
    ['^CI27^FDMüller 5 €', 'MÃ¼ller 5 â‚¬'],
    ['^FDMüller', 'M├╝ller'],
    ['^TBN,600,100^FDKeep <5 C, >0 C', 'Keep 0 C'],
    ['^ABN^FD5 mg', '5 MG'],
    ['^SNA007', 'A  7'],
    ['^FC%^FD%Y', String(new Date().getFullYear())],
    ['^BCN,80^FD>;1234567', '123456'],
    [`^BCN,80^FD>;>801${GTIN}10>6A>821B`, `01${GTIN}10A\x1d21B`],
    [`^BEN,80^FD${GTIN}`, '0063813339316'],
    ['^BEN,80^FD96385074', '0000963850742'],
    ['^BQN,2,5^FDhttps://example.org/a', 'ps://example.org/a'],
    ['^BQN,2,5^FDQM,AB1234', 'B1234'],
    ['^BQN,2,5^FDHM,B00051234567890', '12345'],
    ['^BXN,6,200,,,,_^FDLOT_1A', 'LOT\x1dA'],
  ]) {
    it(`makes ${JSON.stringify(shown)} of ${commands}`, () => {
      const [{ texts, barcodes }] = printed(field(commands));
      assert.deepEqual([...texts, ...barcodes.map(({ data }) => data)], [shown]);
    });
  }

  it('scans no barcode that the edge cuts', () =>
    assert.deepEqual(printed(field('^PW99^BCN,80^FD4711'))[0].barcodes, []));

  it('prints no barcode without data', () => assert.deepEqual(printed(field('^BCN,80^FD'))[0].barcodes, []));
});
