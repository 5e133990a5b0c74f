const { sqliteOptions } = require('../support/codes');
const { formatSuite } = require('../support/format-suite');

describe('SQLite with a ledger of format 1', () => formatSuite(sqliteOptions));
