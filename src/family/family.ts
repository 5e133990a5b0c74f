import { check } from '../actions/check';
import { wholeNumber } from '../actions/fields';
import type { ClientOptions } from '../link/options';
import type { Wire } from '../link/wire';
import { probe, type ProbeOptions, type ProbeReport, type ProbeStep } from './probe';
import type { AnySimulator } from '../simulator';

/** Options that take a value: each name, without its dashes, and what the usage shows for the value. */
export type Options = Readonly<Record<string, string>>;
export type Values = Readonly<Record<string, string | undefined>>;

interface ProbedClient {
  readonly name: string;
  readonly wire: Wire;
  close(): Promise<void>;
}

/** What the command line needs of one printer family. `--host`, `--port` and the like are common to all. */
export interface Family {
  /** The default port. */
  readonly port: number;
  readonly simulate: {
    readonly options: Options;
    /** Its default port, where that is another. */
    portFor?(values: Values): number;
    /** A simulator that is not yet started. */
    create(values: Values): AnySimulator | Promise<AnySimulator>;
    /** Further lines to show once it listens, such as its other ports. */
    describe?(simulator: AnySimulator): string[] | Promise<string[]>;
  };
  readonly probe: Prober;
}

export interface Prober {
  readonly options: Options;
  open(
    common: ClientOptions,
    values: Values,
  ): { client: ProbedClient; run(options: ProbeOptions): Promise<ProbeReport> };
}

/** `common` holds the host and the timeout, and the port if one was given. */
export function prober<Client extends ProbedClient>(
  options: Options,
  createClient: (common: ClientOptions, values: Values) => Client,
  steps: readonly ProbeStep<Client>[],
): Prober {
  return {
    options,
    open: (common, values) => {
      const client = createClient(common, values);
      return { client, run: (probeOptions) => probe(client, steps, probeOptions) };
    },
  };
}

/** 0 takes a free one. */
export const listenPort = wholeNumber(0, 65535);

/** A simulator's second port. With `--port` it is a free one, so that several simulators can run at once. */
export function furtherPort(values: Values, option: string, usual: number): number {
  return check(listenPort, values[option] ?? (values.port === undefined ? usual : 0), `--${option}`);
}
