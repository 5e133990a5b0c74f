const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { TraceFile } = require('../..');
const { loadFlow } = require('../support/flow');
const { owned, temporaryFolder } = require('../support/hooks');

const linesOf = (file) =>
  fs
    .readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const sent = (bytes) => ({ time: 0, port: 'main', event: 'sent', bytes: Buffer.from(bytes) });

describe('traces', () => {
  it("record both directions of a config node's traffic, without the password", async () => {
    const flow = await loadFlow(
      [
        { id: 'printer', type: 'pxml-printer', name: '../Dock 1', simulate: true, trace: true },
        { id: 'node', type: 'pxml-storage', device: 'printer', action: 'delete' },
      ],
      { printer: { password: 'sesame' } },
    );
    assert.equal((await flow.send('node', { payload: 'pallet.pgl' })).error, undefined);
    const lines = linesOf(path.join(flow.userDir, 'markline/traces/_Dock_1-printer.jsonl'));
    assert.deepEqual(
      lines.map(({ event }) => event),
      // The greeting, four requests for the device's log, and the node's.
      ['open', ...Array(6).fill(['sent', 'received']).flat()],
    );
    assert.match(lines.at(-2).text, /password="\*\*\*".*pallet\.pgl/);
    assert.doesNotMatch(JSON.stringify(lines), /sesame/);
  });

  it('keep bytes that are no text, and two files at most', () => {
    const file = path.join(temporaryFolder(), 'trace.jsonl');
    const trace = owned(new TraceFile(file, assert.fail, 100));
    for (const bytes of ['a', 'b', 'c', 'd', [0xff]]) trace.write(sent(bytes));
    assert.deepEqual(
      linesOf(`${file}.1`).map(({ text }) => text),
      ['c', 'd'],
    );
    assert.deepEqual(
      linesOf(file).map(({ base64 }) => base64),
      ['/w=='],
    );
  });

  it('stop with one warning when the file fails', () => {
    const file = path.join(temporaryFolder(), 'trace.jsonl');
    const warnings = [];
    const trace = new TraceFile(file, (text) => warnings.push(text), 1);
    fs.mkdirSync(`${file}.1`);
    trace.write(sent('a'));
    trace.write(sent('b'));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /has stopped/);
  });
});
