/** A print queue's labels. Only an idle printer's counter is proof, so they go in batches that share one outcome. */
import { hasCode, outcomeUnknown } from '../../errors';
import type { PrintSource, Proof, Spool, Spooling } from '../../family/spooling';
import { drawLabel, findingsOf, inLane, patienceOf, prepareLabel } from '../../printing/spool';
import type { ZebraClient } from './client';
import { readLabelData, type ZebraLabel } from './label-data';
import { printJob } from './print';
import { type Survey, whenReady } from './readiness';

const ORDINARY = { mayWriteTags: false, expectedLabels: 1 };

const prepare = ({ preparer }: ZebraClient, source: PrintSource, signal: AbortSignal): Promise<ZebraLabel> =>
  prepareLabel({ read: readLabelData, preparer }, source, signal);

function join(labels: readonly ZebraLabel[]): ZebraLabel & { bytes: Buffer } {
  let length = 0;
  const reprintFlags = labels.flatMap((label) => {
    const start = length;
    length += label.bytes.length;
    return label.reprintFlags.map((at) => start + at);
  });
  const sum = (count: (label: ZebraLabel) => number): number =>
    labels.reduce((total, label) => total + count(label), 0);
  const isCounted = labels.every(({ expectedLabels }) => expectedLabels !== null);
  return {
    bytes: Buffer.concat(labels.map(({ bytes }) => bytes)),
    expectedLabels: isCounted ? sum(({ expectedLabels }) => expectedLabels ?? 0) : null,
    // Several go in one piece, so that all of them were sent or none.
    cuts: labels.length === 1 ? labels.flatMap(({ cuts }) => cuts) : [],
    reprintFlags,
    formats: sum(({ formats }) => formats),
    mayWriteTags: labels.some(({ mayWriteTags }) => mayWriteTags),
    hasUntaggedLabels: labels.some(({ hasUntaggedLabels }) => hasUntaggedLabels),
  };
}

async function printBatches(
  client: ZebraClient,
  spool: Spool,
  stop: AbortSignal,
  mayGoOn: () => boolean,
): Promise<void> {
  let known: Survey | undefined;
  do {
    const job = patienceOf(spool);
    known ??= await whenReady(client, ORDINARY, job, stop, (survey) => survey);
    const taken = await spool.take((source) => prepare(client, source, stop));
    if (taken.length === 0) return;
    const batch = join(taken.map(({ prepared }) => prepared));
    const terms = {
      ...job,
      known,
      isBatch: taken.length > 1,
      uniqueCodes: taken.some(({ isUnique }) => isUnique),
    };
    known = undefined;
    const onClosing = (survey: Survey | undefined): void => void (known = survey);
    const outcome = printJob(
      client,
      batch.bytes,
      batch,
      { ...terms, onClosing, onSent: () => spool.sent() },
      stop,
    ).then(
      (report): Proof => ({ evidence: report.evidence, report }),
      (error: unknown) => {
        if (taken.length === 1 || !hasCode(error, 'PRINT_FAILED')) throw error;
        throw outcomeUnknown('a label of its batch has failed, and nothing shows which', error.cause);
      },
    );
    await Promise.all(taken.map((label) => label.follow(outcome)));
  } while ((await spool.wantsMore()) && mayGoOn());
}

export const zebraSpooling: Spooling<ZebraClient> = {
  languages: ['ZPL'],
  async check(client, source, signal) {
    const label = await prepare(client, source, signal);
    const { labels, goesAlone } = findingsOf(label);
    return { language: 'ZPL', labels, goesAlone: goesAlone || label.mayWriteTags };
  },
  serve(client, spool) {
    // Such a label may show in neither status nor counter yet, and would be credited to the next.
    if (spool.mayHaveBeenCut) client.aftermath.noteMovement();
    return inLane(client.lane, spool, (stop, mayGoOn) =>
      client.printer.port.hold(() => printBatches(client, spool, stop, mayGoOn)),
    );
  },
  draw: drawLabel,
};
