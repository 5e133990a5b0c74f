const { setImmediate: nextTurn } = require('node:timers/promises');
const { closeOwned } = require('./hooks');

const resources = () => process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout/.test(kind)).length;

/** For each test of the suite that calls it. */
exports.leavesNothingBehind = () => {
  let before;
  beforeEach(async () => {
    await nextTurn();
    before = resources();
  });

  // A socket or timer that stays makes this time out.
  afterEach('sockets and timers return to their level', async () => {
    await closeOwned();
    do await nextTurn();
    while (resources() > before);
  });
};
