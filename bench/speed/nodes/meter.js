// A Node-RED node at the end of each measured flow. It counts what arrives, and times round trips.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { obey } = require('../../../test/support/orders');

const cpuMicros = () => Object.values(process.cpuUsage()).reduce((sum, part) => sum + part);

module.exports = (RED) => {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  const tally = { events: 0, connected: 0, disconnected: 0 };
  let meter, onMessage, start;

  RED.nodes.registerType('meter', function (saved) {
    RED.nodes.createNode(this, saved);
    meter = this;
    this.on('input', (msg) => {
      if (msg.topic === 'connection') tally[msg.payload.state]++;
      else tally.events++;
      onMessage?.(msg);
    });
  });

  const until = (isMet, patience = 120_000) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, patience).unref();
      onMessage = () => isMet() && resolve(clearTimeout(timer));
      onMessage();
    });

  obey({
    connected: ({ count }) => until(() => tally.connected >= count),
    begin() {
      tally.events = 0;
      delay.reset();
      delay.enable();
      start = cpuMicros();
    },
    async end({ count, patience }) {
      await until(() => tally.events >= count, patience);
      delay.disable();
      return { ...tally, cpu: cpuMicros() - start, delayP99: delay.percentile(99) / 1e6 };
    },
    async roundTrips({ count }) {
      const times = [];
      for (let n = 1; n <= count; n++) {
        const sentAt = performance.now();
        const { payload } = await new Promise((resolve) => {
          onMessage = resolve;
          meter.send({ n });
        });
        times.push(1000 * (performance.now() - sentAt));
        if (!/idle|printing|\.dio/.test(JSON.stringify(payload))) throw new Error('a wrong answer came');
      }
      return times;
    },
    usage() {
      const cpu = cpuMicros();
      global.gc();
      global.gc();
      const { heapUsed, external, rss } = process.memoryUsage();
      return { cpu, heap: heapUsed + external, rss };
    },
  });
};
