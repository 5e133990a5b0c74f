// A simulated coder with a running job, and a feeder in this process.
const { feed, openPool } = require('./codes');
const { faultyProxy } = require('./proxy');
const { simulatedCoder } = require('./simulated');
const { Inbox } = require('./waiting');

const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => String(from + at));

async function line({ job = 'serial_buffer.job', count = 1000, timeout, ...options } = {}) {
  const { simulator, connect } = await simulatedCoder();
  const proxy = await faultyProxy(simulator.port);
  const coder = connect({ port: proxy.port, timeout });
  const ledger = openPool();
  await ledger.generate({ count });
  simulator.engine.load(job);
  simulator.engine.start();
  const fed = feed(coder, ledger.pool, options);
  /** Cuts the link at the next write to the field, before or after the device has it. */
  const cutNextWrite = (arrives) =>
    new Promise((resolve) => {
      proxy.meddle = (chunk, link) => {
        if (!/(ADD|SET)LABELCONTENT/.test(chunk) || link.toDevice === arrives) return false;
        proxy.meddle = undefined;
        link.cut();
        resolve();
        return true;
      };
    });
  const printed = () => simulator.printed.map(({ objects }) => objects[`1/${options.object ?? 'serialno'}`]);
  if (options.autoStart !== false) await fed.shows('feeding');
  return { simulator, proxy, coder, connect, ledger, cutNextWrite, printed, ...fed };
}

async function variableLine(options) {
  const fed = await line({ job: 'single_print.job', ...options });
  const accepted = new Inbox();
  fed.coder.wire.tap(
    ({ event, bytes }) => event === 'received' && bytes.includes('SETLABELCONTENT') && accepted.push(bytes),
  );
  return { ...fed, nextSet: () => accepted.find(undefined, accepted.items.length + 1) };
}

module.exports = { line, numbers, variableLine };
