/** A device's latest traffic. It is recorded only while an editor keeps asking for it. */
import { toTraceLine } from '../../src/link/trace';
import type { WireRecord } from '../../src/link/wire';
import type { Device } from '../common/device';
import type { TraceView } from '../common/views';

const LEASE_MS = 3000;
const MAX_LINES = 200;
const MAX_LINE_BYTES = 8192;

interface Recording {
  readonly records: WireRecord[];
  /** All that were ever recorded. */
  count: number;
  readonly lease: NodeJS.Timeout;
}

const recordings = new WeakMap<Device, Recording>();

function shortened(record: WireRecord): WireRecord {
  const { bytes } = record;
  if (!bytes || bytes.length <= MAX_LINE_BYTES) return record;
  // A copy, so that the whole is not kept alive.
  return {
    ...record,
    bytes: Buffer.from(bytes.subarray(0, MAX_LINE_BYTES)),
    note: `the start of ${bytes.length} bytes`,
  };
}

function startRecording(device: Device): Recording {
  const stop = (): void => {
    untap?.();
    recordings.delete(device);
  };
  const recording: Recording = { records: [], count: 0, lease: setTimeout(stop, LEASE_MS).unref() };
  const untap = device.client?.wire.tap((record) => {
    recording.records[recording.count++ % MAX_LINES] = shortened(record);
  });
  recordings.set(device, recording);
  return recording;
}

/** Without `from`, it begins now. */
export function readTrace(device: Device, from: number | undefined): TraceView {
  const known = recordings.get(device);
  const { records, count, lease } = known ?? startRecording(device);
  lease.refresh();
  const wanted = Math.min(from ?? count, count);
  const first = Math.max(wanted, count - MAX_LINES);
  const lines = Array.from(
    { length: count - first },
    (_, at) => records[(first + at) % MAX_LINES] ?? [],
  ).flat();
  // After a redeploy or a lapsed lease, an unknown number is missing.
  const skipped = !known && from !== undefined ? 1 : first - wanted;
  return { lines: lines.map(toTraceLine), next: count, skipped };
}
