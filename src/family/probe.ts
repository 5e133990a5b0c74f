import { CHECK_BEFORE_RESENDING, messageOf } from '../errors';

/** What a probe learns about the device on the way. */
export interface ProbeFacts {
  model?: string;
  firmware?: string;
  state?: string;
}

/** A step's outcome. With a remedy it is a warning: the device answers, but something needs attention. */
export interface Finding extends ProbeFacts {
  detail: string;
  remedy?: string;
}

/** One question to a device. It only reads, and fails by throwing "cause. Remedy". */
export interface ProbeStep<Client> {
  readonly name: string;
  /** Its failure is only a warning, and the probe goes on. */
  readonly optional?: boolean;
  run(client: Client): Promise<Finding>;
}

export interface ProbeResult {
  step: string;
  /** After a `fail` the remaining steps are left out. */
  outcome: 'pass' | 'warn' | 'fail';
  detail: string;
  remedy?: string;
}

export interface ProbeReport extends ProbeFacts {
  /** No step failed. */
  ok: boolean;
  steps: ProbeResult[];
}

export interface ProbeOptions {
  /** Told each result as soon as it is known. */
  readonly onStep?: (result: ProbeResult) => void;
}

/** Every error says its cause first, and then what to do. */
function explain(error: unknown, deviceName: string): Finding {
  const text = messageOf(error)
    .replace(`${deviceName}: `, '')
    // A probe changes nothing, so these do not apply.
    .replace(CHECK_BEFORE_RESENDING, 'Try again with a longer timeout, and record a trace.')
    .replace(' It is safe to send it again.', '');
  const [, detail = text, remedy] = /^(.*?)\. ([A-Z].*?)\.?$/s.exec(text) ?? [];
  return remedy === undefined ? { detail } : { detail, remedy: `${remedy}.` };
}

/** Runs the steps in order on a client that may already be in use. It never rejects, and closes nothing. */
export async function probe<Client extends { readonly name: string }>(
  client: Client,
  steps: readonly ProbeStep<Client>[],
  { onStep }: ProbeOptions = {},
): Promise<ProbeReport> {
  const report: ProbeReport = { ok: true, steps: [] };
  for (const step of steps) {
    const { name, optional } = step;
    let result: ProbeResult;
    try {
      const { detail, remedy, ...facts } = await step.run(client);
      Object.assign(report, facts);
      result = remedy
        ? { step: name, outcome: 'warn', detail, remedy }
        : { step: name, outcome: 'pass', detail };
    } catch (error) {
      result = { step: name, outcome: optional ? 'warn' : 'fail', ...explain(error, client.name) };
    }
    report.steps.push(result);
    onStep?.(result);
    if (result.outcome === 'fail') return { ...report, ok: false };
  }
  return report;
}
