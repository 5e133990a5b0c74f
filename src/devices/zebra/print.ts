import * as v from 'valibot';
import { defineAction } from '../../actions/action';
import { flag } from '../../actions/fields';
import { previewAction } from '../../labels/preview';
import type { Patience } from '../../printing/holding';
import { patienceForPort, sendThrough, type Sent } from '../../printing/sending';
import { type JobSteps, PRINT_INPUT, printFields, submitJob } from '../../printing/submit';
import type { ZebraClient } from './client';
import { Feed } from './feed';
import { inWords, type ZebraReport } from './job-verdict';
import { JobWatch } from './job-watch';
import { readLabelData, type ZebraLabel } from './label-data';
import { type Survey, whenReady } from './readiness';
import { planReprints } from './reprints';
import { IF_REFUSED } from './talk';

export const zebraSettings = { uniqueCodes: v.optional(flag, false) };

interface Job extends Patience {
  readonly uniqueCodes: boolean;
  /** Several of a queue's labels. */
  readonly isBatch?: boolean;
  readonly onSent?: () => void;
  /** What was found of the printer a moment ago, and who is told what this job leaves. */
  readonly known?: Survey;
  readonly onClosing?: (survey: Survey | undefined) => void;
}

export async function printJob(
  client: ZebraClient,
  data: Buffer,
  label: ZebraLabel,
  job: Job,
  signal: AbortSignal,
): Promise<ZebraReport> {
  const { printer, aftermath } = client;
  let oncePrinted = aftermath.reprints;
  const start = (baseline: Survey): { watch: JobWatch; ended: Promise<ZebraReport> } => {
    const { prefix, mayBeOff, meanwhile, after } = planReprints(
      data,
      label,
      job.uniqueCodes,
      aftermath.reprints,
    );
    const feed = new Feed(printer.port, data, label.cuts);
    const isStillOff = baseline.followsJob && job.uniqueCodes && aftermath.reprints === 'offByUs';
    feed.sendNext(isStillOff ? '' : prefix);
    [aftermath.reprints, oncePrinted] = [meanwhile, after];
    aftermath.noteMovement();
    job.onSent?.();
    const watch = new JobWatch(
      client,
      feed,
      baseline,
      {
        label,
        mayNotReprint: mayBeOff,
        rise: baseline.counts && { labels: 0 },
        interruptions: new Set(),
        wasStopped: false,
        wasCancelled: false,
        wasRead: false,
      },
      job,
    );
    client.job = watch;
    return { watch, ended: printer.port.hold(() => watch.follow()) };
  };
  const { watch, ended } = await whenReady(client, label, job, signal, start);
  const report = await ended.finally(() => (client.job = undefined));
  aftermath.reprints = oncePrinted;
  job.onClosing?.(watch.closing);
  if (report.interruptions.length > 0)
    client.warn(
      `a job went on after ${inWords(report.interruptions)}. Look at the label that was under way: it may be there twice, or spoilt.`,
    );
  return report;
}

async function sendJob(
  client: ZebraClient,
  data: Buffer,
  label: ZebraLabel,
  job: Job,
  signal: AbortSignal,
): Promise<Sent> {
  const address = await client.locate();
  const target = {
    name: 'print',
    address,
    wire: client.wire,
    hangUpIsReceipt: true,
    advice: IF_REFUSED[address.tls ? 'tls' : 'tcp'],
  } as const;
  const port = await client.ports.open(target, patienceForPort(job, client.timeout), signal);
  const { aftermath } = client;
  aftermath.adopt(address);
  const { prefix, meanwhile } = planReprints(data, label, job.uniqueCodes, aftermath.reprints);
  aftermath.reprints = meanwhile;
  await sendThrough(port, prefix === '' ? data : Buffer.concat([Buffer.from(prefix), data]), job).finally(
    () => aftermath.noteMovement(),
  );
  return { sent: true, bytes: data.length };
}

/** The actions of `zebra-print`. */
export const zebraPrint = {
  print: defineAction(
    {
      ...PRINT_INPUT,
      summary: "Print ZPL data, and wait until the printer's counter shows its labels",
      fields: { ...printFields, ...zebraSettings },
      returns: '{labels, expectedLabels, failedLabels, evidence, interruptions: []}',
    },
    (client: ZebraClient, input, options, share) => {
      const { sendOnly, uniqueCodes } = input;
      const steps: JobSteps<ZebraLabel, ZebraReport | Sent> = {
        lane: client.lane,
        preparer: client.preparer,
        read: readLabelData,
        carryOut: (data, label, job, signal) =>
          (sendOnly ? sendJob : printJob)(client, data, label, { ...job, uniqueCodes }, signal),
      };
      return submitJob(steps, input, options, share);
    },
  ),
  preview: previewAction,
};
