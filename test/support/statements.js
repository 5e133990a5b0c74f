const { openStation } = require('./codes');

/** Every statement with values that the pool runs for a line's usual work, on a ledger that has just turned from new to old. */
exports.statementsOfALine = async (ledger) => {
  const gs1 = (serial) => `010460123456789321${serial}`;
  const database = await ledger.pool.ledger.database();
  const transaction = database.transaction.bind(database);
  const statements = new Map();
  database.transaction = (work, options) =>
    transaction(
      (query) => work((sql, ...values) => (statements.set(sql, values), query(sql, ...values))),
      options,
    );
  const batch = 'A';
  for (let round = 0; round < 2; round++) {
    const codes = await ledger.claim({ count: 300, batch });
    await openStation(ledger).verdicts(...codes.slice(0, 2), 'none');
    await openStation(ledger).verdicts(codes[0]);
    await ledger.settle({ codes, state: 'printed' });
    await ledger.lookup({ code: `]d2${gs1(7)}` });
    await ledger.counts({ batch });
    await ledger.counts();
  }
  database.transaction = transaction;
  return [...statements].filter(([sql]) => /markline_(codes|history|gs1|imports|reads)/.test(sql));
};
