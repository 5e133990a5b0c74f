// The CPU time and memory of one frame or one queue, in a process that has done nothing larger before.
const { PxmlClient, pxmlStatus, pxmlStorage } = require('../..');
const { obey } = require('../../test/support/orders');

async function cpuTimeOf(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

function liveHeap() {
  global.gc();
  return process.memoryUsage().heapUsed;
}

obey({
  /** Its memory is the rise of the process's peak. */
  async frame({ port, size }) {
    const printer = new PxmlClient({ host: '127.0.0.1', port });
    const read = (bytes) => printer.run(pxmlStorage.read, { name: `${bytes}.bin` });
    await read(10_000);
    const before = process.memoryUsage.rss();
    const time = await cpuTimeOf(() => read(size));
    return { time, memory: 1024 * process.resourceUsage().maxRSS - before };
  },

  /** Its memory is the heap that it holds when it is full. */
  async queue({ port, size }) {
    const printer = new PxmlClient({ host: '127.0.0.1', port });
    const fill = (count) => Promise.all(Array.from({ length: count }, () => printer.run(pxmlStatus.engine)));
    for (let round = 0; round < 20; round++) await fill(500);
    const before = liveHeap();
    const filled = fill(size);
    const memory = liveHeap() - before;
    await filled;
    return { time: await cpuTimeOf(() => fill(size)), memory };
  },
});
