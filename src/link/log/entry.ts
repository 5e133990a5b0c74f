/** What a device's log holds, as it stands in its file. */
import * as v from 'valibot';

export const KINDS = ['connected', 'disconnected', 'fault', 'faultEnd', 'failure'] as const;
export const LEVELS = ['error', 'warning'] as const;

const time = v.pipe(
  v.string(),
  v.check((text) => !Number.isNaN(Date.parse(text))),
);

export const entrySchema = v.object({
  /** An entry whose count has grown is written again. Its last line stands. */
  id: v.string(),
  time,
  kind: v.picklist(KINDS),
  level: v.optional(v.picklist(LEVELS)),
  code: v.optional(v.string()),
  source: v.optional(v.string()),
  text: v.string(),
  /** Of all its repeats together. */
  durationMs: v.optional(v.number()),
  count: v.number(),
  /** When it was last repeated. */
  lastTime: v.optional(time),
});

/** What has begun and not ended. Each write ends with it, so a start reads only the end of the file. */
export const openSchema = v.object({
  awaySince: v.optional(v.number()),
  faults: v.array(
    v.object({
      part: v.optional(v.string()),
      level: v.picklist(LEVELS),
      since: v.number(),
      texts: v.array(v.string()),
    }),
  ),
});

export type LogEntry = v.InferOutput<typeof entrySchema>;
export type Happening = Omit<LogEntry, 'id' | 'time' | 'count' | 'lastTime'>;
export type Open = v.InferOutput<typeof openSchema>;
