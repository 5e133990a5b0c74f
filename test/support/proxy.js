const net = require('node:net');
const { serve } = require('./scripted');

/**
 * Stands between a client and a device. `proxy.meddle(chunk, link)` sees each chunk, with
 * `link.toDevice`, `link.forward(bytes)`, `link.back(bytes)`, `link.cut()` and `link.reset()`; it returns true to swallow it.
 */
async function faultyProxy(port, ownPort) {
  const proxy = await serve((client) => {
    const device = net.connect(port, '127.0.0.1').setNoDelay(true);
    let held;
    const cut = () =>
      Promise.resolve(held).then(() => [client, device].forEach((socket) => socket.destroySoon()));
    for (const [from, to] of [
      [client, device],
      [device, client],
    ]) {
      const link = {
        toDevice: to === device,
        client,
        cut,
        // A side that hangs up waits for bytes that are still being passed on.
        hold: (passing) => (held = passing),
        reset: () => [device.destroySoon(), client.resetAndDestroy()],
        forward: (bytes) => to.write(bytes),
        back: (bytes) => from.write(bytes),
      };
      from.on('error', cut).on('close', cut);
      from.on('data', (chunk) => client.writable && !proxy.meddle?.(chunk, link) && to.write(chunk));
    }
  }, ownPort);
  return proxy;
}

module.exports = { faultyProxy };
