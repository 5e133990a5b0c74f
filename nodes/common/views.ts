/** What the admin routes tell the editor. It imports nothing, so that both sides can use it. */

/** A route's answer. A device's failure is an answer too. */
export type Answer<Result> = { readonly result: Result } | { readonly problem: string };

export interface DeviceView {
  readonly id: string;
  readonly type: string;
  readonly label: string;
  readonly make: string;
  readonly address?: string;
  readonly simulated: boolean;
  /** `unused`: no node has needed it yet, and looking does not connect it. */
  readonly state: 'ok' | 'warning' | 'error' | 'offline' | 'connecting' | 'unknown' | 'unused';
  /** What it is doing, in the words of a node's status. */
  readonly activity?: string;
  readonly job?: string;
  readonly alerts: readonly string[];
  readonly supplies: readonly { readonly description: string; readonly percent: number }[];
  /** What to do about the worst alert. */
  readonly advice?: string;
  /** The requests and jobs that wait, and the one under way. */
  readonly queued: number;
  /** Prints per minute, once two counts are known. */
  readonly rate?: number;
  readonly simulator?: SimulatorView;
}

export interface SimulatorView {
  readonly plugged: boolean;
  readonly faulted: boolean;
  readonly printCount: number;
  /** It changes with each deploy of the device, where the count begins again. */
  readonly run: string;
  /** The actions that only this family's simulator has. */
  readonly buttons: readonly string[];
  /** The latest label, as names and values. */
  readonly label: readonly (readonly [name: string, value: string])[];
  /** The operator panel or the customer display. */
  readonly display: readonly string[];
}

export interface LabelView {
  readonly svg: string;
  readonly labels: number | null;
  readonly notDrawn: readonly string[];
  readonly warnings: readonly string[];
  /** The places that the sample has no value for. */
  readonly standIns: readonly string[];
}

export interface PoolView {
  readonly id: string;
  readonly label: string;
  readonly counts?: Readonly<Record<string, number>>;
  /** The claims that were left open: how many at least, and the time of the first. */
  readonly open?: { readonly count: string; readonly since: string };
  readonly problem?: string;
  /** How the import of an uploaded file is getting on. */
  readonly importing?: string;
}

export interface QueueView {
  readonly id: string;
  readonly label: string;
  /** As under its nodes. */
  readonly status: { readonly fill?: string; readonly text?: string };
  readonly problem?: string;
}

export interface JobRow {
  readonly id: string;
  readonly key: string | null;
  readonly state: string;
  readonly paused: boolean;
  readonly total: number;
  readonly labels: Readonly<Record<'printed' | 'failed' | 'unknown', number>>;
  readonly printer: string | null;
}

export interface LogRow {
  readonly time: string;
  readonly kind: string;
  readonly level?: string;
  readonly text: string;
  readonly count: number;
}

export interface CodeView {
  readonly code: string;
  readonly state: string | null;
  readonly batch?: string;
  readonly verified?: unknown;
  readonly history: readonly {
    readonly state: string;
    readonly time: string;
    readonly device: string | null;
    readonly reason: string | null;
  }[];
}

/** Of a dry run, or of the import. */
export type ImportView =
  | {
      readonly wouldAdd: number;
      readonly duplicates: number;
      readonly shared?: number;
      readonly first: readonly string[];
      readonly last: readonly string[];
    }
  | { readonly added: number; readonly duplicates: number; readonly shared?: number };

export interface Overview {
  readonly devices: readonly DeviceView[];
  readonly pools: readonly PoolView[];
  readonly queues: readonly QueueView[];
}

export interface TraceView {
  readonly lines: readonly {
    readonly time: string;
    readonly port: string;
    readonly event: string;
    readonly text?: string;
    readonly base64?: string;
    readonly note?: string;
  }[];
  /** What to ask for next. */
  readonly next: number;
  /** Lines that were overwritten before they were fetched. */
  readonly skipped: number;
}

export interface SampleView {
  /** In base64, to be sent back with other settings. */
  readonly bytes: string;
  readonly time?: number;
  /** The bytes, with names for those that do not show. */
  readonly raw: string;
  readonly lines: readonly {
    readonly kind: string;
    readonly text?: string;
    readonly details?: Readonly<Record<string, string>>;
  }[];
}
