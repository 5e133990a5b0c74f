/** The labels that one printer may have without an outcome on disk. A crash leaves no more than these unknown. */
export const MAX_AHEAD = 10;
export const MAX_COUNT = 1_000_000;
export const MAX_WAITING_LABELS = 10_000_000;
/** Of a job's data, and of its template. */
export const MAX_JOB_BYTES = 8 * 1024 * 1024;
export const MAX_JOB_TEXT = '8 MiB';
export const MAX_NAME_LENGTH = 200;
export const MAX_REASON_LENGTH = 1000;
/** The labels that one `resolve` or `reprint` acts on, and the rows of one page. */
export const MAX_AT_ONCE = 1000;
/** Of a job's values or data, for the search. */
export const MAX_WORDS_LENGTH = 16 * 1024;
export const MAX_REPORT_LENGTH = 16 * 1024;
/** A printer that confirms none of this many labels in a row would use up all jobs and codes. */
export const MAX_BAD_IN_ROW = 25;
/** New jobs leave this much more of the disk than imports do, for the outcomes of those that wait. */
export const ROOM_FOR_OUTCOMES = 8 * 1024 * 1024;
