import { HTTPParser } from 'http-parser-js';
import { messageOf } from '../../../errors';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../../link/limits';
import { ByteBuffer } from '../../../link/byte-buffer';
import { type Reader, Unreadable } from '../../../link/protocol';
import { decodeBytes, element, parseXml, type XmlElement } from '../../../xml';

type Deliver = (message: XmlElement | Unreadable) => void;

/** The id of every HTTP exchange: a socket carries only one. */
export const HTTP_REQUEST = 'http';

/** Reads each HTTP response as `<http status="…">` around the elements of its body. */
export class HttpReader implements Reader<XmlElement> {
  private parser?: InstanceType<typeof HTTPParser>;
  private deliver?: Deliver;

  get midMessage(): boolean {
    return this.parser !== undefined;
  }

  read(chunk: Buffer, deliver: Deliver): void {
    this.deliver = deliver;
    this.parser ??= this.createParser();
    if (this.parser.execute(chunk) instanceof Error) throw new Error('it is not HTTP');
  }

  /** A response without a length ends with its socket. */
  end(): void {
    this.parser?.finish();
  }

  private createParser(): InstanceType<typeof HTTPParser> {
    const parser = new HTTPParser('RESPONSE');
    const body = new ByteBuffer();
    let status = 0;
    parser[HTTPParser.kOnHeadersComplete] = ({ statusCode }) => {
      status = statusCode;
    };
    parser[HTTPParser.kOnBody] = (chunk, offset, length) => {
      body.append(chunk.subarray(offset, offset + length));
      if (body.length > MAX_FRAME_BYTES) throw new Error(`a message is larger than ${MAX_FRAME_TEXT}`);
    };
    parser[HTTPParser.kOnMessageComplete] = () => {
      if (status < 200 || parser !== this.parser) return;
      this.parser = undefined;
      this.deliver?.(toMessage(status, body.view()));
    };
    return parser;
  }
}

function toMessage(status: number, body: Buffer): XmlElement | Unreadable {
  try {
    return element('http', { status }, status === 200 ? parseXml(decodeBytes(body)) : []);
  } catch (error) {
    return new Unreadable(messageOf(error), HTTP_REQUEST);
  }
}
