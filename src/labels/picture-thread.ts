import { serve } from '../link/threads/serve';
import { drawLabel } from './draw';
import { sourceIn } from './job';
import type { Label } from './model';
import { type LabelPreview, pictureOf, type PreviewSettings } from './picture';

/** A label that has been read already, or else how to draw the content. */
export type PictureOrder = PreviewSettings | Label;

serve((content: unknown, order: PictureOrder): LabelPreview =>
  'marks' in order ? { ...drawLabel(order), labels: 1 } : pictureOf(sourceIn(content), order),
);
