/** What a frame means. */
import { MAX_CODES_IN_READ } from '../../text/scan';
import type { Frame } from './framer';
import { classify } from './replies';
import { NO_READ, readResults, type Result } from './results';
import type { Format } from './tables/format';

export type Message = { readonly warning?: string } & (
  | { readonly kind: 'results'; readonly results: readonly Result[] }
  | { readonly kind: 'refusal'; readonly code: string }
  | { readonly kind: 'heartbeat' | 'reply' | 'ignored' | 'stray' }
);

const HOW = "Open the reader's dialog to see its last frame.";

/** There was a product, and what was read of it is gone. */
const lost = (reason: string): Message => ({
  kind: 'results',
  results: [{ ...NO_READ, reason }],
  warning: `${reason}. That counts as a no-read.`,
});

export function interpret({ kind, bytes }: Frame, format: Format): Message {
  if (kind === 'stray')
    return {
      kind,
      warning: `it sends bytes outside any frame, which are passed over. Check the setting start. ${HOW}`,
    };
  if (kind === 'torn') return lost('a frame lacks its start or its end');
  if (bytes !== '' && bytes === format.heartbeatText) return { kind: 'heartbeat' };
  if (format.ignore.some((beginning) => bytes.startsWith(beginning))) return { kind: 'ignored' };
  const reply = classify(format.preset, bytes);
  if (reply.kind === 'overflow') return lost("the reader's buffer has overflowed, so results are missing");
  if (reply.kind !== 'result') return reply;
  const { results, fits } = readResults(reply.bytes, format);
  if (results.length > MAX_CODES_IN_READ) return lost(`a frame has more than ${MAX_CODES_IN_READ} codes`);
  return {
    kind: 'results',
    results,
    ...(!fits && { warning: `a result does not fit the layout, so all of it counts as the code. ${HOW}` }),
  };
}
