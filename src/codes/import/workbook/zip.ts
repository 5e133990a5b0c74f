/** The workbook reader trusts the sizes that an archive declares, so it gets only archives that were made here. */
import { gunzipSync, gzipSync } from 'node:zlib';
import { invalidInput, type MarklineError } from '../../../errors';

const [LOCAL_HEADER, DIRECTORY_END] = [0x04034b50, 0x06054b50];
const STORED = 0;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);

interface Entry {
  readonly name: string;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packed: Buffer;
}

export function isZip(file: Buffer): boolean {
  return file.length >= 4 && file.readUInt32LE(0) === LOCAL_HEADER;
}

export function damaged(detail: string): MarklineError {
  return invalidInput(`the file is no readable .xlsx workbook (${detail}). Save it again, or as CSV.`);
}

/** A header has a stand-in for each number that is in its Zip64 field. */
function widened(numbers: readonly number[], extra: Buffer): number[] {
  let at = 0;
  if (!numbers.includes(0xffffffff)) return [...numbers];
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return numbers.map((number) => (number === 0xffffffff ? Number(extra.readBigUInt64LE((at += 8))) : number));
}

function entriesOf(zip: Buffer): Entry[] {
  const end = zip.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  let at = zip.readUInt32LE(end < 0 ? zip.length : end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const header = zip.subarray(at);
    const nameEnd = 46 + header.readUInt16LE(28);
    const extraEnd = nameEnd + header.readUInt16LE(30);
    at += extraEnd + header.readUInt16LE(32);
    const [size = 0, packedSize = 0, local = 0] = widened(
      [24, 20, 42].map((offset) => header.readUInt32LE(offset)),
      header.subarray(nameEnd, extraEnd),
    );
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    return {
      name: header.toString('utf8', 46, nameEnd),
      method: header.readUInt16LE(10),
      checksum: header.readUInt32LE(16),
      size,
      packed: zip.subarray(start, start + packedSize),
    };
  });
}

/** Framed as gzip, the data has its size and checksum verified by zlib, which also stops at the declared size. */
function unpack({ method, checksum, size, packed }: Entry): Buffer {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(size, 4);
  const deflated =
    method === STORED ? gzipSync(packed, { level: 0 }).subarray(GZIP_HEADER.length, -8) : packed;
  return gunzipSync(Buffer.concat([GZIP_HEADER, deflated, trailer]), {
    maxOutputLength: size + 1,
    chunkSize: size + 64,
  });
}

function orDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch {
    throw damaged('it is cut off, or a size or checksum in it is wrong');
  }
}

/** The XML parts by their names. */
export function unzip(zip: Buffer, maxBytes: number): Map<string, Buffer> {
  const entries = orDamaged(() => entriesOf(zip)).filter(({ name }) => /^xl\/.*\.xml(\.rels)?$/.test(name));
  if (!entries.some(({ name }) => name === 'xl/workbook.xml')) throw damaged('it is another kind of archive');
  if (entries.reduce((sum, { size }) => sum + size, 0) > maxBytes)
    throw invalidInput(
      `the workbook unpacks to more than ${Math.floor(maxBytes / 2 ** 20)} MiB. Save it as CSV, or import it in parts.`,
    );
  return new Map(entries.map((entry) => [entry.name, orDamaged(() => unpack(entry))]));
}

/** An archive for a streaming reader, which needs neither directory nor checksums. The parts are Latin-1. */
export function* zipped(parts: Readonly<Record<string, string>>): Generator<Buffer> {
  for (const [name, text] of Object.entries(parts)) {
    const header = Buffer.alloc(30);
    header.writeUInt32LE(LOCAL_HEADER, 0);
    header.writeUInt32LE(text.length, 18);
    header.writeUInt32LE(text.length, 22);
    header.writeUInt16LE(name.length, 26);
    yield Buffer.concat([header, Buffer.from(name + text, 'latin1')]);
  }
  const end = Buffer.alloc(22);
  end.writeUInt32LE(DIRECTORY_END, 0);
  yield end;
}
