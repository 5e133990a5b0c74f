/** The largest message in either direction. */
export const MAX_FRAME_BYTES = 32 * 1024 * 1024;
export const MAX_FRAME_TEXT = '32 MiB';

/** Requests that may wait for one device. */
export const MAX_QUEUED_REQUESTS = 10_000;
export const QUEUE_FULL = `the queue is full (${MAX_QUEUED_REQUESTS} requests). Send more slowly`;

/** The bytes that may wait for one device, in all of its queues together. */
export const MAX_QUEUED_BYTES = 256 * 1024 * 1024;
/** Requests up to this size are bounded by their number alone. */
export const UNCOUNTED_BYTES = 1024;

/** The threads that prepare one family's large jobs. */
export const THREAD_LIMITS = { threads: 2, heapMiB: 1024, jobMs: 300_000, idleMs: 60_000 };

/** How long a request under way may finish when its link or node closes. */
export const CLOSE_GRACE_MS = 700;
