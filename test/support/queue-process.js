// A gateway in a process of its own, for a campaign to kill. Its parent sends it requests.
const { setTimeout: sleep } = require('node:timers/promises');
const markline = require('../..');
const { Taker } = require('../../dist/src/queue/printing/taker');

const { store, pool: poolOptions, printers, settings, sendsEarly } = JSON.parse(process.argv[2]);
const tell = (message) => process.send(message, () => {});

/** The fault that a campaign must find: the labels leave before "about to send" is committed. */
if (sendsEarly) {
  Taker.prototype.store = function store(station, copies) {
    return new Promise((resolve, reject) => {
      const markLate = async (sheet) => {
        resolve(await this.markSending(sheet, station, copies));
        await sleep(300);
      };
      this.parts.store.write(markLate).catch(reject);
    });
  };
}

function start() {
  const pool = new markline.CodePool(poolOptions);
  const clients = printers.map(({ Client, ...options }) => new markline[Client](options));
  const listed = clients.map((client) => ({ client, address: client.name }));
  const queue = new markline.PrintQueue({ ...store, ...settings, pool, printers: listed });
  queue.subscribe({ events: ['label'] }, ({ payload }) => tell({ told: `${payload.id}/${payload.number}` }));
  // As in a full deploy, all close at once.
  const close = () =>
    Promise.all([
      queue.close(),
      pool.close(),
      ...clients.map((client) => queue.release(client).then(() => client.close())),
    ]);
  return { queue, close };
}

let running = start();

process.on('message', async ({ ticket, action, input }) => {
  if (action === 'deploy') {
    await running.close();
    running = start();
    return tell({ ticket, result: {} });
  }
  await running.queue.run(markline.printJob[action], input).then(
    (result) => tell({ ticket, result }),
    ({ code, message }) => tell({ ticket, error: { code, message } }),
  );
});
process.on('disconnect', () => process.exit());
