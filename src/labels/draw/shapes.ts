import type { ShapeMark } from '../model';
import { type Drawing, path, rectangle, round } from './markup';

function rounded(
  x: number,
  y: number,
  width: number,
  height: number,
  radiusX: number,
  radiusY: number,
): string {
  if (radiusX <= 0 || radiusY <= 0) return rectangle(x, y, width, height);
  const [rx, ry, across, down] = [
    round(radiusX),
    round(radiusY),
    round(width - 2 * radiusX),
    round(height - 2 * radiusY),
  ];
  const arc = (dx: number, dy: number): string => `a${rx} ${ry} 0 0 1 ${dx} ${dy}`;
  return `M${round(x + rx)} ${round(y)}h${across}${arc(rx, ry)}v${down}${arc(-rx, ry)}h${-across}${arc(-rx, -ry)}v${-down}${arc(rx, -ry)}z`;
}

function outlineOf({ shape, width, height, thickness, radius = 0 }: ShapeMark): string {
  if (shape === 'falling line')
    return `M0 0h${round(thickness)}l${round(width)} ${round(height)}h${round(-thickness)}z`;
  if (shape === 'rising line')
    return `M0 ${round(height)}h${round(thickness)}l${round(width)} ${round(-height)}h${round(-thickness)}z`;
  const [rx, ry] = shape === 'ellipse' ? [width / 2, height / 2] : [radius, radius];
  const outer = rounded(0, 0, width, height, rx, ry);
  if (2 * thickness >= Math.min(width, height)) return outer;
  return (
    outer +
    rounded(
      thickness,
      thickness,
      width - 2 * thickness,
      height - 2 * thickness,
      rx - thickness,
      ry - thickness,
    )
  );
}

export function drawShape(mark: ShapeMark): Drawing {
  const { width, height, isWhite } = mark;
  const attributes = {
    'fill-rule': 'evenodd',
    fill: isWhite ? '#fff' : undefined,
  };
  return { width, height, baseline: height, elements: [path(outlineOf(mark), attributes)] };
}
