// Requests as Epson's JavaScript SDK and its browser make them.
const assert = require('node:assert/strict');
const { simulatedTill } = require('../../support/simulated');
const { documentOf } = require('./jobs');

const HEADERS = {
  'Content-Type': 'text/xml; charset=utf-8',
  'If-Modified-Since': 'Thu, 01 Jan 1970 00:00:00 GMT',
  SOAPAction: '""',
};

async function page() {
  const origin = 'https://till.example';
  const { simulator } = await simulatedTill({ transport: 'http' });
  const url = `http://127.0.0.1:${simulator.port}/cgi-bin/epos/service.cgi?devid=local_printer&timeout=10000`;
  const asking = {
    'Access-Control-Request-Method': 'POST',
    'Access-Control-Request-Headers': Object.keys(HEADERS).join(),
  };
  return {
    simulator,
    preflight: () => fetch(url, { method: 'OPTIONS', headers: { origin, ...asking } }),
    post: (body) =>
      fetch(url, {
        method: 'POST',
        headers: { origin, ...HEADERS },
        body: `<?xml version="1.0" encoding="utf-8"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${documentOf(body)}</s:Body></s:Envelope>`,
      }),
  };
}

describe("the simulator, from a web page with Epson's SDK", () => {
  it('prints after the preflight', async () => {
    const { simulator, preflight, post } = await page();
    const answers = [await preflight(), await post('<text>Tea&#10;</text>')];
    for (const { ok, headers } of answers)
      assert.deepEqual([ok, headers.get('access-control-allow-origin')], [true, '*']);
    assert.deepEqual(
      answers[0].headers.get('access-control-allow-headers').split(', '),
      Object.keys(HEADERS),
    );
    assert.equal(simulator.printCount, 1);
  });

  it('takes anything for what a symbology or a buzzer ignores, and nothing else', async () => {
    const { simulator, post } = await page();
    const symbol = (type, level, width, height) =>
      `<symbol type="${type}" level="${level}" width="${width}" height="${height}" size="0">4711</symbol>`;
    for (const body of [
      symbol('maxicode_mode_4', 'default', 0, 0),
      symbol('maxicode_mode_5', 255, 255, 255),
      symbol('qrcode_model_2', 'default', 3, 100),
      symbol('datamatrix_square', 0, 3, 0),
      symbol('pdf417_standard', 'default', 3, 0),
    ]) {
      assert.match(await (await post(body)).text(), /success="true"/, body);
      assert.equal(simulator.lastPrint.codes.length, 1, body);
    }
    assert.match(
      await (await post('<sound pattern="pattern_a" repeat="1" cycle="0"/>')).text(),
      /success="true"/,
    );
    for (const body of [symbol('qrcode_model_2', 'default', 0, 0), '<sound pattern="pattern_1" cycle="0"/>'])
      assert.match(await (await post(body)).text(), /SchemaError/, body);
  });
});
