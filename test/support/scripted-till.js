// An Epson printer made of literal bytes in the manual's shapes.
const { EposClient } = require('../..');
const { owned } = require('./hooks');
const { serve } = require('./scripted');
const { Inbox } = require('./waiting');

const deviceData = (id, data, dataId = '') =>
  `<device_data><sequence>0</sequence><device_id>${id}</device_id><data>${data}</data><data_id>${dataId}</data_id></device_data>`;
const response = (attributes = 'success="true" code="" status="251658262" battery="0"') =>
  `<response ${attributes}/>`;
const result = ({ id, jobId }, attributes) =>
  deviceData(
    id,
    `<type>onxmlresult</type>${jobId ? `<printjobid>${jobId}</printjobid>` : ''}<resultdata>${response(attributes)}</resultdata>`,
  );
const scan = (input, dataId) =>
  deviceData('local_scanner', `<type>ondata</type><input>${input}</input>`, dataId);

function answerByDefault(request) {
  const { root, id, text } = request;
  if (root === 'device_data') return /<type>(print|display)</.test(text) ? result(request) : [];
  return `<${root}><code>OK</code>${id ? `<device_id>${id}</device_id>` : ''}</${root}>`;
}

/** `script` sees each request, and returns the messages to send, or nothing for the usual answer. */
async function scriptedTill(
  script = () => undefined,
  greet = (nth) =>
    `<connect><data><client_id>sock${nth}</client_id><protocol_version>2.0</protocol_version></data></connect>`,
) {
  const requests = new Inbox();
  const server = await serve((socket) => {
    let unread = '';
    socket.write(`${greet(server.sockets.items.length)}\0`);
    socket.setEncoding('utf8').on('data', (chunk) => {
      const texts = (unread + chunk).split('\0');
      unread = texts.pop();
      for (const text of texts) {
        const of = (name) => new RegExp(`<${name}>([^<]*)`).exec(text)?.[1];
        const request = {
          text,
          socket,
          root: /\w+/.exec(text)[0],
          id: of('device_id'),
          jobId: of('printjobid'),
          sequence: of('sequence'),
        };
        requests.push(request);
        for (const message of [script(request) ?? answerByDefault(request)].flat())
          socket.write(`${message}\0`);
      }
    });
  });
  return Object.assign(server, {
    requests,
    sent: (root) => requests.items.filter((request) => request.root === root).map(({ text }) => text),
    send: (message) => server.sockets.items.at(-1).write(`${message}\0`),
    client: (options) => owned(new EposClient({ host: '127.0.0.1', port: server.port, ...options })),
  });
}

module.exports = { deviceData, response, result, scan, scriptedTill };
