// A print queue and its pool in PostgreSQL, for two gateways.
const { Client } = require('pg');

/** The options of a campaign in this database. Both gateways use the Zebra printer. */
function twoGateways(url) {
  const cutDatabase = async () => {
    const admin = new Client(url).on('error', () => {});
    await admin.connect();
    await admin.query(
      'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
    );
    await admin.end();
  };
  return {
    store: { store: 'postgres', url },
    pool: { store: 'postgres', url },
    lines: [
      ['pxml 1', 'zebra 2'],
      ['zebra 2', 'pxml 3'],
    ],
    more: { cutDatabase },
  };
}

module.exports = { twoGateways };
