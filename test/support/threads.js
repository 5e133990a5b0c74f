const { owned } = require('./hooks');
const { Inbox } = require('./waiting');

/** The worker threads that start during the current test. One that has exited has the `threadId` -1. */
function watchThreads() {
  const threads = new Inbox();
  process.on('worker', threads.push);
  owned({ close: () => process.off('worker', threads.push) });
  return threads;
}

module.exports = { watchThreads };
