import { element, isWellFormed, parseXml, writeXml, type XmlElement } from '../../../xml';
import type { Peer, PeerHandler } from '../../../family/simulator';
import { type Handler, Refusal, SUCCESS } from './request';
import type { PxmlSwitches } from './switches';

const MAX_REQUEST_BYTES = 1024 * 1024;
const LAST_REQUEST_ID = 4294967294;
const TRAILER = '</pxml>';

export interface ManagedPrinter {
  readonly password: string;
  readonly switches: { readonly now: PxmlSwitches };
  handlerFor(section: string): Handler | undefined;
}

/** The one client of the management port. */
export class ManagementClient implements PeerHandler {
  /** The unsolicited messages that it has selected, with the version asked for. */
  readonly selected = new Map<string, string>();
  private unread = '';

  constructor(
    private readonly peer: Peer,
    private readonly printer: ManagedPrinter,
    readonly closed: () => void,
  ) {}

  data(chunk: Buffer): void {
    // One character per byte, so that a split UTF-8 character is joined before it is decoded.
    const requests = (this.unread + chunk.toString('latin1')).split(TRAILER);
    this.unread = requests.pop() ?? '';
    for (const request of requests) {
      const start = request.lastIndexOf('<?xml');
      // The printer ignores a message without the XML header.
      if (start >= 0) this.answer(Buffer.from(request.slice(start) + TRAILER, 'latin1').toString());
    }
    if (this.unread.length > MAX_REQUEST_BYTES) this.peer.close();
  }

  notify(type: string, body: XmlElement): void {
    if (this.selected.has(type)) this.send(body);
  }

  private send(body: XmlElement, id?: string): void {
    const requestID = body.name === 'ack' && this.printer.switches.now.looseAcks ? undefined : id;
    this.peer.write(
      `<?xml version="1.0" encoding="UTF-8"?>\n${writeXml(element('pxml', { requestID }, [body]))}\n`,
    );
  }

  private answer(source: string): void {
    let requestId = '0';
    try {
      const [root] = isWellFormed(source) ? parseXml(source) : [];
      if (root?.name !== 'pxml') throw new Refusal('Invalid Element');
      requestId = readRequestId(root);
      for (const body of this.dispatch(root)) this.send(body, requestId);
    } catch (error) {
      const message = error instanceof Refusal ? error.message : 'Invalid Element';
      this.send(
        element('ack', { result: 'fail' }, [element('details', { row: 1, column: 0, message })]),
        requestId,
      );
    }
  }

  private dispatch(root: XmlElement): XmlElement[] {
    const [section, ...extra] = root.children;
    if (!section || extra.length > 0) throw new Refusal('Invalid PXML Command');
    const switches = this.printer.switches.now;
    if (isIgnored(section, switches)) return [];
    const handler = this.printer.handlerFor(section.name);
    if (!handler) throw new Refusal('Invalid Element');
    const reply = handler({
      section,
      operation: section.children[0],
      authorise: () => {
        if ((root.attribute('password') ?? '') !== this.printer.password)
          throw new Refusal('Invalid Password');
      },
    });
    return reshape(section, reply, switches);
  }
}

function isIgnored(
  { children: [operation] }: XmlElement,
  { version, noEngineStatus }: PxmlSwitches,
): boolean {
  const subject = operation?.attribute('type') ?? operation?.name ?? '';
  return (version === '2.1' && subject.startsWith('odv')) || (noEngineStatus && subject === 'engine');
}

function reshape(section: XmlElement, reply: XmlElement[], switches: PxmlSwitches): XmlElement[] {
  if (section.child('delete') && switches.silentDelete) return [];
  if (section.child('get')?.attribute('type') !== 'network') return reply;
  const parts = switches.splitReplies
    ? reply.flatMap((setting) => setting.children.map((child) => setting.withChildren([child])))
    : reply;
  return switches.looseAcks ? [...parts, ...SUCCESS] : parts;
}

function readRequestId(root: XmlElement): string {
  const id = root.attribute('requestID');
  if (id === undefined) return '0';
  if (!/^\d+$/.test(id) || Number(id) < 1 || Number(id) > LAST_REQUEST_ID)
    throw new Refusal('Invalid Attribute');
  return id;
}
