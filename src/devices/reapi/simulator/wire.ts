import {
  element,
  isWellFormed,
  leaf,
  parseXml,
  writeXml,
  type XmlChildren,
  type XmlElement,
} from '../../../xml';
import type { Peer, PeerHandler } from '../../../family/simulator';

const GREETING = '\x02REA-PI;REA-PLC\x03\n';
const PROTOCOL_CHOICE = '\x02REA-PI\x03\n';
const HEADER = /^Content-Length: *(\d{1,9})\n\n/;
const LONGEST_HEADER = 64;
const MAX_REQUEST_BYTES = 32 * 1024 * 1024;
const HANDSHAKE_TIMEOUT_MS = 5000;

export interface WireListener {
  /** `envelope` is the `REA-PI` element, or nothing if the XML was faulty. */
  request(envelope: XmlElement | undefined): void;
  closed(): void;
}

/** The device's end of one connection: handshake and frames. Anything unexpected closes it. */
export class Wire implements PeerHandler {
  /** Empty until the handshake is through. */
  version = '';
  private protocolChosen = false;
  private chunks: Buffer[] = [];
  private length = 0;
  private needed = 0;
  private readonly handshakeTimer: NodeJS.Timeout;

  constructor(
    private readonly peer: Peer,
    private readonly versions: readonly string[],
    private readonly listener: WireListener,
  ) {
    this.handshakeTimer = setTimeout(() => peer.close(), HANDSHAKE_TIMEOUT_MS);
    peer.write(GREETING);
  }

  send(content: XmlChildren): void {
    const document = element('REA-JET', {}, [element('REA-PI', {}, content)]);
    const body = `<?xml version="1.0" encoding="UTF-8"?>\n${writeXml(document)}`;
    this.peer.write(`Content-Length: ${Buffer.byteLength(body)}\n\n${body}`);
  }

  data(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
    if (this.length < this.needed) return;
    let rest: Buffer | undefined = Buffer.concat(this.chunks);
    this.needed = 0;
    while (rest && rest.length > 0 && this.needed === 0) rest = this.consume(rest);
    if (!rest) this.peer.close();
    this.chunks = rest ? [rest] : [];
    this.length = rest?.length ?? 0;
  }

  closed(): void {
    clearTimeout(this.handshakeTimer);
    this.listener.closed();
  }

  /** Handles one message and returns the bytes after it, or nothing to end the connection. */
  private consume(bytes: Buffer): Buffer | undefined {
    const head = bytes.toString('latin1', 0, LONGEST_HEADER);
    if (!this.protocolChosen) return this.chooseProtocol(bytes, head);
    const [header, length] = HEADER.exec(head) ?? [];
    if (header === undefined) {
      this.needed = bytes.length + 1;
      return head.includes('\n\n') || head.length === LONGEST_HEADER ? undefined : bytes;
    }
    const end = header.length + Number(length);
    if (end > MAX_REQUEST_BYTES) return undefined;
    if (bytes.length < end) {
      this.needed = end;
      return bytes;
    }
    const envelope = readEnvelope(bytes.toString('utf8', header.length, end));
    if (this.version !== '') this.listener.request(envelope);
    else if (bytes.length > end || !this.selectVersion(envelope)) return undefined;
    return bytes.subarray(end);
  }

  private chooseProtocol(bytes: Buffer, head: string): Buffer | undefined {
    // Also refuses a client that sends its version before it has been offered any.
    if (!PROTOCOL_CHOICE.startsWith(head)) return undefined;
    if (head !== PROTOCOL_CHOICE) {
      this.needed = PROTOCOL_CHOICE.length;
      return bytes;
    }
    this.protocolChosen = true;
    this.send([
      element(
        'Welcome',
        {},
        this.versions.map((version) => leaf('Version', version)),
      ),
    ]);
    return bytes.subarray(bytes.length);
  }

  private selectVersion(envelope: XmlElement | undefined): boolean {
    const version = envelope?.child('VersionSelect')?.textOf('Version')?.trim() ?? '';
    if (!this.versions.includes(version)) return false;
    clearTimeout(this.handshakeTimer);
    this.version = version;
    this.send([element('VersionSelection', {}, [leaf('Version', version)])]);
    return true;
  }
}

function readEnvelope(source: string): XmlElement | undefined {
  try {
    const [root] = isWellFormed(source) ? parseXml(source) : [];
    return root?.name === 'REA-JET' ? root.child('REA-PI') : undefined;
  } catch {
    return undefined;
  }
}
