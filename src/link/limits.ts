/** The largest message in either direction. */
export const MAX_FRAME_BYTES = 32 * 1024 * 1024;
export const MAX_FRAME_TEXT = '32 MiB';

/** Requests that may wait for one device. */
export const MAX_QUEUED_REQUESTS = 10_000;
export const QUEUE_FULL = `the queue is full (${MAX_QUEUED_REQUESTS} requests). Send more slowly`;

/** How long a request under way may finish when its link or node closes. */
export const CLOSE_GRACE_MS = 700;
