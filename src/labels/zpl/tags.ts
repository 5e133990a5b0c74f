/** Field data that `^RF` writes into an RFID tag. */
import { hexOf, isHex, utf8Bytes } from '../bytes';
import type { TagMark } from '../model';
import { forbid, forbidGs1, type Part, refuseAll } from '../parts';
import { bytesIn, type Chunk, chunksOf } from './codes/dialect';
import type { TagAccess } from './format';

export function readTag(bytes: string, { encoding, bank }: TagAccess): TagMark {
  return { kind: 'tag', bank, data: encoding === 'A' || !isHex(bytes) ? hexOf(bytes) : bytes.toUpperCase() };
}

export function writeTag(parts: readonly Part[], tag: TagAccess): Chunk[] {
  forbidGs1(parts, 'an RFID tag', 'Give the EPC in hexadecimal');
  const chunks = chunksOf(parts, utf8Bytes);
  if (tag.isPassword || tag.encoding === 'E') return chunks;
  const data = bytesIn(chunks);
  if (tag.encoding === 'H') forbid(parts, /[^\dA-F]/iu, 'since the tag is written in hexadecimal');
  const length = tag.encoding === 'H' ? data.length / 2 : data.length;
  if (length === 0 || !Number.isInteger(length)) throw refuseAll(parts, 'must give the tag whole bytes');
  if (length > (tag.bytes ?? Infinity))
    throw refuseAll(parts, `has ${length} bytes, but ^RF writes only ${tag.bytes ?? 0}`);
  return chunks;
}
