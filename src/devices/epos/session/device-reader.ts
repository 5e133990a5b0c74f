import { messageOf } from '../../../errors';
import { ByteBuffer } from '../../../link/byte-buffer';
import { MAX_FRAME_BYTES, MAX_FRAME_TEXT } from '../../../link/limits';
import { type Reader, Unreadable } from '../../../link/protocol';
import { decodeBytes, parseXml, type XmlElement } from '../../../xml';

const DATA_ID = /<data_id>\s*(\d{1,15})\s*<\/data_id>/;

/** Cuts the stream at each NUL. `isNew` sees every `data_id`, and drops a message by returning false. */
export class DeviceReader implements Reader<XmlElement> {
  private readonly buffer = new ByteBuffer();

  constructor(private readonly isNew: (dataId: number) => boolean) {}

  get midMessage(): boolean {
    return this.buffer.length > 0;
  }

  read(chunk: Buffer, deliver: (message: XmlElement | Unreadable) => void): void {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(0, start);
      this.buffer.append(chunk.subarray(start, end < 0 ? chunk.length : end));
      if (this.buffer.length > MAX_FRAME_BYTES) throw new Error(`a message is larger than ${MAX_FRAME_TEXT}`);
      if (end < 0) return;
      start = end + 1;
      const text = decodeBytes(this.buffer.take(this.buffer.length));
      if (text.trim() === '') continue;
      const message = parse(text);
      // An unreadable message counts as received too, or the printer would replay it after every reconnect.
      const dataId = message instanceof Unreadable ? DATA_ID.exec(text)?.[1] : message.textOf('data_id');
      if (!/^\s*\d{1,15}\s*$/.test(dataId ?? '') || this.isNew(Number(dataId))) deliver(message);
    }
  }
}

function parse(text: string): XmlElement | Unreadable {
  try {
    return parseXml(text)[0] ?? new Unreadable('it is not XML');
  } catch (error) {
    return new Unreadable(messageOf(error));
  }
}
