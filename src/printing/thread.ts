import { type LabelSource, sourceIn } from '../labels/job';
import { serve } from '../link/threads/serve';
import type { LabelData, LabelSettings } from './preparer';

/** The thread's side of a `Preparer`. */
export function serveLabels(read: (source: LabelSource, settings: LabelSettings) => LabelData): void {
  const prepare = (source: unknown, settings: LabelSettings): LabelData => {
    const label = read(sourceIn(source), settings);
    // A small Buffer shares its memory with others, and could not be moved.
    return { ...label, bytes: new Uint8Array(label.bytes) };
  };
  serve(prepare, ({ bytes }) => [bytes.buffer]);
}
