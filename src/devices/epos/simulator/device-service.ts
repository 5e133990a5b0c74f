import { isUtf8 } from 'node:buffer';
import { element, isWellFormed, leaf, parseXml, type XmlElement } from '../../../xml';
import type { Peer, PeerHandler } from '../../../family/simulator';
import { Boxes } from './boxes';
import { Member } from './member';
import { type Hardware, Peripherals, sendError } from './peripherals';

export const MAX_REQUEST_BYTES = 8 * 1024 * 1024;
const KEPT_MS = 60_000;

export function readRequest(bytes: Buffer): XmlElement | undefined {
  try {
    const source = bytes.toString();
    return isUtf8(bytes) && !source.startsWith('\uFEFF') && isWellFormed(source)
      ? parseXml(source)[0]
      : undefined;
  } catch {
    return undefined;
  }
}

/** ePOS-Device XML: the clients, and what they hold. */
export class DeviceService {
  private readonly members = new Set<Member>();
  private readonly boxes = new Boxes();
  readonly peripherals: Peripherals;

  constructor(private readonly hardware: Hardware) {
    this.peripherals = new Peripherals(hardware, this.members);
  }

  admit(peer: Peer): PeerHandler {
    let member = new Member(peer);
    let unread: Buffer[] = [];
    let size = 0;
    this.members.add(member);
    const greeting = element('data', {}, [leaf('client_id', member.id), leaf('protocol_version', 2)]);
    const isOld = this.hardware.behaviour.oldGreeting;
    member.tell('connect', isOld ? [] : [greeting]);
    return {
      data: (chunk) => {
        let rest = chunk;
        for (let end = rest.indexOf(0); end >= 0; end = rest.indexOf(0)) {
          member = this.handle(member, readRequest(Buffer.concat([...unread, rest.subarray(0, end)])));
          [rest, unread, size] = [rest.subarray(end + 1), [], 0];
        }
        unread.push(rest);
        if ((size += rest.length) > MAX_REQUEST_BYTES) peer.close();
      },
      closed: () => {
        if (member.peer !== peer || !this.members.has(member)) return;
        member.peer = undefined;
        // Nobody can come back for a client that has no id.
        if (isOld) this.end(member);
        else member.expiry = setTimeout(() => this.end(member), KEPT_MS);
      },
    };
  }

  /** As after a power cut, or a long absence of the clients. */
  forgetClients(): void {
    for (const member of this.members) this.end(member);
  }

  /** Returns the member that the connection stands for from now on. */
  private handle(member: Member, request: XmlElement | undefined): Member {
    const name = request?.name ?? '';
    const id = request?.textOf('device_id') ?? '';
    const data = request?.child('data');
    const reply = (code: string): void => member.send(name, [leaf('device_id', id), leaf('code', code)]);
    this.members.add(member);
    if (this.ignores(name)) return member;
    if (name === 'reconnect') return this.reconnect(member, data);
    if (name === 'open_device') reply(this.peripherals.open(member, id, data));
    else if (name === 'close_device') reply(this.peripherals.close(member, id));
    else if (name === 'disconnect') this.disconnect(member, data?.textOf('client_id'));
    else if (name === 'admin_info') {
      member.tell(name, [
        leaf('code', 'OK'),
        element('data', {}, [leaf('admin_name', 'Markline'), leaf('location', 'Simulator')]),
      ]);
    } else if (request && /^(open_commbox|close_commbox|commbox_data)$/.test(name))
      this.boxes.handle(member, request);
    else if (name === 'device_data') {
      const failure = data ? this.peripherals.use(member, id, data) : 'PARAM_ERROR';
      if (failure) sendError(member, failure, request?.textOf('sequence'), id);
    } else
      sendError(
        member,
        name === 'service_data' ? 'SERVICE_NOT_FOUND' : 'COMMAND_ILLEGAL',
        request?.textOf('sequence'),
      );
    return member;
  }

  private ignores(root: string): boolean {
    const { ignoreAdminInfo, ignoreBoxes, ignoreReconnect } = this.hardware.behaviour;
    if (root === 'admin_info') return ignoreAdminInfo;
    return root.includes('commbox') ? ignoreBoxes : root.endsWith('connect') && ignoreReconnect;
  }

  private reconnect(member: Member, data: XmlElement | undefined): Member {
    const old = this.named(data?.textOf('old_client_id'));
    const receivedId = data?.textOf('received_id') ?? '';
    const isComplete =
      data?.textOf('new_client_id') === member.id && /^\d+$/.test(receivedId) && old !== member;
    member.tell('reconnect', [leaf('code', !isComplete ? 'PARAM_ERROR' : old ? 'OK' : 'CLIENT_NOT_FOUND')]);
    if (!isComplete || !old) return member;
    clearTimeout(old.expiry);
    old.peer?.close();
    Object.assign(old, { id: member.id, peer: member.peer });
    this.end(member);
    old.replayAfter(Number(receivedId));
    return old;
  }

  private disconnect(member: Member, id: string | undefined): void {
    const leaving = this.named(id);
    member.tell('disconnect', [leaf('code', leaving ? 'OK' : 'PARAM_ERROR')]);
    if (leaving) this.end(leaving);
  }

  private named(id: string | undefined): Member | undefined {
    return [...this.members].find((member) => member.id === id);
  }

  private end(member: Member): void {
    clearTimeout(member.expiry);
    member.devices.clear();
    this.boxes.leaveAll(member);
    this.members.delete(member);
  }
}
