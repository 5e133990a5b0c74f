const assert = require('node:assert/strict');
const fc = require('fast-check');
const { fillTemplate } = require('../../../dist/src/devices/pxml/template');
const { PrintStream } = require('../../../dist/src/devices/pxml/simulator/print-stream');
const { anyText } = require('../../support/texts');

const PGL = '~CREATE;F;144\nALPHA\n2;4;0;0;*SN {{serial}}*\nSTOP\nEND\n~EXECUTE;F;{{copies}}\n\n~NORMAL\n';
const ATTACKS = [
  '^XZ',
  '~JR',
  '_5E',
  '*',
  '\n!PTX_SETUP\nPRINTJOB-END;1\nPTX_END\n',
  '{{serial}}',
  '$&',
  ';',
];
const hostile = fc
  .array(fc.oneof(anyText, fc.constantFrom(...ATTACKS)), { maxLength: 3 })
  .map((parts) => parts.join(''));
const refuses = (template, values, message) =>
  assert.throws(() => fillTemplate(template, values), { code: 'INVALID_INPUT', message });

function stepsOf(data) {
  const steps = [];
  new PrintStream((step) => steps.push(step)).push(Buffer.from(data));
  return steps.map(({ kind, label }) => label?.texts ?? kind);
}

describe('label templates', () => {
  it('escape ZPL values with ^FH, and only where needed', () => {
    const template = '^XA^FO1,1^FDa_{{v}}^FS^XZ';
    assert.equal(fillTemplate(template, { v: '007' }), '^XA^FO1,1^FDa_007^FS^XZ\n');
    assert.equal(fillTemplate(template, { v: '^XZ~_é' }), '^XA^FO1,1^FH^FDa_5F_5EXZ_7E_5F_C3_A9^FS^XZ\n');
    assert.equal(fillTemplate('^XA^FH#^FD#41{{v}}^FS^XZ', { v: '#^_' }), '^XA^FH#^FD#41#23#5E_^FS^XZ\n');
  });

  it('print any ZPL value as it is', () => {
    fc.assert(
      fc.property(hostile, (serial) => {
        assert.deepEqual(stepsOf(fillTemplate('^XA^FD_{{serial}}^FS^XZ', { serial })), [[`_${serial}`]]);
      }),
    );
  });

  it('print a PGL value as it is, or refuse it by name', () => {
    fc.assert(
      fc.property(hostile, (serial) => {
        if (/[*~\x00-\x1c\x1e\x1f\x7f]/.test(serial)) refuses(PGL, { serial, copies: 1 }, /^serial must not/);
        else assert.deepEqual(stepsOf(fillTemplate(PGL, { serial, copies: 1 })), [[`SN ${serial}`]]);
      }),
    );
  });

  it("follow the PGL template's own delimiter", () => {
    const template = '~EXECUTE;F\n~AF1;"{{v}}"\n~NORMAL\n';
    assert.match(fillTemplate(template, { v: 'a*b' }), /"a\*b"/);
    refuses(template, { v: 'a"b' }, /delimiter/);
  });

  it('take only plain words among parameters', () => {
    refuses(PGL, { serial: 'a', copies: '1;2' }, /copies stands among/);
    refuses('^XA^PQ{{n}}^XZ', { n: '1^JUF' }, /n stands among/);
    refuses('^XA^{{command}}^XZ', { command: 'JUF' }, /would be a printer command/);
  });

  it('refuse values that spell a command only together', () => {
    refuses('~EXECUTE;F\n~AF1;*{{a}}{{b}}*\n', { a: '!PTX_', b: 'SETUP' }, /PTX_SETUP/);
  });

  it('refuse what a barcode would read as an instruction', () => {
    refuses('^XA^BCN^FD{{v}}^FS^XZ', { v: 'a>8' }, /instruction/);
  });

  it('leave no place blank by accident', () => {
    for (const values of [{}, { serial: null }]) refuses('^XA^FD{{serial}}^XZ', values, /serial is missing/);
    refuses('^XA^FD{{constructor}}^XZ', {}, /missing/);
    refuses('^XA^FD{{serial}}^XZ', { serial: {} }, /serial must be text/);
    refuses('^XA^FD{{serial}^XZ', { serial: 1 }, /not of the form/);
    assert.match(fillTemplate('^XA^FD{{ lot.id }}^XZ', { lot: { id: 0 } }), /FD0\^/);
  });
});
