CREATE TABLE markline_schema (version INTEGER NOT NULL);
INSERT INTO markline_schema VALUES (1);
CREATE TABLE markline_pools (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, last_seq BIGINT NOT NULL DEFAULT 0,
        importer TEXT, importer_time BIGINT NOT NULL DEFAULT 0);
INSERT INTO markline_pools VALUES (1, 'default', 3, NULL, 1797791763612);
CREATE TABLE markline_codes (pool BIGINT NOT NULL, seq BIGINT NOT NULL, code TEXT NOT NULL,
        state TEXT NOT NULL, feeder TEXT, PRIMARY KEY (pool, seq), UNIQUE (pool, code)) WITHOUT ROWID;
INSERT INTO markline_codes VALUES (1, 1, '007', 'printed', NULL);
INSERT INTO markline_codes VALUES (1, 2, '008', 'claimed', 'serialno on coder:22171');
INSERT INTO markline_codes VALUES (1, 3, '009', 'free', NULL);
CREATE INDEX markline_codes_by_state ON markline_codes (pool, state, seq);
CREATE TABLE markline_imports (pool BIGINT NOT NULL, last_seq BIGINT NOT NULL, time BIGINT NOT NULL,
        reason TEXT NOT NULL, PRIMARY KEY (pool, last_seq));
INSERT INTO markline_imports VALUES (1, 3, 1797791763613, 'imported');
CREATE TABLE markline_history (id INTEGER PRIMARY KEY, pool BIGINT NOT NULL, seq BIGINT NOT NULL, state TEXT NOT NULL,
        time BIGINT NOT NULL, device TEXT, job TEXT, reason TEXT);
INSERT INTO markline_history VALUES (1, 1, 1, 'claimed', 1797791763616, 'Coder', 'serial_buffer.job', NULL);
INSERT INTO markline_history VALUES (2, 1, 2, 'claimed', 1797791763616, 'Coder', 'serial_buffer.job', NULL);
INSERT INTO markline_history VALUES (3, 1, 1, 'printed', 1797791763618, 'Coder', 'serial_buffer.job', NULL);
CREATE INDEX markline_history_by_code ON markline_history (pool, seq);
CREATE TABLE markline_counts (pool BIGINT NOT NULL, shard INTEGER NOT NULL, free BIGINT NOT NULL,
        claimed BIGINT NOT NULL, printed BIGINT NOT NULL, voided BIGINT NOT NULL, unknown BIGINT NOT NULL,
        PRIMARY KEY (pool, shard));
INSERT INTO markline_counts VALUES (1, 54, 1, 1, 1, 0, 0);
CREATE TABLE markline_feeders (pool BIGINT NOT NULL, target TEXT NOT NULL, owner TEXT NOT NULL,
        token TEXT NOT NULL, time BIGINT NOT NULL, track TEXT, PRIMARY KEY (pool, target));
INSERT INTO markline_feeders VALUES (1, 'serialno on coder:22171', 'gateway', 'e3121d81-e118-464f-9a04-db7df414c49e', 0, '{"serialNumber":"1","job":"serial_buffer.job","kind":"buffer","pending":["008"],"confirmed":1,"printed":1,"expired":0,"heads":[0,0],"lost":[]}');
