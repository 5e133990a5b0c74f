const assert = require('node:assert/strict');
const { PassThrough, Readable, Writable } = require('node:stream');
const { pools } = require('../../dist/nodes/codes/pools');
const { sendExport } = require('../../dist/nodes/sidebar/download');
const { importUpload, MAX_UPLOAD_BYTES } = require('../../dist/nodes/sidebar/upload');
const { loadFlow } = require('../support/flow');
const { fails, Inbox } = require('../support/waiting');

const POOLS = ['a', 'b', 'c'].map((id) => ({ id, name: `Pool ${id}`, type: 'code-pool', test: true }));
const headers = { 'content-type': 'application/octet-stream' };
const upload = (id, stream, complete = true) =>
  importUpload(pools.get(id), Object.assign(stream, { headers, complete }), {});
const file = (text) => Readable.from([Buffer.from(text)]);

/** A response whose reader takes each piece only when the test says so. */
function slowResponse() {
  const pieces = new Inbox();
  const response = new Writable({ highWaterMark: 1, write: (_text, _encoding, take) => pieces.push(take) });
  return Object.assign(response, { pieces, setTimeout: () => response, setHeader: () => response });
}

describe("the sidebar's files", () => {
  let flow;
  beforeEach(async () => (flow = await loadFlow(POOLS)));

  it('refuse an upload that outgrows the limit without having named its length', async () => {
    const piece = Buffer.alloc(MAX_UPLOAD_BYTES / 256);
    const pieces = Readable.from([...Array(256).fill(piece), Buffer.from('A')]);
    await fails(upload('a', pieces), 'INVALID_INPUT', /^the file is larger than 256 MiB\. Split it/);
  });

  it('refuse a part of a file', async () => {
    await fails(upload('a', file('A1\nA2\n'), false), 'NOT_SENT', /only a part/);
  });

  it('are uploaded two at a time, and one for a pool', async () => {
    const [first, second] = [new PassThrough(), new PassThrough()];
    const running = [upload('a', first)];
    await fails(upload('a', file('C1')), 'NOT_SENT', /another file/);
    running.push(upload('b', second));
    await fails(upload('c', file('C1')), 'NOT_SENT', /another file/);
    first.end('A1');
    second.end('B1');
    await Promise.all(running);
    assert.equal((await upload('c', file('C1'))).added, 1);
  });

  it('are exported two at a time', async () => {
    const responses = [slowResponse(), slowResponse()];
    await upload('a', file('A1'));
    const ended = Promise.allSettled(responses.map((response) => sendExport(pools.get('a'), {}, response)));
    await fails(sendExport(pools.get('a'), {}, slowResponse()), 'NOT_SENT', /other exports/);
    for (const response of responses) {
      await response.pieces.find();
      response.destroy();
    }
    await ended;
  });

  it('name an unknown batch before a byte is sent', async () => {
    const response = slowResponse();
    await fails(sendExport(pools.get('a'), { batch: 'L9' }, response), 'INVALID_INPUT', /L9/);
    assert.deepEqual([response.pieces.items, response.destroyed], [[], false]);
  });

  it('cut an export off if its pool is deployed away', async () => {
    await upload('a', file(Array.from({ length: 5000 }, (_, at) => `A${1000 + at}`).join('\n')));
    const response = slowResponse();
    const failed = assert.rejects(sendExport(pools.get('a'), {}, response));
    const take = await response.pieces.find();
    await flow.redeploy([], 'full');
    response.pieces.push = (next) => next();
    take();
    await failed;
    assert.deepEqual([response.destroyed, response.writableEnded], [true, false]);
  });
});
