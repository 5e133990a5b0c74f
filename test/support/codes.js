const path = require('node:path');
const { codeLedger, CodePool, CodeVerifier, ReapiFeeder } = require('../..');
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

/** `verdicts` judges reads that come at once. */
function openStation({ pool }, options) {
  const verifier = owned(new CodeVerifier(pool, options));
  const heard = Object.fromEntries(['alarm', 'failure', 'warning'].map((name) => [name, new Inbox()]));
  for (const [name, inbox] of Object.entries(heard)) verifier.on(name, inbox.push);
  const verify = (read, source) => verifier.verify(read, source);
  const verdicts = async (...reads) =>
    (await Promise.all(reads.map((read) => verify(read)))).map(({ verdict }) => verdict);
  return { verifier, verify, verdicts, ...heard };
}

/** Keeps the ledger's transactions waiting, until the returned function is called. */
function stall({ pool }) {
  const { transactAtOnce } = pool;
  let release;
  const released = new Promise((resolve) => (release = resolve));
  pool.transactAtOnce = (work) => released.then(() => transactAtOnce(work));
  return release;
}

module.exports = { openStation, stall, sqliteOptions, openPool, feed };
