import { sourceIn } from '../../labels/job';
import { serve } from '../../link/threads/serve';
import { type LabelData, type LabelSettings, readLabelData } from './label-data';

function prepare(source: unknown, settings: LabelSettings): LabelData {
  const label = readLabelData(sourceIn(source), settings);
  // A small Buffer shares its memory with others, and could not be moved.
  return { ...label, bytes: new Uint8Array(label.bytes) };
}

serve(prepare, ({ bytes }) => [bytes.buffer]);
