// Markline's flows, and the fastest that core nodes allow: `tcp in` itself cuts the stream at the closing tag.
const END = { pxml: '</pxml>', reapi: '</REA-JET>' };
const CONFIG = { pxml: 'pxml-printer', reapi: 'reapi-device' };
const EVENTS = { pxml: ['jobStart', 'label', 'display', 'jobEnd'], reapi: ['PRINTSTART', 'PRINTEND'] };

const config = (protocol, port, more) => ({
  id: `device-${port}`,
  type: CONFIG[protocol],
  host: '127.0.0.1',
  port,
  ...more,
});
const code = (func) => ({ type: 'function', func: `${func}\nreturn msg;`, outputs: 1 });
const tcp = (protocol, port) => ({ host: '127.0.0.1', port, newline: END[protocol], trim: true });
const tcpIn = (protocol, port) => ({
  type: 'tcp in',
  ...tcp(protocol, port),
  server: 'client',
  datamode: 'stream',
  datatype: 'utf8',
});
const parse = (protocol) => [
  ...(protocol === 'reapi' ? [code("msg.payload = msg.payload.slice(msg.payload.indexOf('<'));")] : []),
  { type: 'xml', property: 'payload' },
];

const REQUEST = {
  pxml: 'msg.payload = `<?xml version="1.0" encoding="UTF-8"?>\\n<pxml requestID="${msg.n}"><status><get type="engine"/></status></pxml>\\n`;',
  reapi:
    'const xml = `<REA-JET><REA-PI version="3.9"><Command name="GETIOCONFIGURATION" id="${msg.n}"><Data/></Command></REA-PI></REA-JET>`;\n' +
    'msg.payload = `Content-Length: ${xml.length}\\n\\n${xml}`;',
};

const events = (protocol, settings) => ({
  markline: (port) => [
    config(protocol, port, settings),
    { type: `${protocol}-event-in`, device: `device-${port}`, events: EVENTS[protocol] },
  ],
  core: (port) => [tcpIn(protocol, port), ...parse(protocol)],
  ceiling: (port) => [tcpIn(protocol, port)],
});

const commands = (protocol) => ({
  markline: (port) => [
    config(protocol, port),
    {
      device: `device-${port}`,
      ...(protocol === 'pxml'
        ? { type: 'pxml-status', action: 'engine' }
        : { type: 'reapi-command', action: 'GETIOCONFIGURATION' }),
    },
  ],
  core: (port) => [
    code(REQUEST[protocol]),
    {
      type: 'tcp request',
      ...tcp(protocol, port),
      server: '127.0.0.1',
      out: 'sit',
      ret: 'string',
      splitc: ' ',
    },
    ...parse(protocol),
  ],
});

module.exports = { events, commands };
