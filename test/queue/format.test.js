const { sqliteQueue } = require('../support/queue');
const { queueFormatSuite } = require('../support/queue-format');

describe('a SQLite queue of format 1', () => queueFormatSuite(sqliteQueue));
