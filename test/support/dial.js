const net = require('node:net');
const { owned } = require('./hooks');
const { Inbox } = require('./waiting');

/** A raw connection. `say` resolves to what has arrived once it matches. */
function dial({ port }) {
  const socket = net
    .connect(port, '127.0.0.1')
    .setEncoding('utf8')
    .on('error', () => {});
  const heard = new Inbox();
  let text = '';
  socket.on('data', (chunk) => heard.push((text += chunk)));
  return owned({
    closed: new Promise((resolve) => socket.on('close', () => resolve(text))),
    say(bytes, expected) {
      text = '';
      heard.items.length = 0;
      socket.write(bytes);
      return expected && heard.find((sofar) => expected.test(sofar));
    },
    close: () => socket.destroy(),
  });
}

module.exports = { dial };
