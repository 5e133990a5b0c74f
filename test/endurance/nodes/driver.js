// Loaded into a real Node-RED. It keeps messages flowing into nodes, and sees each one end through the runtime's hooks.
const { setImmediate: nextTurn } = require('node:timers/promises');
const { getHeapCodeStatistics } = require('node:v8');
const { obey } = require('../../support/orders');

module.exports = (RED) => {
  RED.nodes.registerType('driver', function (saved) {
    RED.nodes.createNode(this, saved);
  });

  const open = new Map();
  const tally = { sent: 0, outcomes: {}, wrong: [] };
  let sending = Promise.resolve();
  let limit = 0;

  RED.hooks.add('onComplete', ({ msg, error }) => {
    if (!msg.ticket) return;
    const { expected, ended } = open.get(msg.ticket) ?? {};
    const outcome = error?.code ?? 'ok';
    const text = error
      ? error.message
      : JSON.stringify(Buffer.isBuffer(msg.payload) ? String(msg.payload) : msg.payload);
    const isAnswer = outcome === 'ok' || outcome === 'DEVICE_REFUSED';
    if (!open.delete(msg.ticket)) tally.wrong.push(`${msg.ticket} ended twice`);
    else if (isAnswer && !text.includes(expected) && tally.wrong.length < 20)
      tally.wrong.push(`${text} in place of ${expected}`);
    tally.outcomes[outcome] = (tally.outcomes[outcome] ?? 0) + 1;
    ended?.();
  });

  async function keepSending({ id, payload, expected }) {
    while (tally.sent < limit) {
      const node = RED.nodes.getNode(id);
      const ticket = node && ++tally.sent;
      const fill = (value) => JSON.parse(JSON.stringify(value).replaceAll('TICKET', ticket));
      if (node)
        await new Promise(
          (ended) =>
            open.set(ticket, { expected: fill(expected), ended }) &&
            node.receive({ ticket, payload: fill(payload) }),
        );
      await nextTurn();
    }
  }

  obey({
    start({ senders, count = Number.MAX_SAFE_INTEGER }) {
      limit = tally.sent + count;
      sending = Promise.all(senders.map(keepSending));
    },
    async succeeded({ count }) {
      const goal = (tally.outcomes.ok ?? 0) + count;
      while ((tally.outcomes.ok ?? 0) < goal) await nextTurn();
    },
    /** Answers only when every message has ended. */
    async finish({ now }) {
      if (now) limit = 0;
      await sending;
      return tally;
    },
    level() {
      global.gc();
      global.gc();
      const resources = process
        .getActiveResourcesInfo()
        .filter((kind) => /TCP|UDP|Timeout|Port|Worker/.test(kind));
      // The compiler's output grows by a megabyte or two as code gets hot, and is no leak.
      const code = getHeapCodeStatistics();
      const compiled = code.code_and_metadata_size + code.bytecode_and_metadata_size;
      return { heap: process.memoryUsage().heapUsed - compiled, resources: resources.sort() };
    },
  });
};
