const { sqliteOptions } = require('../support/codes');
const { sqliteQueue } = require('../support/queue');
const { queueSuite } = require('../support/queue-suite');

describe('a print queue in SQLite', () => queueSuite(sqliteQueue, sqliteOptions));
