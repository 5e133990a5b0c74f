const { spawn } = require('node:child_process');
const { createInterface } = require('node:readline');
const { bin } = require('../../package.json');
const { owned } = require('./hooks');
const { Inbox } = require('./waiting');

/** Runs `markline`. Both of its outputs go to `lines`. */
function markline(...args) {
  const child = spawn(process.execPath, [require.resolve(`../../${bin.markline}`), ...args]);
  const lines = new Inbox();
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', lines.push);
  const ended = new Promise((resolve) =>
    child.on('close', (code) => resolve({ code, text: lines.items.join('\n') })),
  );
  return owned({
    ended,
    line: async (pattern) => pattern.exec(await lines.find((line) => pattern.test(line))),
    type: (line) => child.stdin.write(`${line}\n`),
    close: () => child.kill() && ended,
  });
}

module.exports = { markline };
