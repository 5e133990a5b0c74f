/** What label printers share in serving a print queue. */
import type { Findings, PrintSource, Spool } from '../family/spooling';
import { languageOf } from '../labels/language';
import { drawSource } from '../labels/preview';
import { isQuick } from '../labels/quick';
import type { Lane } from '../link/lane';
import { IMPATIENT, type Patience } from './holding';
import { bufferOf, type LabelData } from './preparer';
import type { JobSteps } from './submit';

/** Larger labels go one at a time, so that a fault holds up little that has not even left. */
const MAX_BATCHED_BYTES = 32 * 1024;
const LANGUAGE_SHOWS_IN_BYTES = 256 * 1024;
/** How long a queue keeps the printer while others wait for it. */
const TURN_MS = 2000;
const WATCHED = { sendOnly: false };

export async function prepareLabel<Label extends LabelData>(
  steps: Pick<JobSteps<Label, unknown>, 'read' | 'preparer'>,
  source: PrintSource,
  signal: AbortSignal,
): Promise<Label> {
  return isQuick(source) ? steps.read(source, WATCHED) : steps.preparer.run(source, WATCHED, signal);
}

export function findingsOf(label: LabelData): Findings {
  const isZpl = languageOf(bufferOf(label).toString('latin1', 0, LANGUAGE_SHOWS_IN_BYTES)) === 'zpl';
  return {
    language: isZpl ? 'ZPL' : 'PGL',
    labels: label.expectedLabels,
    goesAlone: label.expectedLabels === null || label.bytes.length > MAX_BATCHED_BYTES,
  };
}

export function drawLabel(
  _client: unknown,
  source: PrintSource,
  dpi: number,
  signal: AbortSignal,
): Promise<object> {
  return drawSource(source, { dpi, labelNumber: 1 }, signal);
}

export function patienceOf(spool: Spool): Patience {
  return {
    whenBlocked: 'fail',
    timeout: spool.timeout,
    queuedAt: performance.now(),
    onObstacle: (obstacle) => spool.blocked(obstacle),
  };
}

/** Has the printer's lane, so that no other job comes between. `mayGoOn` turns false when it should make way. */
export function inLane(
  lane: Lane,
  { signal }: Spool,
  serve: (stop: AbortSignal, mayGoOn: () => boolean) => Promise<void>,
): Promise<void> {
  return lane.run({
    signal,
    kind: IMPATIENT,
    run: (stop) => {
      const startedAt = performance.now();
      return serve(
        stop,
        () => !stop.aborted && (lane.length === 0 || performance.now() - startedAt < TURN_MS),
      );
    },
  });
}
