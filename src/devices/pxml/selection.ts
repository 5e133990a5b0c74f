import { hasCode, MarklineError } from '../../errors';
import type { Subscriber } from '../../link/event-hub';
import { element } from '../../xml';
import { PXML_EVENTS, type Selectable } from './events';
import { ODV_SINCE } from './replies';
import { ACK, Ignored, type Requester } from './requester';

const ALL: readonly Selectable[] = ['job', 'engine', 'fault', 'display', 'rfidSetting', 'odvSetting'];
/** Version 2 reports reads and all memory banks. Older printers know only 1, or no version at all. */
const JOB_VERSIONS = [2, 1, undefined];

/** What the subscribers' topics need, and whether one of them was asked for by name. */
export function wantedBy(subscribers: Iterable<Subscriber>): Map<Selectable, boolean> {
  const wanted = new Map<Selectable, boolean>();
  for (const { events } of subscribers) {
    if (events.size === 0) for (const type of ALL) wanted.set(type, wanted.get(type) ?? false);
    for (const topic of events) {
      // The manuals say that new kinds of report come as job status.
      if (topic !== 'connection') wanted.set(PXML_EVENTS[topic]?.select ?? 'job', true);
    }
  }
  return wanted;
}

/** The unsolicited messages that are selected on one connection. */
export class Selection {
  readonly selected = new Set<Selectable>();
  /** What the printer has refused or ignored is not asked for again at each upkeep. */
  readonly refused = new Map<Selectable, MarklineError>();

  constructor(private readonly requester: Requester) {}

  /** Resolves to whether this has selected it anew. */
  async add(type: Selectable): Promise<boolean> {
    if (this.selected.has(type) || this.refused.has(type)) return false;
    for (const version of type === 'job' ? JOB_VERSIONS : [undefined]) {
      const refusal = await this.select(type, true, version);
      if (refusal) {
        this.refused.set(type, refusal);
        continue;
      }
      this.refused.delete(type);
      this.selected.add(type);
      return true;
    }
    return false;
  }

  async remove(type: Selectable): Promise<void> {
    this.selected.delete(type);
    await this.select(type, false);
  }

  private async select(
    type: Selectable,
    enable: boolean,
    version?: number,
  ): Promise<MarklineError | undefined> {
    const section = type.endsWith('Setting') ? 'setting' : 'status';
    const body = element(section, {}, [element('select', { type, enable, version })]);
    try {
      if (type === 'odvSetting') this.requester.require(type, ODV_SINCE);
      await this.requester.ask({ body, expects: ACK, preparatory: true, optional: true });
      return undefined;
    } catch (error) {
      if (hasCode(error, 'DEVICE_REFUSED')) return error;
      if (error instanceof Ignored)
        return new MarklineError('DEVICE_REFUSED', error.message, { message: 'no answer' });
      throw error;
    }
  }
}
