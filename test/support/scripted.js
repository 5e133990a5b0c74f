// Devices made of literal bytes in the manuals' shapes. They share no code with the clients or the simulators.
const net = require('node:net');
const { PxmlClient, ReapiClient } = require('../..');
const { owned } = require('./hooks');
const { Inbox } = require('./waiting');

async function serve(onConnection, port = 0) {
  const sockets = new Inbox();
  const server = net.createServer((socket) => {
    socket.setNoDelay(true).on('error', () => socket.destroy());
    sockets.push(socket);
    onConnection(socket);
  });
  await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
  return owned({
    port: server.address().port,
    sockets,
    close() {
      for (const socket of sockets.items) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

async function freePort() {
  const server = await serve(() => {});
  await server.close();
  return server.port;
}

const pxml = (body, id) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<pxml${id === undefined ? '' : ` requestID="${id}"`}>\n  ${body}\n</pxml>\n`;
const ACK = '<ack result="success" />';

/**
 * `script` sees each request but the version probe. It returns the reply's body, or a list of them, or
 * answers through `request.reply` and `request.socket` and returns null. Otherwise the reply is an ack.
 */
async function scriptedPrinter(script = () => undefined, { port, leftover = '', probe = () => true } = {}) {
  const requests = new Inbox();
  const server = await serve((socket) => {
    let unread = '';
    socket.write(leftover);
    socket.setEncoding('utf8').on('data', (chunk) => {
      const texts = (unread + chunk).split('</pxml>');
      unread = texts.pop();
      for (const text of texts) {
        const id = /requestID="(\d+)"/.exec(text)[1];
        const body = /<pxml[^>]*>([^]*)/.exec(text)[1];
        const request = { text, id, body, socket, reply: (answer) => socket.write(pxml(answer, id)) };
        if (body.includes('type="server"')) {
          if (probe(request)) request.reply('<info><server pxmlVersion="2.2" /></info>');
          continue;
        }
        requests.push(request);
        const answer = script(request);
        if (answer !== null) [answer ?? ACK].flat().forEach(request.reply);
      }
    });
  }, port);
  return Object.assign(server, {
    requests,
    send: (body) => server.sockets.items.at(-1).write(pxml(body)),
    client: (options) => owned(new PxmlClient({ host: '127.0.0.1', port: server.port, ...options })),
  });
}

/** Leaves every request to the test, once it has refused the events that a device's log selects. */
async function silentPrinter() {
  const requests = new Inbox();
  const printer = await scriptedPrinter((request) => {
    if (request.body.includes('<select')) return '<ack result="fail" />';
    requests.push(request);
    return null;
  });
  return Object.assign(printer, { requests });
}

const frame = (xml) => `Content-Length: ${Buffer.byteLength(xml)}\n\n${xml}`;
const document = (content) =>
  frame(`<?xml version="1.0" encoding="UTF-8"?>\n<REA-JET>\n  <REA-PI>\n${content}\n  </REA-PI>\n</REA-JET>`);
const status = (domain = 102, code = 0, message = 'successful executed') =>
  `<Status>\n<Domain>${domain}</Domain>\n<Code>${code}</Code>\n<Message>${message}</Message>\n</Status>`;
const reapi = (name, id, data = '', verdict = status()) =>
  document(`<Command name="${name}" id="${id}">\n<Data>\n${data}\n</Data>\n</Command>\n${verdict}`);
const versionList = (versions) => versions.map((version) => `<Version>${version}</Version>`).join('\n');
const entry = (group, object, content, values, type = 'Variable') =>
  `<Entry><Reference><Job>0</Job><Group>${group}</Group><Object>${object}</Object><Content>${content}</Content>` +
  `<ContentType>${type}</ContentType></Reference>${values.map((value) => `<Value>${value}</Value>`).join('')}</Entry>`;

/** The label, with the values that the first matching entry of `written` gives its contents. */
const withValues = (label, written = '') =>
  label.replace(/(<Group>.*?<\/Content>)(.*?<\/Reference>)(.*?)(?=<\/Entry>)/g, (_, names, rest, values) => {
    const [, given] = written.split(`${names}</Reference>`);
    return names + rest + (given?.split('</Entry>')[0] ?? values);
  });

/** The replies that a coder with a stopped job gives when the script has nothing to say. */
function answerByDefault({ name, data, reply, event }, coder) {
  const subscribed = name === 'SUBSCRIBE' && /<EVENT>(\w+)/.exec(data)[1];
  if (name === 'GETDEVICEINFO') {
    reply(`<Capability><PrintHead><MaxNum>2</MaxNum><Kind>HP-TIJ</Kind></PrintHead></Capability>`);
  } else {
    reply(name === 'GETLABELCONTENT' ? withValues(coder.label, coder.written) : '');
  }
  if (/^(SETJOB|CLEARJOB)/.test(name)) coder.written = '';
  if (name === 'SETJOBANDDATA' || name === 'SETLABELCONTENT') coder.written = data + (coder.written ?? '');
  if (/^(SETJOB|CLEARJOB)/.test(name)) coder.job = /<Filename>([^<]*)/.exec(data)?.[1] ?? '';
  if (/^(SETJOB|CLEARJOB)/.test(name) || subscribed === 'JOBSET') {
    event('JOBSET', `<Job>0</Job>\n<Filename>${coder.job}</Filename>`);
  }
  if (name === 'STARTJOB' || name === 'STOPJOB') coder.running = name === 'STARTJOB';
  const state = coder.running ? 'JOBSTARTED' : 'JOBSTOPPED';
  if (name === 'STARTJOB' || name === 'STOPJOB' || subscribed === state) event(state, '<Job>0</Job>');
}

/** `script` sees each command. It returns the reply's data, or null when it has answered or stays silent. */
async function scriptedCoder(
  script = () => undefined,
  { versions = ['1.8', '3.6', '3.9'], ...initial } = {},
) {
  const coder = { job: 'old.job', running: false, label: entry('1', 'batch', 'text_1', ['x']), ...initial };
  const commands = new Inbox();
  const writes = [];
  const onFrame = (socket, text) => {
    const selected = /<VersionSelect><Version>([^<]*)/.exec(text)?.[1];
    if (selected)
      return socket.write(document(`<VersionSelection>${versionList([selected])}</VersionSelection>`));
    const [, name, id] = /<Command name="([^"]*)" id="([^"]*)"/.exec(text);
    const command = {
      name,
      id,
      text,
      socket,
      data: /<Data>([^]*)<\/Data>/.exec(text)?.[1] ?? '',
      reply: (data, verdict) => void socket.write(reapi(name, id, data, verdict)),
      event: (event, data, verdict) => void socket.write(reapi(event, '', data, verdict)),
    };
    commands.push(command);
    const answer = script(command);
    if (answer === undefined) answerByDefault(command, coder);
    else if (answer !== null) command.reply(answer);
  };
  const server = await serve((socket) => {
    let unread;
    socket.write('\x02REA-PI;REA-PLC\x03\n');
    socket.on('data', (chunk) => {
      writes.push(chunk);
      if (!unread) {
        unread = Buffer.alloc(0);
        socket.write(document(`<Welcome>${versionList(versions)}</Welcome>`));
        return;
      }
      unread = Buffer.concat([unread, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\n\n/.exec(unread.toString('latin1', 0, 40)));) {
        const end = header[0].length + Number(header[1]);
        if (unread.length < end) break;
        onFrame(socket, unread.toString('utf8', header[0].length, end));
        unread = unread.subarray(end);
      }
    });
  });
  return Object.assign(server, {
    commands,
    writes,
    named: (name) => commands.items.filter((command) => command.name === name),
    send: (name, data, verdict, id = '') => server.sockets.items.at(-1).write(reapi(name, id, data, verdict)),
    client: (options) => owned(new ReapiClient({ host: '127.0.0.1', port: server.port, ...options })),
  });
}

module.exports = {
  serve,
  freePort,
  pxml,
  ACK,
  scriptedPrinter,
  silentPrinter,
  frame,
  status,
  reapi,
  entry,
  scriptedCoder,
};
