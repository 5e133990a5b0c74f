const assert = require('node:assert/strict');
const fs = require('node:fs');
const { PNG } = require('pngjs');
const { parseXml, writeXml } = require('../../dist/src/xml');
const { loadFlow } = require('../support/flow');
const { readCodes } = require('../support/read-codes');
const { referencePath } = require('../support/reference');
const { scriptedTill } = require('../support/scripted-till');

const documentsIn = (text) => text.match(/<(epos-(?:print|display))[^]*?<\/\1>/g);

describe("other people's ePOS documents", () => {
  for (const name of fs.readdirSync(referencePath('data/epos')).filter((file) => file.endsWith('.xml'))) {
    it(`${name} is sent unchanged in meaning, and drawn`, async () => {
      const file = fs.readFileSync(referencePath('data/epos', name));
      const originals = documentsIn(String(file));
      const type = name.includes('display') ? 'epos-display' : 'epos-print';
      const scripted = await scriptedTill();
      const flow = await loadFlow([
        { id: 'scripted', type: 'epos-printer', host: '127.0.0.1', port: scripted.port },
        {
          id: 'simulated',
          type: 'epos-printer',
          simulate: true,
          paperWidth: name.includes('command') ? 576 : 512,
        },
        { id: 'node', type },
        { id: 'operate', type: 'printer-simulator', device: 'simulated' },
      ]);
      for (const original of originals) {
        const payload = originals.length === 1 ? file : original;
        for (const device of ['scripted', 'simulated'])
          assert.equal((await flow.send('node', { device, payload })).error, undefined);
        const meaning = (text) => writeXml(parseXml(text)[0]);
        assert.equal(meaning(documentsIn(scripted.sent('device_data').at(-1))[0]), meaning(original));
        if (type === 'epos-display') {
          assert.match((await flow.send('operate', { action: 'state' })).payload.display.lines[0], /^Hello/);
          continue;
        }
        const { payload: png } = await flow.send('operate', { action: 'receipt' });
        if (process.env.RECEIPTS)
          fs.writeFileSync(`${process.env.RECEIPTS}/${name}-${originals.indexOf(original)}.png`, png);
        assert.ok(PNG.sync.read(png).data.filter((value) => value < 128).length > 10_000);
        assert.deepEqual(await readCodes(png), original.includes('<barcode') ? ['0001'] : []);
      }
    });
  }
});
