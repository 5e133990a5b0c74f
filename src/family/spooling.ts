/** How a print queue uses a family's printers. */
import type { Client } from '../link/client';
import type { Condition } from '../link/device-client';

/** Print data, or a template with its values. */
export interface PrintSource {
  readonly data?: unknown;
  readonly template?: string | Buffer;
}

/** What checking a source has shown. */
export interface Findings {
  readonly language: string;
  /** The labels that it prints. Null where it does not tell. */
  readonly labels: number | null;
  /** It must not be in the printer together with others, whose evidence it would blur. */
  readonly goesAlone: boolean;
}

export interface Proof {
  /** What kind of evidence it is. `drained` is weak. */
  readonly evidence: 'report' | 'counter' | 'drained';
  readonly report: object;
}

/** A label whose "about to send" is on disk. */
export interface Taken<Prepared> {
  readonly prepared: Prepared;
  /** It has a code that must not exist twice. */
  readonly isUnique: boolean;
  /**
   * Must be called once. `NOT_SENT` gives the label back; `PRINT_FAILED`, `DEVICE_REFUSED` and `INVALID_INPUT` fail
   * it; any other failure leaves it unknown. Resolves when the outcome is there, and never fails.
   */
  follow(outcome: Promise<Proof>): Promise<void>;
}

/** The queue, as one printer sees it. */
export interface Spool {
  /** Aborts when no more labels will be given. */
  readonly signal: AbortSignal;
  /** Otherwise the printer is only asked whether it can print. */
  readonly hasWork: boolean;
  /** How long a printer without a fault may report nothing of a label, in ms. */
  readonly timeout: number;
  /** Another process was sending labels to this printer, and may not have seen them out. It is said once. */
  readonly mayHaveBeenCut: boolean;
  /** The printer has just said that it can print. */
  ready(): void;
  /** What was read from a printer whose client does not follow its condition by itself. */
  saw(condition: Condition): void;
  /** Something keeps it from printing the labels that it has. */
  blocked(obstacle: string): void;
  /** For a printer that is ready. It gives up to `most` labels, or none, and never fails. */
  take<Prepared>(
    prepare: (source: PrintSource) => Promise<Prepared>,
    most?: number,
  ): Promise<Taken<Prepared>[]>;
  /** What was taken last is leaving. Until then it may come back, so no other printer gets what follows it. */
  sent(): void;
  /** Resolves to true when further labels should follow those in the printer, and to false when none will. */
  wantsMore(): Promise<boolean>;
}

export interface Spooling<Own extends Client = Client> {
  readonly languages: readonly string[];
  /** How long it may be silent while it prints, if it cannot be asked then. */
  readonly silentForMs?: number;
  /** Needs no connection. Throws `INVALID_INPUT`. */
  check(client: Own, source: PrintSource, signal: AbortSignal): Promise<Findings>;
  /** Prints for as long as it is given labels, and ends after their outcomes. Fails if the printer cannot print. */
  serve(client: Own, spool: Spool): Promise<void>;
  /** A picture of it. */
  draw(client: Own, source: PrintSource, dpi: number, signal: AbortSignal): Promise<object>;
}
