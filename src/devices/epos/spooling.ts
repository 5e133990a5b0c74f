/** A print queue's receipts, one at a time: the printer answers each when it is out. */
import * as v from 'valibot';
import { check, isPlainObject } from '../../actions/check';
import { hasCode, notSent } from '../../errors';
import type { PrintSource, Proof, Spool, Spooling } from '../../family/spooling';
import { CannotPrint } from '../../printing/holding';
import type { EposClient } from './client';
import { DOCUMENT_FIELDS } from './document/print-document';
import { eposPrint } from './print';
import { isUnknown, NO_STATUS, summarise } from './status';
import { LOCAL_PRINTER } from './tables/constants';

/** The refusals that are the document's fault. After any other, the same receipt can go later or elsewhere. */
const ABOUT_DOCUMENT = /^(SchemaError|RequestEntityTooLarge|COMMAND_ILLEGAL|PARAM(ETER)?_ERROR)$/;
const [MIN_JOB_TIMEOUT_MS, MAX_JOB_TIMEOUT_MS] = [1000, 300_000];

async function print(client: EposClient, { data, template }: PrintSource, spool: Spool): Promise<Proof> {
  const jobTimeout = Math.min(Math.max(spool.timeout, MIN_JOB_TIMEOUT_MS), MAX_JOB_TIMEOUT_MS);
  try {
    const report = await eposPrint.print.invoke(client, { content: data, template, jobTimeout }, {});
    return { evidence: 'report', report };
  } catch (error) {
    if (!hasCode(error, 'DEVICE_REFUSED')) throw error;
    throw isPlainObject(error.cause) && ABOUT_DOCUMENT.test(String(error.cause.code))
      ? error
      : notSent(error.message);
  }
}

async function serve(client: EposClient, spool: Spool): Promise<void> {
  const { signal } = spool;
  do {
    await client.attemptNow(MIN_JOB_TIMEOUT_MS);
    if (client.state === 'disconnected') throw new CannotPrint(client.reason ?? 'no connection');
    const condition = await client.enqueue((session) => session.condition(LOCAL_PRINTER), { signal });
    const { ready, code, description, status } = condition;
    if (ready || !isUnknown(condition)) spool.saw(summarise(condition));
    // Some models tell no status. A receipt's own result still says what became of it.
    if (!ready && (code !== NO_STATUS || status?.noResponse)) throw new CannotPrint(description);
    const [taken] = await spool.take((source) => Promise.resolve(source), 1);
    if (!taken) return;
    spool.sent();
    await taken.follow(print(client, taken.prepared, spool));
  } while (await spool.wantsMore());
}

export const eposSpooling: Omit<Spooling<EposClient>, 'draw'> = {
  languages: ['ePOS'],
  silentForMs: 10_000,
  async check(client, { data, template }, signal) {
    const { lang, autoCut, force } = check(v.object(DOCUMENT_FIELDS), {});
    const settings = { kind: 'print', lang, autoCut, force, paperWidth: client.paperWidth } as const;
    const { isEmpty } = await client.compose({ content: data, template }, settings, signal);
    return { language: 'ePOS', labels: isEmpty ? 0 : 1, goesAlone: true };
  },
  serve,
};
