// Opens a ledger, and is killed with its SQLite process behind the statement that is named in its JSON options.
const childProcess = require('node:child_process');
const { codeLedger, CodePool } = require('../..');

const { options, statement } = JSON.parse(process.argv[2]);
const die = () => process.kill(process.pid, 'SIGKILL');

let sqliteProcess;
const { fork } = childProcess;
childProcess.fork = (...args) => (sqliteProcess = fork(...args));

const pool = new CodePool(options);
const connect = pool.ledger.connect.bind(pool.ledger);
pool.ledger.connect = async () => {
  const database = await connect();
  const transaction = database.transaction.bind(database);
  const dying =
    (query) =>
    async (sql, ...values) => {
      const rows = await query(sql, ...values);
      if (!sql.startsWith(statement)) return rows;
      return new Promise(() => (sqliteProcess ? sqliteProcess.on('exit', die).kill('SIGKILL') : die()));
    };
  database.transaction = (work, ...rest) => transaction((query) => work(dying(query)), ...rest);
  return database;
};
pool.run(codeLedger.counts).then(() => pool.close());
