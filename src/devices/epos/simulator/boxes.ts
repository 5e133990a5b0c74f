import { MAX_BOX_MESSAGE_BYTES } from '../tables/constants';
import { element, leaf, type XmlChildren, type XmlElement } from '../../../xml';
import type { Member } from './member';

interface Box {
  /** Each member's id in this box. */
  readonly members: Map<Member, string>;
  /** Newest first. */
  readonly history: { senderId: string; receiverId: string; message: string }[];
}

const MAX_BOXES = 20;
const MAX_MEMBERS = 20;
const MAX_HISTORY_BYTES = 10_240;

/** The communication boxes. */
export class Boxes {
  private readonly boxes = new Map<string, Box>();

  handle(member: Member, request: XmlElement): void {
    const data = request.child('data') ?? element('data');
    const boxId = data.textOf('box_id') ?? '';
    const [code, ...more] = this.carryOut(member, request, data, boxId);
    const reply = [data.child('type'), leaf('box_id', boxId), leaf('code', code), ...more];
    member.send(request.name, [request.child('sequence'), element('data', {}, reply)]);
  }

  leaveAll(member: Member): void {
    for (const boxId of this.boxes.keys()) this.leave(member, boxId);
  }

  private carryOut(
    member: Member,
    request: XmlElement,
    data: XmlElement,
    boxId: string,
  ): [code: string, ...XmlChildren] {
    if (request.name === 'open_commbox') return [this.join(member, boxId, data.textOf('member_id') ?? '')];
    const box = this.boxes.get(boxId);
    const senderId = box?.members.get(member);
    if (!box || senderId === undefined) return ['NOT_OPENED'];
    if (request.name === 'close_commbox') return [this.leave(member, boxId)];
    if (data.textOf('type') === 'getcommhistory') {
      const isShown = ({ senderId: from, receiverId }: Box['history'][number]): boolean =>
        data.textOf('all_history') === 'true' ||
        receiverId === senderId ||
        (receiverId === '' && from !== senderId);
      const entries = box.history
        .filter(isShown)
        .map((entry) => Object.entries(entry).map(([name, text]) => leaf(name, text)));
      return ['OK', ...entries.map((entry) => element('history_list', {}, entry))];
    }
    const [message, receiverId] = [data.textOf('message') ?? '', data.textOf('member_id') ?? ''];
    if (data.textOf('type') !== 'send' || Buffer.byteLength(message) > MAX_BOX_MESSAGE_BYTES)
      return ['PARAMETER_ERROR'];
    const receivers = [...box.members].filter(([other, id]) =>
      receiverId === '' ? other !== member : id === receiverId,
    );
    if (receiverId !== '' && receivers.length === 0) return ['MEMBER_NOT_FOUND'];
    const fields = {
      type: 'onreceive',
      box_id: boxId,
      sender_id: senderId,
      receiver_id: receiverId,
      message,
    };
    const event = element(
      'data',
      {},
      Object.entries(fields).map(([name, text]) => leaf(name, text)),
    );
    for (const [receiver] of receivers) receiver.send('commbox_data', [request.child('sequence'), event]);
    box.history.unshift({ senderId, receiverId, message });
    while (
      box.history.reduce((bytes, entry) => bytes + 1 + Buffer.byteLength(entry.message), 0) >
      MAX_HISTORY_BYTES
    )
      box.history.pop();
    return ['OK', leaf('count', receivers.length)];
  }

  private join(member: Member, boxId: string, memberId: string): string {
    const box: Box = this.boxes.get(boxId) ?? { members: new Map(), history: [] };
    if (boxId === '' || memberId === '') return 'PARAMETER_ERROR';
    if (box.members.has(member)) return 'ALREADY_OPENED';
    if ([...box.members.values()].includes(memberId)) return 'MEMBERID_ALREADY_USED';
    if (box.members.size >= MAX_MEMBERS) return 'BOX_CLIENT_OVER';
    if (box.members.size === 0 && this.boxes.size >= MAX_BOXES) return 'BOX_COUNT_OVER';
    this.boxes.set(boxId, box);
    box.members.set(member, memberId);
    return 'OK';
  }

  private leave(member: Member, boxId: string): string {
    const members = this.boxes.get(boxId)?.members;
    if (members?.delete(member) && members.size === 0) this.boxes.delete(boxId);
    return 'OK';
  }
}
