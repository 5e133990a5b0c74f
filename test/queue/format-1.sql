CREATE TABLE markline_queue_schema (version INTEGER NOT NULL);
INSERT INTO markline_queue_schema VALUES (1);
CREATE TABLE markline_queues (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, uid TEXT NOT NULL,
        revision BIGINT NOT NULL DEFAULT 0, last_job BIGINT NOT NULL DEFAULT 0, waiting BIGINT NOT NULL DEFAULT 0,
        attention BIGINT NOT NULL DEFAULT 0, pause TEXT);
INSERT INTO markline_queues VALUES (1, 'default', 'bfc9b4f2-70c1-4e03-b6f0-84edf6803530', 22, 4, 3, 0, '{"reason":"lunch"}');
CREATE TABLE markline_jobs (queue BIGINT NOT NULL, id BIGINT NOT NULL, job_key TEXT, fingerprint TEXT, batch TEXT,
        terms TEXT NOT NULL, added BIGINT NOT NULL, state TEXT NOT NULL, is_paused INTEGER NOT NULL,
        is_cancelled INTEGER NOT NULL, begun BIGINT NOT NULL, waiting BIGINT NOT NULL, sending BIGINT NOT NULL, printed BIGINT NOT NULL,
        failed BIGINT NOT NULL, unknown BIGINT NOT NULL, cancelled BIGINT NOT NULL, undecided BIGINT NOT NULL,
        drained BIGINT NOT NULL, printer TEXT, started BIGINT, finished BIGINT, untold INTEGER NOT NULL,
        PRIMARY KEY (queue, id)) WITHOUT ROWID;
INSERT INTO markline_jobs VALUES (1, 1, 'order-1', '7B4fp3o58eiXhbrqgzBC5ZkYGyyuhiGh7tZX2VQKjpk', 'lot-1', '{"language":"ZPL","size":1,"goesAlone":false,"isForReal":true,"pausesOnUnknown":false}', 1798136465298, 'done', 0, 0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 'Dock', 1798136465347, 1798136465379, 1);
INSERT INTO markline_jobs VALUES (1, 2, NULL, NULL, NULL, '{"language":"ZPL","size":1,"goesAlone":false,"isForReal":true,"pausesOnUnknown":false,"pool":"a5da2680-35a9-4550-b650-201f28fc0130"}', 1798136465912, 'done', 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 'Dock', 1798136465938, 1798136468041, 1);
INSERT INTO markline_jobs VALUES (1, 3, NULL, NULL, NULL, '{"language":"ZPL","size":1,"goesAlone":false,"isForReal":true,"pausesOnUnknown":false,"pool":"a5da2680-35a9-4550-b650-201f28fc0130","reprintOf":{"job":2,"reason":"again"}}', 1798136468041, 'cancelled', 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, NULL, NULL, 1798136468060, 1);
INSERT INTO markline_jobs VALUES (1, 4, NULL, NULL, NULL, '{"language":"ZPL","size":1,"goesAlone":false,"isForReal":true,"pausesOnUnknown":false}', 1798136468066, 'printing', 0, 0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 'Dock', 1798136468090, NULL, 1);
CREATE UNIQUE INDEX markline_jobs_by_key ON markline_jobs (queue, job_key) WHERE job_key IS NOT NULL;
CREATE INDEX markline_jobs_by_batch ON markline_jobs (queue, batch, id) WHERE batch IS NOT NULL;
CREATE INDEX markline_jobs_by_state ON markline_jobs (queue, state, id);
CREATE INDEX markline_jobs_due ON markline_jobs (queue, id) WHERE waiting > 0 AND is_paused = 0;
CREATE INDEX markline_jobs_untold ON markline_jobs (queue, id) WHERE untold = 1;
CREATE INDEX markline_jobs_finished ON markline_jobs (queue, finished) WHERE finished IS NOT NULL;
CREATE TABLE markline_job_data (queue BIGINT NOT NULL, id BIGINT NOT NULL, template TEXT, words TEXT NOT NULL,
        data TEXT NOT NULL, PRIMARY KEY (queue, id));
