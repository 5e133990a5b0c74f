import { readFileSync } from 'node:fs';
import type { Actions, RunOptions } from '../actions/action';
import { check } from '../actions/check';
import { wholeNumber } from '../actions/fields';
import type { ClientOptions } from '../link/options';
import type { ConditionAdapter } from '../wims/condition';
import type { Client } from '../link/client';
import type { Given, Pick } from './picks';
import type { ProbeStep } from './probe';
import type { Sampling } from './sampling';
import type { AnySimulator } from './simulator';
import type { Spooling } from './spooling';

/** The command line's options, beyond `--host`, `--port` and the like: each name, and what the usage shows for it. */
export type Options = Readonly<Record<string, string>>;
export type Values = Readonly<Record<string, string | undefined>>;

/** All that the rest of Markline knows of a printer family. It is given only its own clients and simulators. */
export interface Family<Own extends Client = Client, Simulated extends AnySimulator = AnySimulator> {
  /** Its word on the command line, and its field in the condition node. */
  readonly name: string;
  /** Its name for people, in any language. */
  readonly make: string;
  readonly Client: abstract new (...args: never[]) => Own;
  readonly condition: ConditionAdapter<Own>;
  /** The job that is loaded or under way. */
  jobOf?(client: Own): Promise<string | undefined>;

  /** Present if it is sent labels or receipts to print. */
  readonly printing?: {
    readonly action: object;
    /** How many prints that action's result confirms. */
    readonly confirmedIn: (result: unknown) => number;
    /** A PNG file of what a print node's form would print. */
    preview?(form: Record<string, unknown>): Promise<Buffer>;
  };
  /** Present if a print queue can use it. */
  readonly spooling?: Spooling<Own>;
  /** A feeder can keep it supplied with unique codes. */
  readonly takesCodes?: boolean;
  /** The lists that it offers to pick from. */
  readonly picks?: {
    readonly lists: readonly string[];
    read(list: string, client: Own, given: Given, options: RunOptions): Promise<Pick[]>;
  };

  /** Present if its dialog shows what it has sent last. */
  readonly sampling?: Sampling<Own>;

  readonly simulator: {
    readonly Simulator: abstract new (...args: never[]) => Simulated;
    /** What it can do beyond what all simulators can. Families that share a name give it the same fields. */
    readonly actions: Actions<AnySimulator>;
    /** The actions that the sidebar offers. */
    readonly buttons: readonly string[];
    /** The latest label, as names and values. */
    lastLabel?(simulator: Simulated): (readonly [name: string, value: string])[];
    /** The same as an SVG picture. */
    drawLastLabel?(simulator: Simulated): Promise<string> | undefined;
    readonly options: Options;
    defaultPort(values: Values): number;
    /** One for the command line, not yet started. */
    create(values: Values): Simulated;
    /** Further lines to show once it listens, such as its other ports. */
    describe?(simulator: Simulated): string[];
  };

  /** The connection test. */
  readonly probe: {
    readonly steps: readonly ProbeStep<Own>[];
    readonly options: Options;
    /** A client for the command line. `common` holds the host and the timeout, and the port if one was given. */
    create(common: ClientOptions, values: Values): Own;
  };
}

/** 0 takes a free one. */
export const listenPort = wholeNumber(0, 65535);

/** A simulator's second port. With `--port` it is a free one, so that several simulators can run at once. */
export function furtherPort(values: Values, option: string, usual: number): number {
  return check(listenPort, values[option] ?? (values.port === undefined ? usual : 0), `--${option}`);
}

/** The TLS options that `--ca` gives. */
export function trustedIn({ ca }: Values): { ca: Buffer } | undefined {
  return ca === undefined ? undefined : { ca: readFileSync(ca) };
}
