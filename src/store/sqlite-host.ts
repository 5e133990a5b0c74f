/**
 * The process that has all SQLite files open, each on a thread. It is apart from Node-RED, because a process loses
 * its POSIX locks on a file when any of its code closes that file, as a "read file" node does.
 */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { CONNECTION_ENDED, type FromHost, type SqliteReply, type ToHost } from './sqlite-messages';

/** A small young generation keeps a large import's memory down. */
const WORKER_LIMITS = { maxYoungGenerationSizeMb: 4 };
const LAST_WORDS_MS = 2000;

const workers = new Map<number, Worker>();

function tell(...message: FromHost): void {
  // Without a callback, a parent that has just died would raise an error here.
  if (process.connected) process.send?.(message, () => undefined);
}

function open(connection: number, file: string): void {
  const worker = new Worker(join(__dirname, 'sqlite-worker.js'), {
    workerData: file,
    resourceLimits: WORKER_LIMITS,
  });
  workers.set(connection, worker);
  worker.on('message', (reply: SqliteReply) => tell(connection, reply));
  worker.on('error', ({ message }) => tell(connection, { error: message, code: CONNECTION_ENDED }));
  worker.on('exit', () => {
    workers.delete(connection);
    tell(connection, null);
  });
}

process.on('message', ([connection, message]: ToHost) => {
  if (typeof message === 'string') open(connection, message);
  else workers.get(connection)?.postMessage(message);
});

process.on('disconnect', () => {
  for (const worker of workers.values()) worker.postMessage(null);
  // A long statement cannot be interrupted, and must not keep the file locked. SQLite survives the kill.
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), LAST_WORDS_MS).unref();
});

// These reach the whole process group, while the parent still has last changes to store.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
