const path = require('node:path');
const { codeLedger, CodePool, ReapiFeeder } = require('../..');
const { owned, temporaryFolder } = require('./hooks');
const { Inbox } = require('./waiting');

const sqliteOptions = () => ({ file: path.join(temporaryFolder(), 'codes.sqlite') });

/** A pool with a method for each of the ledger's actions. */
function openPool(options = sqliteOptions()) {
  const pool = owned(new CodePool(options));
  const methods = Object.entries(codeLedger).map(([name, action]) => [
    name,
    (...args) => pool.run(action, ...args),
  ]);
  const ledger = { pool, options, ...Object.fromEntries(methods) };
  ledger.codes = async (state) => (await ledger.export({ format: 'json', state })).map(({ code }) => code);
  return ledger;
}

function feed(coder, pool, options) {
  const feeder = owned(
    new ReapiFeeder(coder, pool, { object: 'serialno', lookahead: 10, lowAt: 0, ...options }),
  );
  const heard = Object.fromEntries(
    ['settled', 'warning', 'failure', 'condition'].map((name) => [name, new Inbox()]),
  );
  for (const [name, inbox] of Object.entries(heard)) feeder.on(name, inbox.push);
  return {
    feeder,
    ...heard,
    shows: (text, nth) => heard.condition.find((condition) => condition.text === text, nth),
    first: async (count, state) =>
      (await heard.settled.first(count, (one) => one.state === state)).map(({ code }) => code),
  };
}

module.exports = { sqliteOptions, openPool, feed };
