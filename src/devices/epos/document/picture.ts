/** PNG and JPEG files as grey pixels. */
import { inflateSync } from 'node:zlib';
import { messageOf } from '../../../errors';
import { formatOf } from './formats';

export const MAX_IMAGE_MEGAPIXELS = 16;

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** 0 is black and 255 white. */
  readonly gray: Uint8Array;
}

interface Rgba {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

const isPng = (file: Buffer): boolean => file.toString('latin1', 0, 4) === '\x89PNG';
const isJpeg = (file: Buffer): boolean => file.toString('latin1', 0, 3) === '\xff\xd8\xff';
export const isPicture = (file: Buffer): boolean => isPng(file) || isJpeg(file);

/** Resolves to what is wrong with the file, if it cannot be read. */
export async function readPicture(file: Buffer): Promise<Picture | string> {
  if (!isPicture(file)) {
    const format = formatOf(file);
    return format
      ? `is ${format}. Convert it to PNG or JPEG`
      : 'is neither a PNG nor a JPEG file. Convert it to one of them';
  }
  const tooLarge = `has more than ${MAX_IMAGE_MEGAPIXELS} megapixels. Scale it down first`;
  try {
    if (isPng(file)) {
      if (file.readUInt32BE(16) * file.readUInt32BE(20) > MAX_IMAGE_MEGAPIXELS * 1e6) return tooLarge;
      refuseSurplusData(file);
      return toGray((await import('pngjs')).PNG.sync.read(upToEnd(file)));
    }
    const { default: jpeg } = await import('jpeg-js');
    const options = {
      useTArray: true,
      tolerantDecoding: false,
      maxResolutionInMP: MAX_IMAGE_MEGAPIXELS,
    } as const;
    return upright(toGray(jpeg.decode(file, options)), exifOrientation(file));
  } catch (error) {
    const reason = messageOf(error);
    return reason.includes('maxResolutionInMP') ? tooLarge : `is a damaged or incomplete file (${reason})`;
  }
}

/** pngjs refuses whatever follows the last chunk, such as a line feed that a script has added. */
function upToEnd(png: Buffer): Buffer {
  for (let at = 8; at + 12 <= png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) === 'IEND') return png.subarray(0, at + 12);
  }
  return png;
}

/** pngjs unpacks an interlaced file without any limit, and no limit on a thread's heap covers Buffers. */
function refuseSurplusData(png: Buffer): void {
  const isInterlaced = png[28] === 1;
  if (!isInterlaced) return;
  const packed: Buffer[] = [];
  for (let at = 8; at + 8 <= png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) === 'IDAT')
      packed.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  // Eight bytes for a pixel at most, and a filter byte for a row, which may be one pixel.
  inflateSync(Buffer.concat(packed), {
    maxOutputLength: 1 + 9 * png.readUInt32BE(16) * png.readUInt32BE(20),
  });
}

/** What is transparent shows the paper. */
function toGray({ width, height, data }: Rgba): Picture {
  if (width * height === 0) throw new Error('it has no pixels');
  const gray = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < gray.length; pixel++, at += 4) {
    const luma = 0.299 * (data[at] ?? 0) + 0.587 * (data[at + 1] ?? 0) + 0.114 * (data[at + 2] ?? 0);
    gray[pixel] = Math.round(255 - ((255 - luma) * (data[at + 3] ?? 0)) / 255);
  }
  return { width, height, gray };
}

/** Cameras store a photo as the sensor lay, and note how to turn it: 1 to 8. */
function exifOrientation(file: Buffer): number {
  const mark = file.subarray(0, 4096).indexOf('Exif\0\0', 0, 'latin1');
  const tiff = file.subarray(mark + 6, mark + 6 + 65536);
  if (mark < 0 || tiff.length < 8) return 1;
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const isLittle = tiff.toString('latin1', 0, 2) === 'II';
  const directory = view.getUint32(4, isLittle);
  const count = directory + 2 <= tiff.length ? view.getUint16(directory, isLittle) : 0;
  for (let entry = 0, at = directory + 2; entry < count && at + 12 <= tiff.length; entry++, at += 12) {
    if (view.getUint16(at, isLittle) === 0x0112) return view.getUint16(at + 8, isLittle);
  }
  return 1;
}

function upright(picture: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return picture;
  const isSideways = orientation >= 5;
  const flipsX = [2, 3, 7, 8].includes(orientation);
  const flipsY = [3, 4, 6, 7].includes(orientation);
  const [width, height] = isSideways ? [picture.height, picture.width] : [picture.width, picture.height];
  const gray = picture.gray.map((_, at) => {
    const x = isSideways ? Math.floor(at / width) : at % width;
    const y = isSideways ? at % width : Math.floor(at / width);
    return (
      picture.gray[
        (flipsY ? picture.height - 1 - y : y) * picture.width + (flipsX ? picture.width - 1 - x : x)
      ] ?? 0
    );
  });
  return { width, height, gray };
}
