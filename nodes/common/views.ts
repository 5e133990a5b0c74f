/** What the admin routes tell the editor. It imports nothing, so that both sides can use it. */

/** A route's answer. A device's failure is an answer too. */
export type Answer<Result> = { readonly result: Result } | { readonly problem: string };

export interface DeviceView {
  readonly id: string;
  readonly type: string;
  readonly label: string;
  readonly simulated: boolean;
  /** `unused`: no node has needed it yet, and looking does not connect it. */
  readonly state: 'ok' | 'warning' | 'error' | 'offline' | 'connecting' | 'unused';
  /** What it is doing, in the words of a node's status. */
  readonly activity?: string;
  readonly job?: string;
  readonly alerts: readonly string[];
  readonly supplies: readonly { readonly description: string; readonly percent: number }[];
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
}

export interface Overview {
  readonly devices: readonly DeviceView[];
  readonly pools: readonly PoolView[];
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
