import type { Picture } from './picture';

export type RasterMode = 'mono' | 'gray16';

/** Each dot is the mean of the pixels that it covers. */
function scale(picture: Picture, width: number, height: number): Float32Array {
  const span = (at: number, source: number, target: number): [number, number] => {
    const from = Math.floor((at * source) / target);
    return [from, Math.max(from + 1, Math.floor(((at + 1) * source) / target))];
  };
  return new Float32Array(width * height).map((_, at) => {
    const [left, right] = span(at % width, picture.width, width);
    const [top, bottom] = span(Math.floor(at / width), picture.height, height);
    let sum = 0;
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) sum += picture.gray[y * picture.width + x] ?? 0;
    }
    return sum / ((right - left) * (bottom - top));
  });
}

/** The bytes of an `image`, with Floyd–Steinberg dithering. In `mono` 1 is black, in `gray16` 0 is. */
export function toRaster(
  picture: Picture,
  width: number,
  height: number,
  mode: RasterMode,
  dither: boolean,
): Buffer {
  const dots = scale(picture, width, height);
  const bits = mode === 'mono' ? 1 : 4;
  const white = 2 ** bits - 1;
  const rowBytes = Math.ceil((width * bits) / 8);
  const raster = Buffer.alloc(rowBytes * height);
  const spread = (x: number, y: number, error: number): void => {
    if (x >= 0 && x < width && y < height) dots[y * width + x] = (dots[y * width + x] ?? 0) + error;
  };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const wanted = dots[y * width + x] ?? 0;
      const level = Math.min(white, Math.max(0, Math.round((wanted * white) / 255)));
      const at = y * rowBytes + ((x * bits) >> 3);
      raster[at] =
        (raster[at] ?? 0) | ((mode === 'mono' ? 1 - level : level) << (8 - bits - ((x * bits) & 7)));
      const error = dither ? (wanted - (level * 255) / white) / 16 : 0;
      spread(x + 1, y, 7 * error);
      spread(x - 1, y + 1, 3 * error);
      spread(x, y + 1, 5 * error);
      spread(x + 1, y + 1, error);
    }
  }
  if (mode === 'mono') defuseCommands(raster);
  return raster;
}

const DLE = 0x10;
const REAL_TIME_COMMANDS = [0x04, 0x05, 0x14];

/** A printer may obey a real-time command even inside an image. Moving one dot by one prevents that. */
function defuseCommands(raster: Buffer): void {
  for (let at = raster.indexOf(DLE); at >= 0; at = raster.indexOf(DLE, at + 1)) {
    if (REAL_TIME_COMMANDS.includes(raster[at + 1] ?? 0)) raster[at] = 0x20;
  }
}
