const assert = require('node:assert/strict');
const net = require('node:net');
const { openEditor } = require('../support/editor');
const { owned } = require('../support/hooks');
const { freePort, serve } = require('../support/scripted');

const TAB = { id: 'tab', type: 'tab', label: 'Line' };
const READS = { id: 'reads', type: 'reader-event-in', z: 'tab', x: 200, y: 100, wires: [[]] };

describe("a reader's dialog", () => {
  async function start(flows) {
    const editor = owned(await openEditor([TAB, ...flows]));
    const { page } = editor;
    const panel = page.locator('.markline-frames');
    return {
      editor,
      panel,
      fill: (name, value) => page.fill(`#node-config-input-${name}`, String(value)),
      click: (name) => panel.getByRole('button', { name }).click(),
      shows: (text) => panel.locator('li', { hasText: text }).waitFor(),
    };
  }

  it('sets a new reader up from one scanned product', async () => {
    const server = await serve((socket) => socket.write('\x02]d2010400638133393121<b>:1~93Zz:B\x03'));
    const { editor, panel, fill, click, shows } = await start([READS]);
    await editor.edit('reads');
    await editor.addConfig('device', async () => {
      await fill('host', '127.0.0.1');
      await fill('port', server.port);
      await click('Wait for a scan');
      await shows('Not ended');
      assert.equal(await panel.locator('pre').innerText(), '<STX>]d2010400638133393121<b>:1~93Zz:B<ETX>');
      await editor.page.selectOption('#node-config-input-preset', 'sick');
      await editor.page.getByText('Unconfirmed: its heartbeat text').waitFor();
      assert.equal(await editor.page.getAttribute('#node-config-input-end', 'placeholder'), '<ETX>');
      await fill('layout', '{grade}');
      await panel.getByText('Layout must have {code}').waitFor();
      await fill('layout', '{code}:{grade}');
      await fill('gs', '~');
      await shows('Code 010400638133393121<b>:1<GS>93Zz symbology ]d2, grade B');
    });
    await editor.save();
    assert.equal(server.sockets.items.length, 1);
    await editor.deploy();
    await editor.statusShown(/^connected/);
    assert.deepEqual(editor.errors, []);
  });

  it("shows a deployed listener's last frame, and triggers it over that connection", async () => {
    const port = await freePort();
    const camera = { id: 'camera', type: 'code-reader', listen: true, host: '', port, trigger: 'T' };
    const { editor, fill, click, shows } = await start([camera, { ...READS, device: 'camera' }]);
    await editor.statusShown('disconnected');
    const socket = net.connect(port, '127.0.0.1').on('error', () => {});
    owned({ close: () => socket.destroy() });
    socket.on('data', () => socket.write('NoRead\r\n')).write('4711\r\n');
    await editor.statusShown(/^connected/);
    await editor.edit('camera');
    await shows('Code 4711');
    await click('Trigger it');
    await shows('No read');
    await fill('heartbeatText', 'HB');
    await click('Wait for a scan');
    let frames = 0;
    const line = setInterval(() => socket.write(++frames % 10 === 0 ? '0815\r\n' : 'HB\r\n'), 100);
    owned({ close: () => clearInterval(line) });
    await shows('Code 0815');
    await editor.save();
    assert.equal((await editor.saved('camera')).valid, true);
  });
});
