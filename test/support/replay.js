// Plays the device's side of a trace, so that what a user recorded becomes a regression test.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { owned } = require('./hooks');
const { serve } = require('./scripted');

const REQUEST_ID = /\b(id|requestID)="(\d{4,})"/g;
const idOf = (text) => [...text.matchAll(REQUEST_ID)][0]?.[2];
const withoutIds = (text) =>
  text.replace(REQUEST_ID, '$1').replace(/ password="[^"]*"|^Content-Length: \d+/g, '');

/** The main port's records, in one list per connection. Bytes stand as Latin-1 text. */
function readConnections(file) {
  const connections = [];
  for (const line of fs.readFileSync(file, 'utf8').trim().split('\n')) {
    const { port, event, text, base64 = '' } = JSON.parse(line);
    const bytes = text === undefined ? Buffer.from(base64, 'base64') : Buffer.from(text);
    if (port !== 'main') continue;
    if (event === 'open') connections.push([]);
    else connections.at(-1)?.push({ event, text: bytes.toString('latin1') });
  }
  return connections;
}

async function play(records, socket, hangUp) {
  const requests = socket.setEncoding('latin1').iterator({ destroyOnReturn: false });
  // An id may be split over two chunks, so ids are replaced in the whole stream.
  let answers = records.flatMap(({ event, text }) => (event === 'received' ? text : [])).join('');
  const recorded = answers;
  let played = 0;
  const rename = (from, to) => {
    for (const { index, 1: name, 2: id } of recorded.matchAll(REQUEST_ID)) {
      const at = index + name.length + 2;
      if (id === from) answers = answers.slice(0, at) + to + answers.slice(at + id.length);
    }
  };
  for (const [at, { event, text }] of records.entries()) {
    const id = idOf(text);
    if (event === 'received') {
      await new Promise((resolve) =>
        socket.write(answers.slice(played, (played += text.length)), 'latin1', resolve),
      );
    } else if (event === 'sent' && records[at - 1]?.event === 'heartbeat') {
      rename(id, '9'.repeat(id.length));
    } else if (event === 'sent') {
      let request = '';
      while (
        withoutIds(request).length < withoutIds(text).length &&
        withoutIds(text).startsWith(withoutIds(request))
      ) {
        const { value, done } = await requests.next();
        if (done) return;
        request += value;
      }
      assert.equal(withoutIds(request), withoutIds(text), 'the client sent something else than in the trace');
      rename(id, idOf(request));
    } else if (event === 'close' && hangUp) {
      socket.end();
    }
  }
}

/** Runs `steps` with a client of the recorded device. They must cause the recorded requests, in order. */
async function replay(file, Client, steps) {
  const connections = readConnections(file);
  const firstId = connections.flat().flatMap(({ event, text }) => (event === 'sent' && idOf(text)) || [])[0];
  let diverge;
  const diverged = new Promise((_, reject) => (diverge = reject));
  const { port } = await serve((socket) => {
    const records = connections.shift();
    if (records) play(records, socket, connections.length > 0).catch(diverge);
  });
  const client = owned(new Client({ host: '127.0.0.1', port, heartbeat: 0, timeout: 2000 }));
  // Ids of the recorded length keep every Content-Length and every split as it was.
  if (firstId) client.ids.last = Number(firstId) - 1;
  return Promise.race([steps(client), diverged]);
}

module.exports = { replay };
