import type { Dialect, Query } from '../../store/database';
import type { Format } from '../../store/format';

async function toFormat1(query: Query, { serial, clustered }: Dialect): Promise<void> {
  const statements = [
    'CREATE TABLE markline_queue_schema (version INTEGER NOT NULL)',
    'INSERT INTO markline_queue_schema VALUES (0)',
    // `revision` counts the transactions. `waiting` is in labels and `attention` in jobs.
    `CREATE TABLE markline_queues (id ${serial}, name TEXT NOT NULL UNIQUE, uid TEXT NOT NULL,
        revision BIGINT NOT NULL DEFAULT 0, last_job BIGINT NOT NULL DEFAULT 0, waiting BIGINT NOT NULL DEFAULT 0,
        attention BIGINT NOT NULL DEFAULT 0, pause TEXT)`,
    `CREATE TABLE markline_jobs (queue BIGINT NOT NULL, id BIGINT NOT NULL, job_key TEXT, fingerprint TEXT, batch TEXT,
        terms TEXT NOT NULL, added BIGINT NOT NULL, state TEXT NOT NULL, is_paused INTEGER NOT NULL,
        is_cancelled INTEGER NOT NULL, begun BIGINT NOT NULL, waiting BIGINT NOT NULL, sending BIGINT NOT NULL, printed BIGINT NOT NULL,
        failed BIGINT NOT NULL, unknown BIGINT NOT NULL, cancelled BIGINT NOT NULL, undecided BIGINT NOT NULL,
        drained BIGINT NOT NULL, printer TEXT, started BIGINT, finished BIGINT, untold INTEGER NOT NULL,
        PRIMARY KEY (queue, id)) ${clustered}`,
    'CREATE UNIQUE INDEX markline_jobs_by_key ON markline_jobs (queue, job_key) WHERE job_key IS NOT NULL',
    'CREATE INDEX markline_jobs_by_batch ON markline_jobs (queue, batch, id) WHERE batch IS NOT NULL',
    'CREATE INDEX markline_jobs_by_state ON markline_jobs (queue, state, id)',
    'CREATE INDEX markline_jobs_due ON markline_jobs (queue, id) WHERE waiting > 0 AND is_paused = 0',
    'CREATE INDEX markline_jobs_untold ON markline_jobs (queue, id) WHERE untold = 1',
    'CREATE INDEX markline_jobs_finished ON markline_jobs (queue, finished) WHERE finished IS NOT NULL',
    // Apart from the jobs, whose rows change with every label.
    `CREATE TABLE markline_job_data (queue BIGINT NOT NULL, id BIGINT NOT NULL, template TEXT, words TEXT NOT NULL,
        data TEXT NOT NULL, PRIMARY KEY (queue, id))`,
    `CREATE TABLE markline_templates (queue BIGINT NOT NULL, hash TEXT NOT NULL, jobs BIGINT NOT NULL,
        content TEXT NOT NULL, PRIMARY KEY (queue, hash))`,
    // A label gets its row when it is first about to be sent. `owed` is the state that the ledger has yet to be told.
    `CREATE TABLE markline_labels (queue BIGINT NOT NULL, job BIGINT NOT NULL, n BIGINT NOT NULL, state TEXT NOT NULL,
        code TEXT, pool TEXT, owed TEXT, printer TEXT, address TEXT, session TEXT, sent BIGINT, ended BIGINT,
        evidence TEXT, problem TEXT, resolution TEXT, reprint BIGINT, untold INTEGER NOT NULL, report TEXT,
        PRIMARY KEY (queue, job, n))`,
    'CREATE INDEX markline_labels_by_code ON markline_labels (queue, code) WHERE code IS NOT NULL',
    "CREATE INDEX markline_labels_unprinted ON markline_labels (queue, job, state, n) WHERE state <> 'printed'",
    "CREATE INDEX markline_labels_sending ON markline_labels (queue, session) WHERE state = 'sending'",
    'CREATE INDEX markline_labels_owed ON markline_labels (queue, pool) WHERE owed IS NOT NULL',
    'CREATE INDEX markline_labels_untold ON markline_labels (queue, job, n) WHERE untold = 1',
    // Those who print from the queue, each from its start to its end. `holds` lists the jobs that it is at.
    `CREATE TABLE markline_sessions (queue BIGINT NOT NULL, token TEXT NOT NULL, owner TEXT NOT NULL,
        time BIGINT NOT NULL, holds TEXT NOT NULL, PRIMARY KEY (queue, token))`,
  ];
  for (const statement of statements) await query(statement);
}

export const QUEUE_FORMAT: Format = {
  subject: 'queue',
  table: 'markline_queue_schema',
  migrations: [toFormat1],
};
