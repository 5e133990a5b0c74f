import { check } from '../actions/check';
import { messageOf } from '../errors';
import { portField, timeoutField } from '../link/options';
import { TraceFile } from '../link/trace';
import { probe as runProbe, type ProbeResult } from '../family/probe';
import { readArguments, showOptions, usageOf } from './arguments';

/** Shorter than a flow's, since a person is waiting. */
const TIMEOUT_MS = 5000;
const OPTIONS = { timeout: String(TIMEOUT_MS), trace: 'FILE' };
const NAME_WIDTH = 12;

export const PROBE_USAGE = `${usageOf('probe', ' HOST')}

A probe only reads, and also takes${showOptions(OPTIONS)}. It ends with 1 if a step fails.
A trace holds the bytes in both directions, without passwords.`;

/** A device's text must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[\x00-\x1f\x7f-\x9f]/g, ' ');
}

function show({ step, outcome, detail, remedy }: ProbeResult): void {
  const head = `${outcome.toUpperCase()}  ${step.padEnd(NAME_WIDTH)} `;
  console.log(head + printable(detail));
  if (remedy) console.log(' '.repeat(head.length) + printable(remedy));
}

function openTrace(path: string): TraceFile {
  try {
    return new TraceFile(path, (text) => console.error(`markline: ${text}`));
  } catch (error) {
    throw new Error(`cannot write the trace (${messageOf(error)}). Choose another file.`, { cause: error });
  }
}

export async function probe(args: string[]): Promise<void> {
  const { family, rest, values } = readArguments('probe', args, OPTIONS);
  const [host] = rest;
  if (host === undefined || rest.length > 1) {
    throw new Error(`give the device's one address, as in: markline probe ${family.name} 192.168.1.10`);
  }
  const common = {
    host,
    port: values.port === undefined ? undefined : check(portField, values.port, '--port'),
    timeout: check(timeoutField, values.timeout ?? TIMEOUT_MS, '--timeout'),
  };
  const client = family.probe.create(common, values);
  const trace = values.trace === undefined ? undefined : openTrace(values.trace);
  if (trace) client.wire.tap(trace.write);

  console.log(`Probing ${client.name}`);
  const { ok } = await runProbe(client, family.probe.steps, { onStep: show });
  await client.close();
  trace?.close();
  if (trace) console.log(`The trace is in ${trace.path}`);
  if (!ok) process.exitCode = 1;
}
