// The devices of the benchmark, in a process of their own: just enough protocol, and events whose contents vary.
const { once } = require('node:events');
const net = require('node:net');

const pxml = (body, id) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<pxml${id ? ` requestID="${id}"` : ''}>\n${body}\n</pxml>\n`;
const frame = (content) => {
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n<REA-JET>\n<REA-PI>\n${content}\n</REA-PI>\n</REA-JET>`;
  return `Content-Length: ${Buffer.byteLength(xml)}\n\n${xml}`;
};
const reapi = (name, id, data = '') =>
  frame(
    `<Command name="${name}" id="${id}">\n<Data>\n${data}\n</Data>\n</Command>\n` +
      '<Status>\n<Domain>102</Domain>\n<Code>0</Code>\n<Message>successful executed</Message>\n</Status>',
  );

const job = (type, detail) => `<status>\n<job type="${type}">\n${detail}\n</job>\n</status>`;
const EVENTS = {
  pxml: (n) =>
    pxml(
      [
        job('jobStart', `<jobDetail id="${n}"/>`),
        job('label', `<labelDetail failure="${n % 7 === 0 ? 1 : 0}"/>`),
        `<status>\n<display row="${n % 3 ? 1 : 2}" text="LABEL ${n}"/>\n</status>`,
        job('jobEnd', `<jobDetail id="${n - 3}" failure="0"/>`),
      ][n % 4],
    ),
  reapi: (n) =>
    reapi(
      n % 2 ? 'PRINTEND' : 'PRINTSTART',
      '',
      `<Job>0</Job>\n<Group>${1 + (n % 3)}</Group>\n<PrintTrigger>0</PrintTrigger>\n<IsTriggerGroup>true</IsTriggerGroup>\n` +
        `<TS>${1_797_000_000_000 + n * 37}000123</TS>${n % 2 ? `\n<Duration unit="ms">${100 + (n % 91)}</Duration>` : ''}`,
    ),
};

function answerPxml(text) {
  const id = /requestID="(\d+)"/.exec(text)[1];
  const size = /name="(\d+)\.bin"/.exec(text)?.[1];
  if (size)
    return pxml(
      `<storage><file name="${size}.bin" size="${Number(size).toString(16)}"><base64Data>${Buffer.alloc(Number(size), id).toString('base64')}</base64Data></file></storage>`,
      id,
    );
  if (text.includes('type="server"')) return pxml('<info>\n<server pxmlVersion="2.2"/>\n</info>', id);
  if (text.includes('get type="engine"'))
    return pxml(`<status>\n<engine state="${id % 2 ? 'idle' : 'printing'}"/>\n</status>`, id);
  return pxml('<ack result="success"/>', id);
}

function answerReapi(text) {
  if (text.includes('<VersionSelect>'))
    return frame('<VersionSelection><Version>3.9</Version></VersionSelection>');
  const [, name, id] = /<Command name="(\w+)" id="(\d+)"/.exec(text);
  const event = /<EVENT>(JOBSET|JOBSTARTED)</.exec(text)?.[1];
  if (event) return reapi(name, id) + reapi(event, '', '<Job>0</Job><Filename>a.job</Filename>');
  return reapi(name, id, name === 'GETIOCONFIGURATION' ? `<Filename>io_${id}.dio</Filename>` : '');
}

const sockets = new Set();

/** A hand-wired flow gets no greeting, which spares it the handshake. */
function accept(socket, { protocol, greets }) {
  const [end, answer] = protocol === 'pxml' ? ['</pxml>', answerPxml] : ['</REA-JET>', answerReapi];
  let unread = '';
  let isWelcomeDue = protocol === 'reapi' && greets;
  sockets.add(socket.setNoDelay(true).setEncoding('utf8'));
  socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  if (isWelcomeDue) socket.write('\x02REA-PI\x03\n');
  socket.on('data', (chunk) => {
    if (isWelcomeDue) {
      isWelcomeDue = false;
      socket.write(frame('<Welcome><Version>3.9</Version></Welcome>'));
      return;
    }
    const requests = (unread + chunk).split(end);
    unread = requests.pop();
    for (const request of requests) socket.write(answer(request));
  });
}

let sent = 0;
const ORDERS = {
  async listen({ count = 1, ...device }) {
    const servers = Array.from({ length: count }, () =>
      net.createServer((socket) => accept(socket, device)).listen(0, '127.0.0.1'),
    );
    await Promise.all(servers.map((server) => once(server, 'listening')));
    return servers.map((server) => server.address().port);
  },

  async connected({ count }) {
    while (sockets.size < count) await new Promise((resolve) => setTimeout(resolve, 10));
  },

  /** As fast as the one client reads. */
  async flood({ protocol, count }) {
    const [socket] = sockets;
    for (let left = count; left > 0; left -= 500) {
      const events = Array.from({ length: Math.min(500, left) }, () => EVENTS[protocol](sent++));
      if (!socket.write(events.join(''))) await once(socket, 'drain');
    }
  },

  /** Each event on its own, evenly spread over the clients and the time. */
  async pace({ protocol, count, perSecond }) {
    const [clients, start] = [[...sockets], performance.now()];
    for (let n = 0; n < count; n++) {
      while (n > ((performance.now() - start) * perSecond) / 1000)
        await new Promise((resolve) => setTimeout(resolve, 1));
      clients[n % clients.length].write(EVENTS[protocol](sent++));
    }
  },
};

require('../../test/support/orders').obey(ORDERS);
