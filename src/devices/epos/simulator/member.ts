import { randomInt } from 'node:crypto';
import { element, leaf, writeXml, type XmlChildren } from '../../../xml';
import type { Peer } from '../../../family/simulator';
import type { Driver } from './drivers';

const MAX_BUFFERED = 10_000;

/** What the printer keeps for one client, also while its connection is down. */
export class Member {
  id = `sock${randomInt(1e9, 1e10)}`;
  readonly devices = new Map<string, { readonly isBuffered: boolean; driver?: Driver }>();
  /** Ends it, some time after its connection has. */
  expiry?: NodeJS.Timeout;
  private lastDataId = 0;
  private readonly buffer: string[] = [];

  constructor(public peer: Peer | undefined) {}

  /** A message that has no `data_id`. */
  tell(root: string, children: XmlChildren): void {
    this.peer?.write(`${writeXml(element(root, {}, children))}\0`);
  }

  /** Only a buffered message gets a number, and is kept for `reconnect`. */
  send(root: string, children: XmlChildren, isBuffered = true): void {
    const frame = `${writeXml(element(root, {}, [...children, leaf('data_id', isBuffered ? ++this.lastDataId : '')]))}\0`;
    if (isBuffered && this.buffer.push(frame) > MAX_BUFFERED) this.buffer.shift();
    this.peer?.write(frame);
  }

  replayAfter(receivedId: number): void {
    const missed = this.lastDataId - receivedId;
    if (missed > 0) for (const frame of this.buffer.slice(-missed)) this.peer?.write(frame);
  }
}
