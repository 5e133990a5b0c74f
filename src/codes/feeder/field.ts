/** Reads a label's field, and the counters that go with it. */
import { unlessRefused } from '../../errors';
import { decodeDeviceInfo, decodeProductionData } from '../../devices/reapi/device-info';
import {
  decodeEntries,
  encodeQuery,
  type Entry,
  literalPattern,
  type Reference,
} from '../../devices/reapi/entries';
import { complete, matches, pathOf } from '../../devices/reapi/resolve';
import type { ReapiSession } from '../../devices/reapi/session';
import type { XmlElement } from '../../xml';
import type { Track } from './track';

export interface BufferCounters {
  readonly printed: number;
  readonly expired: number;
}

const COUNTERS = ['BufferPrinted@value', 'BufferExpired@value'];

/** One field, for as long as its events and one loading of its job last. */
export class Field {
  private readonly jobSets: number;
  private readonly gaps: number;

  private constructor(
    readonly session: ReapiSession,
    readonly reference: Reference,
    readonly identity: Pick<Track, 'serialNumber' | 'job' | 'kind'>,
  ) {
    this.jobSets = session.job.seen.JOBSET;
    this.gaps = session.job.gaps;
  }

  /** The job was there before this connection, so nobody saw what was done to it. */
  get wasLoadedUnseen(): boolean {
    return this.jobSets <= 1;
  }

  /** How often this client's other users have written to the field. */
  get foreignWrites(): number {
    return this.session.writesTo(pathOf(this.reference));
  }

  /** Throws `INVALID_INPUT` if the job has no such field. */
  static async find(session: ReapiSession, wanted: Partial<Reference>, job: string): Promise<Field> {
    const { commander, labels } = session;
    commander.require('Feeding codes', '3.5');
    const { serialNumber } = decodeDeviceInfo(await commander.prepare('GETDEVICEINFO'), commander.version);
    const { group, object, content } = await complete(labels, { ...wanted, values: [] });
    const reference = { group, object, content };
    const trial = new Field(session, reference, { serialNumber, job, kind: 'buffer' });
    if (await unlessRefused(trial.counters())) return trial;
    return new Field(session, reference, { serialNumber, job, kind: 'variable' });
  }

  isCurrentOn(session: ReapiSession): boolean {
    return this.wasWatchedOn(session) && session.job.seen.JOBSET === this.jobSets;
  }

  /** Whether every event has arrived since the field was found. */
  wasWatchedOn(session: ReapiSession): boolean {
    return session === this.session && session.job.gaps === this.gaps;
  }

  isOf({ serialNumber, job, kind }: Track): boolean {
    const { identity } = this;
    return serialNumber === identity.serialNumber && job === identity.job && kind === identity.kind;
  }

  newTrack(heads: readonly number[], counters: BufferCounters = { printed: 0, expired: 0 }): Track {
    const anchor = { heads: [...heads], printedAtHeads: counters.printed };
    return { ...this.identity, ...counters, ...anchor, pending: [], confirmed: 0, lost: [] };
  }

  /** `answered` runs ahead of any later event. */
  async values(answered?: (values: string[]) => void): Promise<string[]> {
    // An empty buffer may come as one empty value, which no code is.
    const read = ([entry]: Entry[]): string[] =>
      (entry?.values ?? [entry?.value ?? '']).filter((value) => value !== '');
    return read(
      await this.query('GETLABELCONTENT', [undefined], answered && ((entries) => answered(read(entries)))),
    );
  }

  /** Nothing, for a field that is no buffer. */
  async counters(): Promise<BufferCounters | undefined> {
    const entries = await this.query('GETLABELOBJECT', COUNTERS);
    const [printed = NaN, expired = NaN] = COUNTERS.map((name) =>
      parseInt(entries.find(({ property }) => property === name)?.value ?? ''),
    );
    return Number.isNaN(printed + expired) ? undefined : { printed, expired };
  }

  /** Each head's lifetime count; none if the device does not tell. `answered` runs ahead of any later event. */
  async heads(answered?: (counts: number[]) => void): Promise<number[]> {
    const read = (data: XmlElement): number[] =>
      decodeProductionData(data).printheads.flatMap(({ systemPrintCounter }) => systemPrintCounter ?? []);
    const asking = this.session.commander.prepare('GETPRODUCTIONDATA', [], (data) => answered?.(read(data)));
    const data = await unlessRefused(asking);
    if (!data) answered?.([]);
    return data ? read(data) : [];
  }

  private async query(
    command: string,
    properties: (string | undefined)[],
    answered?: (entries: Entry[]) => void,
  ): Promise<Entry[]> {
    const { group, object = '', content = '' } = this.reference;
    const names = {
      group: literalPattern(group),
      object: literalPattern(object),
      content: literalPattern(content),
    };
    const queries = properties.map((property) => encodeQuery({ ...names, property }));
    const read = (data: XmlElement): Entry[] =>
      decodeEntries(data).filter((entry) => matches(this.reference, entry));
    return read(await this.session.commander.prepare(command, queries, (data) => answered?.(read(data))));
  }
}
