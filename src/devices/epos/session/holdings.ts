import { hasCode, type MarklineError, unlessRefused } from '../../../errors';
import { isPlainObject } from '../../../actions/check';
import type { Channel } from '../../../link/protocol';
import { leaf, type XmlChildren, type XmlElement } from '../../../xml';
import { demand, field } from './requester';
import type { Peripheral, Standing } from './standing';

/** Their results are worthless after a cut: the request has failed by then. */
const UNBUFFERED = new Set(['type_printer', 'type_display']);

export function isRefusal(error: unknown, code: string): error is MarklineError {
  return hasCode(error, 'DEVICE_REFUSED') && isPlainObject(error.cause) && error.cause.code === code;
}

/** Opens and closes devices and boxes, and keeps the standing true to what the printer holds. */
export class Holdings {
  /** This connection's id; the oldest firmware gives none. */
  clientId?: string;

  constructor(
    private readonly channel: Channel<XmlElement>,
    private readonly standing: Standing,
  ) {}

  /** Resolves to whether it had to be opened. */
  async open({ id, type }: Peripheral): Promise<boolean> {
    const { opened } = this.standing;
    if (opened.get(id) === type) return false;
    const earlier = opened.get(id);
    const request = (): Promise<unknown> =>
      demand(this.channel, {
        root: 'open_device',
        deviceId: id,
        data: [leaf('type', type), leaf('buffer', !UNBUFFERED.has(type))],
        subject: id,
        preparatory: true,
      });
    this.standing.remember(this.clientId);
    opened.set(id, undefined);
    try {
      // Opening a device that we may hold already can fail and drop the hold; one more open restores it.
      await request().catch((error: unknown) => {
        if (!isRefusal(error, 'DEVICE_OPEN_ERROR')) throw error;
        return request();
      });
    } catch (error) {
      if (isRefusal(error, 'DEVICE_TYPE_INVALID') && earlier !== undefined) opened.set(id, earlier);
      else if (hasCode(error, 'DEVICE_REFUSED')) opened.delete(id);
      throw error;
    }
    opened.set(id, type);
    return true;
  }

  async close(id: string): Promise<void> {
    this.standing.opened.set(id, undefined);
    this.standing.prefixes.delete(id);
    await unlessRefused(
      demand(this.channel, { root: 'close_device', deviceId: id, subject: id, preparatory: true }),
    );
    this.standing.opened.delete(id);
  }

  async join(boxId: string, memberId: string): Promise<void> {
    const { joined, boxes } = this.standing;
    this.standing.remember(this.clientId);
    const open = (): Promise<unknown> =>
      this.askBox('open_commbox', boxId, [leaf('box_id', boxId), leaf('member_id', memberId)], true);
    try {
      await open();
    } catch (error) {
      if (!isRefusal(error, 'ALREADY_OPENED')) throw error;
      // The answer to an earlier attempt was lost, and that may have named another member.
      if (!joined.has(boxId)) await this.leave(boxId).then(open);
      else if (boxes.get(boxId)?.details !== memberId) throw error;
    }
    joined.add(boxId);
  }

  async leave(boxId: string): Promise<void> {
    this.standing.joined.delete(boxId);
    await this.askBox('close_commbox', boxId, [leaf('box_id', boxId)], true);
  }

  async askBox(root: string, boxId: string, data: XmlChildren, preparatory: boolean): Promise<XmlElement> {
    const sequence = this.standing.nextSequence();
    // A received message may carry its sender's sequence.
    const matches = (reply: XmlElement): boolean =>
      field(reply, 'sequence') === sequence && field(reply.child('data'), 'type') !== 'onreceive';
    const request = {
      root,
      sequence,
      data,
      subject: `box ${boxId}`,
      preparatory,
      mayBeIgnored: true,
      matches,
    };
    try {
      return await demand(this.channel, request);
    } catch (error) {
      if (isRefusal(error, 'NOT_OPENED') && this.standing.joined.delete(boxId)) this.standing.onReleased?.();
      throw error;
    }
  }
}
