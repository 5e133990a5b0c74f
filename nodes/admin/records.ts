/** The routes behind the sidebar's logs, jobs and codes. */
import { codeLedger } from '../../src/codes/ledger';
import { invalidInput } from '../../src/errors';
import { printJob } from '../../src/queue';
import { type DeployedPool, pools } from '../codes/pools';
import { withoutBlanks } from '../common/node-module';
import { devices } from '../common/registry';
import type { CodeView, ImportView, JobRow, LogRow } from '../common/views';
import { openQueue, queues } from '../queue/queues';
import { sendExport } from '../sidebar/download';
import { importUpload } from '../sidebar/upload';
import type { Request } from './request';

const LOG_ENTRIES = 100;
const JOBS_OF_A_KIND = 10;

function deployedPool(id: unknown): DeployedPool {
  const pool = pools.get(String(id));
  if (!pool) throw invalidInput('the pool is not deployed.');
  return pool;
}

export function log({ names }: Request): Promise<LogRow[]> {
  const found = devices.configured(names.id)?.log;
  if (!found) throw invalidInput('the device is not deployed.');
  return found.read({ limit: LOG_ENTRIES });
}

/** Those that need attention, those that print, and the latest. */
export async function jobs({ names }: Request): Promise<JobRow[]> {
  const deployed = queues.get(String(names.id));
  if (!deployed) throw invalidInput('the queue is not deployed.');
  const lists = await Promise.all(
    (['attention', 'printing', undefined] as const).map((state) =>
      openQueue(deployed).run(printJob.list, { state, limit: JOBS_OF_A_KIND }),
    ),
  );
  return [...new Map(lists.flatMap((list) => list.jobs).map((job) => [job.id, job])).values()];
}

export function lookup({ names: { id, code } }: Request): Promise<CodeView> {
  return codeLedger.lookup.invoke(deployedPool(id).open(), { code }, {});
}

export function importFile({ names, request }: Request): Promise<ImportView> {
  return importUpload(deployedPool(names.id), request, withoutBlanks(names));
}

export function exportFile({ names, response }: Request): Promise<void> {
  return sendExport(deployedPool(names.id), withoutBlanks(names), response);
}
