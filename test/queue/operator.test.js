const { sqliteOptions } = require('../support/codes');
const { operatorSuite } = require('../support/operator-suite');
const { sqliteQueue } = require('../support/queue');

describe("for an operator's page, in SQLite", () => operatorSuite(sqliteQueue, sqliteOptions));
