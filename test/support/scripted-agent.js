// An SNMP agent made of literal BER. It shares no code with net-snmp.
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const { SnmpClient } = require('../..');
const { owned } = require('./hooks');

function tlv(tag, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x82, body.length >> 8, body.length & 255]),
    body,
  ]);
}

function split(bytes) {
  const items = [];
  for (let at = 0; at < bytes.length;) {
    const extra = bytes[at + 1] & 128 ? bytes[at + 1] & 127 : 0;
    const [start, length] = [at + 2 + extra, extra ? bytes.readUIntBE(at + 2, extra) : bytes[at + 1]];
    items.push({ tag: bytes[at], body: bytes.subarray(start, (at = start + length)) });
  }
  return items;
}

const base128 = (arc, more = 0) => [...(arc > 127 ? base128(arc >>> 7, 128) : []), (arc & 127) | more];
const encodeOid = (oid) =>
  tlv(6, Buffer.from([43, 6, 1, 2, 1, ...oid.split('.').flatMap((arc) => base128(Number(arc)))]));

function decodeOid(body) {
  const arcs = [0];
  for (const byte of body.subarray(5)) {
    arcs.push(128 * arcs.pop() + (byte & 127));
    if (byte < 128) arcs.push(0);
  }
  return arcs.slice(0, -1).join('.');
}

function encodeValue(value) {
  if (value.tag) return tlv(value.tag, Buffer.from(value.bytes));
  return typeof value === 'number'
    ? tlv(2, Buffer.from(Int32Array.of(value).buffer).reverse())
    : tlv(4, Buffer.from(value));
}

const compare = (first, second) => first.localeCompare(second, 'en', { numeric: true });

/**
 * `objects` are keyed by their OID below mib-2. `next` may replace the step from one OID to the following,
 * and `ignores` sees each request's `{version, isBulk}`. `refuses` gives the error status for an answer with this OID.
 */
async function scriptedAgent(
  objects,
  { next = () => undefined, ignores = () => false, refuses = () => 0 } = {},
) {
  const socket = createSocket('udp4');
  const asked = [];
  const follow = (oid) =>
    next(oid) ??
    Object.entries(objects)
      .sort(([a], [b]) => compare(a, b))
      .find(([other]) => compare(other, oid) > 0);
  socket.on('message', (datagram, from) => {
    const [version, community, pdu] = split(split(datagram)[0].body);
    const [id, , repetitions, list] = split(pdu.body);
    const request = { version: version.body[0], isBulk: pdu.tag === 0xa5 };
    if (ignores(request)) return;
    let oid = decodeOid(split(split(list.body)[0].body)[0].body);
    asked.push(oid);
    const bindings = [];
    let found, refusal;
    do {
      found = follow(oid);
      oid = found?.[0] ?? oid;
      refusal ||= refuses(oid);
      bindings.push(tlv(48, encodeOid(oid), found ? encodeValue(found[1]) : tlv(130)));
    } while (found && request.isBulk && bindings.length < repetitions.body[0]);
    const status = tlv(2, Buffer.of(!found && request.version === 0 ? 2 : refusal || 0));
    const reply = tlv(0xa2, tlv(2, id.body), status, tlv(2, Buffer.of(0)), tlv(48, ...bindings));
    socket.send(tlv(48, tlv(2, version.body), tlv(4, community.body), reply), from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  owned({ close: () => once(socket.close(), 'close') });
  return {
    asked,
    client: owned(new SnmpClient({ host: '127.0.0.1', port: socket.address().port, timeout: 600 })),
  };
}

/** One row's objects. */
const row = (entry, index, cells) =>
  Object.fromEntries(Object.entries(cells).map(([column, value]) => [`${entry}.${column}.${index}`, value]));

module.exports = { scriptedAgent, row };
