/** Whether a job can be prepared on the main thread, within a few milliseconds. */
import { isAtMost } from '../actions/weigh';
import { MAX_FRAME_BYTES } from '../link/limits';
import { hasTemplate, type LabelSource, tooLarge } from './job';
import { templateOf } from './template';

const MAX_QUICK_BYTES = 16 * 1024;
const MAX_QUICK_TEMPLATE = 8 * 1024;
const MAX_QUICK_PLACES = 100;
const MAX_QUICK_VALUES = 256 * 1024;
const BYTE_ORDER_MARK_BYTES = 3;

/** Throws `INVALID_INPUT` for a fault in a small template. */
export function isQuick({ data, template }: LabelSource): boolean {
  if (!hasTemplate(template)) return isAtMost(MAX_QUICK_BYTES, data);
  if (template.length > MAX_QUICK_TEMPLATE) return false;
  const { isSlow, placeCount } = templateOf(template);
  // Any place may take the largest value, and escaping is slower than checking.
  return (
    !isSlow &&
    placeCount <= MAX_QUICK_PLACES &&
    isAtMost(MAX_QUICK_VALUES / Math.max(1, 2 * placeCount), data)
  );
}

/** Throws for what is too large whatever it holds, before it is copied anywhere. */
export function refuseOversize({ data, template }: LabelSource): void {
  for (const part of [data, template]) {
    if (
      (typeof part === 'string' || Buffer.isBuffer(part)) &&
      part.length > MAX_FRAME_BYTES + BYTE_ORDER_MARK_BYTES
    )
      throw tooLarge();
  }
}