INSERT INTO markline_job_data VALUES (1, 1, 'BPC_BgkBhFlbE7lGkal3Ka5eaaGWyyj7r_N6ORQf5ek', 'müller
', '{"name":"Müller"}');
INSERT INTO markline_job_data VALUES (1, 2, 'XvLkTnnzmk7mgzNU7cWTeGBaGLowXcMwQz9tzIW5FrE', '^xa^fo10,10^a0n,30^fd{{code}}^fs^xz
', '');
INSERT INTO markline_job_data VALUES (1, 3, 'XvLkTnnzmk7mgzNU7cWTeGBaGLowXcMwQz9tzIW5FrE', '^xa^fo10,10^a0n,30^fd{{code}}^fs^xz
', '');
INSERT INTO markline_job_data VALUES (1, 4, NULL, '^xa^fo10,10^a0n,30^fdbytes^fs^xz
', 'bXlhBXkZPMTAsMTBeQTBOLDMwXkZEYnl0ZXNeRlNeWFo=');
CREATE TABLE markline_templates (queue BIGINT NOT NULL, hash TEXT NOT NULL, jobs BIGINT NOT NULL,
        content TEXT NOT NULL, PRIMARY KEY (queue, hash));
INSERT INTO markline_templates VALUES (1, 'BPC_BgkBhFlbE7lGkal3Ka5eaaGWyyj7r_N6ORQf5ek', 1, '"^XA^FO10,10^A0N,30^FD{{name}}^FS^XZ"');
INSERT INTO markline_templates VALUES (1, 'XvLkTnnzmk7mgzNU7cWTeGBaGLowXcMwQz9tzIW5FrE', 2, '"^XA^FO10,10^A0N,30^FD{{code}}^FS^XZ"');
CREATE TABLE markline_labels (queue BIGINT NOT NULL, job BIGINT NOT NULL, n BIGINT NOT NULL, state TEXT NOT NULL,
        code TEXT, pool TEXT, owed TEXT, printer TEXT, address TEXT, session TEXT, sent BIGINT, ended BIGINT,
        evidence TEXT, problem TEXT, resolution TEXT, reprint BIGINT, untold INTEGER NOT NULL, report TEXT,
        PRIMARY KEY (queue, job, n));
INSERT INTO markline_labels VALUES (1, 1, 1, 'printed', NULL, NULL, NULL, 'Dock', NULL, '13743c4cb749', 1798136465347, 1798136465362, 'report', NULL, NULL, NULL, 1, '{"jobId":"22883","labels":1,"expectedLabels":1,"failedLabels":0,"rfid":[],"odv":[],"errors":[]}');
INSERT INTO markline_labels VALUES (1, 1, 2, 'printed', NULL, NULL, NULL, 'Dock', NULL, '13743c4cb749', 1798136465371, 1798136465379, 'report', NULL, NULL, NULL, 1, '{"jobId":"22884","labels":1,"expectedLabels":1,"failedLabels":0,"rfid":[],"odv":[],"errors":[]}');
INSERT INTO markline_labels VALUES (1, 2, 1, 'failed', 'C1', 'a5da2680-35a9-4550-b650-201f28fc0130', NULL, 'Dock', NULL, '13743c4cb749', 1798136465938, 1798136466520, 'person', 'the label was sent, but the management connection was lost (the device closed the connection). It may have been carried out: check the device before sending it again.', '{"was":"unknown","time":1798136468022,"reason":"blank"}', 3, 1, '{"jobId":"22885","labels":0,"expectedLabels":1,"failedLabels":0,"rfid":[],"odv":[],"errors":[]}');
INSERT INTO markline_labels VALUES (1, 4, 1, 'sending', NULL, NULL, NULL, 'Dock', NULL, '13743c4cb749', 1798136468090, NULL, NULL, NULL, NULL, NULL, 0, NULL);
CREATE INDEX markline_labels_by_code ON markline_labels (queue, code) WHERE code IS NOT NULL;
CREATE INDEX markline_labels_unprinted ON markline_labels (queue, job, state, n) WHERE state <> 'printed';
CREATE INDEX markline_labels_sending ON markline_labels (queue, session) WHERE state = 'sending';
CREATE INDEX markline_labels_owed ON markline_labels (queue, pool) WHERE owed IS NOT NULL;
CREATE INDEX markline_labels_untold ON markline_labels (queue, job, n) WHERE untold = 1;
CREATE TABLE markline_sessions (queue BIGINT NOT NULL, token TEXT NOT NULL, owner TEXT NOT NULL,
        time BIGINT NOT NULL, holds TEXT NOT NULL, PRIMARY KEY (queue, token));
INSERT INTO markline_sessions VALUES (1, '13743c4cb749', 'gateway', 1798136469309, '[{"job":4}]');
