/** Barcodes, module for module, so that the picture scans. */
import type { XmlElement } from '../../xml';
import { encode } from '../encoder';
import type { BarcodeMark, Font } from '../model';
import { scanned, type Symbology } from '../symbologies';
import { type Drawing, path, rectangle, round, runsOf } from './markup';
import { drawLine, widthOf } from './text';

/** These have just narrow and wide elements. */
const TWO_WIDTHS: ReadonlySet<Symbology> = new Set([
  'code39',
  'code11',
  'codabar',
  'itf',
  'industrial',
  'standard',
]);
const MAXICODE = { columns: 30, rows: 33, inches: 1.11 };

function drawCaption(mark: BarcodeMark, width: number): XmlElement[] {
  const { caption = scanned(mark.content), captionAt, module, height } = mark;
  if (!captionAt) return [];
  const font: Font = mark.captionFont ?? {
    height: 9 * module,
    width: 6 * module,
    ascent: 7 * module,
    isFixedPitch: true,
  };
  const baseline = captionAt === 'above' ? -2 * module : height + 2 * module + font.ascent;
  return drawLine(caption, font, (width - widthOf(caption, font)) / 2, baseline);
}

function drawBars(mark: BarcodeMark, widths: readonly number[]): Drawing {
  const { module, ratio, height, symbology } = mark;
  let [x, end, outline] = [0, 0, ''];
  widths.forEach((modules, at) => {
    const width = module * (TWO_WIDTHS.has(symbology) && modules > 1 ? ratio : modules);
    if (at % 2 === 0) outline += rectangle(x, 0, width, height);
    x += width;
    if (at % 2 === 0) end = x;
  });
  return { width: end, height, baseline: height, elements: [path(outline), ...drawCaption(mark, end)] };
}

function drawMatrix(mark: BarcodeMark, dark: readonly number[], columns: number): Drawing {
  const rows = dark.length / columns;
  const fitted = Math.max(1, Math.round(mark.height / rows));
  const across = mark.module || fitted;
  const down = mark.symbology.endsWith('pdf417') ? (mark.rowHeight ?? fitted) : across;
  const outline = runsOf(columns, rows, (x, y) => dark[y * columns + x] === 1);
  const height = rows * down;
  return {
    width: columns * across,
    height,
    baseline: height,
    elements: [path(outline, { transform: `scale(${round(across)} ${round(down)})` })],
  };
}

/** Hexagons around a bull's eye, always of one size. */
function drawMaxiCode(dark: readonly number[], dpi: number): Drawing {
  const { columns, rows, inches } = MAXICODE;
  const pitch = Math.sqrt(3) / 2;
  const hexagons = dark.map((index) => {
    const row = Math.floor(index / columns);
    return `M${(index % columns) + (row % 2) / 2 + 0.5} ${round(row * pitch)}l.45 .27v.54l-.45 .27l-.45-.27v-.54z`;
  });
  const rings = [0.58, 1.36, 2.14, 2.93, 3.72, 4.5].map(
    (radius) =>
      `M${round(14.5 - radius)} ${round(16 * pitch + 0.54)}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`,
  );
  const scale = (inches * dpi) / columns;
  const height = rows * pitch * scale;
  const attributes = {
    transform: `scale(${round(scale)})`,
    'fill-rule': 'evenodd',
  };
  return {
    width: columns * scale,
    height,
    baseline: height,
    elements: [path([...hexagons, ...rings].join(''), attributes)],
  };
}

/** The drawing, or why there is none. */
export function drawBarcode(mark: BarcodeMark, dpi: number): Drawing | string {
  const modules = encode(mark.symbology, mark);
  if (typeof modules === 'string') return modules;
  if ('sbs' in modules) return drawBars(mark, modules.sbs);
  return mark.symbology === 'maxicode'
    ? drawMaxiCode(modules.pixs, dpi)
    : drawMatrix(mark, modules.pixs, modules.pixx);
}
