import { setMaxListeners } from 'node:events';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf } from '../../../errors';

export interface Peripheral {
  readonly id: string;
  readonly type: string;
}

/** Something that stays open until its last holder has gone. */
export interface Lease<Details> {
  details: Details;
  holders: number;
  readonly signals: WeakSet<AbortSignal>;
}

/** What the users of one client want open. A holder is a signal, and holds until it aborts. */
export class Leases<Details> extends Map<string, Lease<Details>> {
  constructor(private readonly released: () => void) {
    super();
  }

  /** Without a signal it is held until the client closes. */
  hold(id: string, details: Details, signal: AbortSignal | undefined): void {
    if (signal?.aborted) {
      this.released();
      return;
    }
    const lease = this.get(id) ?? { details, holders: 0, signals: new WeakSet() };
    lease.details = details;
    this.set(id, lease);
    if (signal && lease.signals.has(signal)) return;
    lease.holders++;
    if (!signal) return;
    lease.signals.add(signal);
    // A node that serves a fleet holds a device of each printer.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', () => this.release(id, lease), { once: true });
  }

  private release(id: string, lease: Lease<Details>): void {
    if (--lease.holders > 0 || this.get(id) !== lease) return;
    this.delete(id);
    this.released();
  }
}

/** A client's standing with its printer, which outlives a connection. */
export class Standing {
  /** The id under which the printer keeps devices or boxes for us. */
  clientId?: string;
  /** The ids of connections that broke during `reconnect`: the printer may have moved everything to one. */
  possibleIds: string[] = [];
  /** Earlier ids whose locks are still to be freed. */
  readonly abandoned: string[] = [];
  /** The last `data_id` received. */
  receivedId = 0;
  /** The devices that the printer holds for us, or may: the type is absent while that is in doubt. */
  readonly opened = new Map<string, string | undefined>();
  /** The boxes that the printer counts us in. */
  readonly joined = new Set<string>();
  /** The type of each wanted device, and our member id in each wanted box. */
  readonly devices: Leases<string>;
  readonly boxes: Leases<string>;
  /** What `setPrefix` was last given, for a keyboard that has to be opened again. */
  readonly prefixes = new Map<string, readonly number[]>();
  /** The printer has put a job id in a result, which the oldest firmware does not. */
  namesResults = false;
  /** The printers under whose job a connection broke. Its result may still come if the session is resumed. */
  readonly owingResults = new Set<string>();
  /** How often in a row `reconnect` met silence. */
  ignoredResumes = 0;
  /** Why events were lost, until listeners have been told. */
  gap?: string;
  /** Asks the connection to close what nobody holds any more, and to open what was lost. */
  onReleased?: () => void;

  private sequence = 0;
  private inherited?: Promise<string | undefined>;
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly idFile: string | undefined,
    private readonly warn: (text: string) => void,
  ) {
    this.devices = new Leases(() => this.onReleased?.());
    this.boxes = new Leases(() => this.onReleased?.());
  }

  nextSequence(): string {
    this.sequence = (this.sequence % (2 ** 31 - 1)) + 1;
    return String(this.sequence);
  }

  /** The id of an earlier run that could not say goodbye. It is given out once. */
  async takeInheritedId(): Promise<string | undefined> {
    if (this.inherited || this.idFile === undefined) return undefined;
    this.inherited = readFile(this.idFile, 'utf8').then(
      (text) => /^[\x21-\x7e]{1,200}$/.exec(text.trim())?.[0],
      () => undefined,
    );
    return this.inherited;
  }

  remember(clientId: string | undefined): void {
    if (clientId === this.clientId) return;
    this.clientId = clientId;
    const { idFile } = this;
    if (idFile === undefined) return;
    const save = async (): Promise<void> => {
      if (clientId === undefined) return rm(idFile, { force: true });
      await mkdir(dirname(idFile), { recursive: true });
      await writeFile(idFile, clientId);
    };
    this.saving = this.saving.then(save).catch((error: unknown) => {
      this.warn(
        `the client id could not be saved (${messageOf(error)}), so a crash may leave devices locked`,
      );
    });
  }

  /** Gives up what the printer holds for earlier connections, and for an earlier run. */
  abandon(inheritedId: string | undefined): void {
    this.abandoned.push(
      ...[this.clientId, ...this.possibleIds, inheritedId].filter((id) => id !== undefined),
    );
    this.possibleIds = [];
    this.forget();
  }

  /** The printer holds nothing for us any more. */
  forget(): void {
    this.remember(undefined);
    this.receivedId = 0;
    this.owingResults.clear();
    this.ignoredResumes = 0;
    this.opened.clear();
    this.joined.clear();
  }

  saved(): Promise<unknown> {
    return this.saving;
  }
}
