/** Dots of ink, from 0 (paper) to 255 (black). */
export class Bitmap {
  readonly ink: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.ink = new Uint8Array(width * height);
  }

  static from(width: number, height: number, inkAt: (x: number, y: number) => number): Bitmap {
    const bitmap = new Bitmap(width, height);
    for (let y = 0, at = 0; y < height; y++) for (let x = 0; x < width; x++) bitmap.ink[at++] = inkAt(x, y);
    return bitmap;
  }

  /** One below the other, each centred. */
  static stack(parts: readonly Bitmap[]): Bitmap {
    const width = parts.reduce((widest, part) => Math.max(widest, part.width), 1);
    const whole = new Bitmap(
      width,
      Math.max(
        1,
        parts.reduce((sum, { height }) => sum + height, 0),
      ),
    );
    let top = 0;
    for (const part of parts) {
      whole.draw(part, (width - part.width) >> 1, top);
      top += part.height;
    }
    return whole;
  }

  at(x: number, y: number): number {
    return x >= 0 && x < this.width ? (this.ink[y * this.width + x] ?? 0) : 0;
  }

  /** Adds ink. What falls outside is cut off. */
  draw(source: Bitmap, left: number, top: number): void {
    this.paint(left, top, source.width, source.height, (x, y) => source.at(x - left, y - top));
  }

  fill(left: number, top: number, width: number, height: number): void {
    this.paint(left, top, width, height, () => 255);
  }

  /** By quarter turns, clockwise. */
  turned(quarters: number): Bitmap {
    if (quarters === 0) return this;
    return Bitmap.from(this.height, this.width, (x, y) => this.at(y, this.height - 1 - x)).turned(
      quarters - 1,
    );
  }

  async toPng(): Promise<Buffer> {
    const { PNG } = await import('pngjs');
    const image = Object.assign(new PNG(), { width: this.width, height: this.height });
    image.data = Buffer.from(this.ink.map((ink) => 255 - ink));
    return PNG.sync.write(image, { colorType: 0, inputColorType: 0, inputHasAlpha: false });
  }

  private paint(
    left: number,
    top: number,
    width: number,
    height: number,
    inkAt: (x: number, y: number) => number,
  ): void {
    const [right, bottom] = [Math.min(left + width, this.width), Math.min(top + height, this.height)];
    for (let y = Math.max(0, top); y < bottom; y++) {
      for (let x = Math.max(0, left); x < right; x++)
        this.ink[y * this.width + x] = Math.max(this.at(x, y), inkAt(x, y));
    }
  }
}
