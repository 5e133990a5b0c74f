/** For a device whose output is set up by looking at a sample of it. */

export interface Sample {
  readonly bytes: Buffer;
  /** Milliseconds since 1970. */
  readonly time: number;
}

/** One thing that was made of a sample. The dialog has words for each `kind`. */
export interface SampleLine {
  readonly kind: string;
  readonly text?: string;
  readonly details?: Readonly<Record<string, string>>;
}

export interface Sampling<Own> {
  latest(client: Own): Sample | undefined;
  /** Nothing, if none comes in time. With `trigger` it asks the device for one. `draft` says what is only a heartbeat. */
  next(
    client: Own,
    terms: { draft: Own; ms: number; trigger: boolean; signal: AbortSignal },
  ): Promise<Sample | undefined>;
  /** By the client's settings, without connecting it. */
  explain(client: Own, bytes: Buffer): { raw: string; lines: SampleLine[] };
}
