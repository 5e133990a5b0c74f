const assert = require('node:assert/strict');
const fc = require('fast-check');
const { pxmlStorage } = require('../../..');
const { pxml, scriptedPrinter } = require('../../support/scripted');
const { simulatedPrinter } = require('../../support/simulated');
const { anyText, AWKWARD, split } = require('../../support/texts');
const { fails } = require('../../support/waiting');

const file = (size, data) =>
  `<storage type="flash"><file name="a.frm" size="${size}"><base64Data>${Buffer.from(data).toString('base64')}</base64Data></file></storage>`;
const read = async (script, options) =>
  (await scriptedPrinter(script)).client(options).run(pxmlStorage.read, { name: 'a.frm' });

describe('PXML storage, on scripted bytes', () => {
  it('lists hexadecimal sizes, over several messages', async () => {
    const listing = (name, size) =>
      `<storage><emc type="unprotected"><file name="${name}" size="${size}"/></emc></storage>`;
    const printer = await scriptedPrinter(() => [listing('form1.pgl', '000034'), listing('007', '00012A')]);
    assert.deepEqual(await printer.client().run(pxmlStorage.list, { storage: 'emc' }), [
      { name: 'form1.pgl', size: 0x34 },
      { name: '007', size: 0x12a },
    ]);
    assert.equal(printer.requests.items[0].body, '<storage type="emc"><get type="unprotected"/></storage>');
  });

  it('lists nothing for an absent memory card', async () => {
    const client = (await scriptedPrinter(() => '<storage>\n</storage>')).client();
    assert.deepEqual(await client.run(pxmlStorage.list, { storage: 'emc' }), []);
  });

  it('deletes with the password', async () => {
    const printer = await scriptedPrinter();
    await printer.client({ password: 'abc' }).run(pxmlStorage.delete, { name: '*.pgl' });
    assert.match(
      printer.requests.items[0].text,
      /password="abc"><storage type="flash"><delete name="\*.pgl"\/><\/storage>$/,
    );
  });

  it("reads the manual's reply that lacks its opening root", async () => {
    const data = 'x'.repeat(0x1a);
    const script = ({ socket }) =>
      socket.write(`<?xml version="1.0" encoding="UTF-8"?>\n${file('1A', data)}\n</pxml>`) && null;
    assert.equal(String(await read(script)), data);
  });

  it('joins a file that spans messages, whether they state its size or their own', async () => {
    assert.equal(String(await read(() => [file(5, 'ab'), file(5, 'cde')])), 'abcde');
    assert.equal(String(await read(() => [file(2, 'ab'), file(3, 'cde')])), 'abcde');
  });

  it('does not pass a short or damaged file', async () => {
    await fails(
      read(() => file('10', 'abc')),
      'BAD_REPLY',
      /3 bytes .* size is 16/,
    );
    await fails(
      read(() => file(3, 'abc').replace('YWJj', 'Y?Jj')),
      'BAD_REPLY',
      /not base64/,
    );
  });

  it('waits for a file that takes longer than the timeout but keeps coming', async () => {
    const data = 'z'.repeat(3000);
    const trickle = ({ socket, id }) => {
      const chunks = split(Buffer.from(pxml(file('BB8', data), id).trimEnd()), [200]);
      const timer = setInterval(
        () => (chunks.length > 0 ? socket.write(chunks.shift()) : clearInterval(timer)),
        40,
      );
      return null;
    };
    assert.equal(String(await read(trickle, { timeout: 400 })), data);
  });

  it('refuses bad input before it writes', async () => {
    const printer = await scriptedPrinter();
    const client = printer.client();
    await fails(client.run(pxmlStorage.read, {}), 'INVALID_INPUT', /name is missing/);
    await fails(client.run(pxmlStorage.read, { name: 'a\0' }), 'INVALID_INPUT', /name contains a NUL/);
    await fails(
      client.run(pxmlStorage.list, { storage: 'usb' }),
      'INVALID_INPUT',
      /storage must be one of flash, emc/,
    );
    assert.equal(client.state, 'idle');
  });
});

describe('PXML storage, on the simulator', () => {
  it('reads a file of 12 MB', async () => {
    const { simulator, printer } = await simulatedPrinter();
    const data = Buffer.alloc(12_000_001, Buffer.from(Array.from({ length: 251 }, (_, byte) => byte)));
    simulator.storage.flash.set('big.bin', data);
    assert.ok(data.equals(await printer.run(pxmlStorage.read, { name: 'big.bin' })));
  });

  it('backs up, and deletes only with the right password', async () => {
    const { simulator, printer, connect } = await simulatedPrinter({ password: 'abc' });
    const backup = await printer.run(pxmlStorage.backup);
    assert.deepEqual(new Map(backup.map(({ name, data }) => [name, data])), simulator.storage.flash);
    await fails(printer.run(pxmlStorage.delete, { name: '*.pgl' }), 'DEVICE_REFUSED', /password/);
    await fails(printer.run(pxmlStorage.read, { name: 'none' }), 'DEVICE_REFUSED');
    await printer.close();
    await connect({ password: 'abc' }).run(pxmlStorage.delete, { name: '*.pgl' });
    assert.equal(simulator.storage.flash.size, 0);
  });

  it('round-trips any name exactly', async () => {
    const { simulator, printer } = await simulatedPrinter();
    const property = fc.asyncProperty(anyText.filter(Boolean), async (name) => {
      simulator.storage.emc = new Map([[name, Buffer.from(name)]]);
      assert.equal(String(await printer.run(pxmlStorage.read, { name, storage: 'emc' })), name);
    });
    await fc.assert(property, { examples: AWKWARD.map((name) => [name]) });
    simulator.storage.emc = new Map(AWKWARD.map((name) => [name, Buffer.alloc(0)]));
    assert.deepEqual(
      (await printer.run(pxmlStorage.list, { storage: 'emc' })).map(({ name }) => name),
      AWKWARD,
    );
  });
});
