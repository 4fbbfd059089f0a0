/** Anti-aliased lines and polygons on an RGB raster. Pixel (i, j) covers the square from (i, j) to (i + 1, j + 1). */
import type { Point } from "../../../engine/problem/types.ts";

export type Colour = readonly [red: number, green: number, blue: number];
export type Path = readonly Point[];

/** A polygon's coverage is exact along each of this many lines through a row of pixels. */
const SCANLINES = 8;

export function rectangle(left: number, top: number, width: number, height: number): Path {
  const [right, bottom] = [left + width, top + height];
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
    [left, top],
  ];
}

export function circle([x, y]: Point, radius: number): Path {
  return Array.from({ length: 33 }, (_, at) => [
    x + radius * Math.cos((Math.PI * at) / 16),
    y + radius * Math.sin((Math.PI * at) / 16),
  ]);
}

export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
  /** The shape being drawn is gathered here first, so that no pixel is painted twice where its parts overlap. */
  private readonly coverage: Float32Array;
  private touched: number[] = [];

  constructor(width: number, height: number, background: Colour) {
    this.width = width;
    this.height = height;
    this.data = new Uint8ClampedArray(3 * width * height);
    for (let at = 0; at < this.data.length; at++) this.data[at] = background[at % 3];
    this.coverage = new Float32Array(width * height);
  }

  blend(pixel: number, colour: Colour, opacity: number): void {
    for (let channel = 0, at = 3 * pixel; channel < 3; channel++, at++) {
      this.data[at] += opacity * (colour[channel] - this.data[at]);
    }
  }

  paste(source: Canvas, left: number, top: number): void {
    for (let row = 0, length = 3 * source.width; row < source.height; row++) {
      this.data.set(source.data.subarray(row * length, (row + 1) * length), 3 * ((top + row) * this.width + left));
    }
  }

  /** Ends and joins are round. */
  stroke(paths: readonly Path[], thickness: number, colour: Colour): void {
    for (const path of paths) {
      for (let at = 1; at < path.length; at++) this.coverSegment(path[at - 1], path[at], thickness / 2 + 0.5);
    }
    this.paint(colour);
  }

  /** Fills by the even-odd rule. Each path ends where it starts. */
  fill(paths: readonly Path[], colour: Colour): void {
    for (const [line, crossings] of this.crossingsOf(paths)) {
      crossings.sort((a, b) => a - b);
      const start = Math.floor(line / SCANLINES) * this.width;
      for (let at = 0; at < crossings.length; at += 2) {
        const [from, to] = [Math.max(0, crossings[at]), Math.min(this.width, crossings[at + 1])];
        for (let column = Math.floor(from); column < to; column++) {
          const share = (Math.min(to, column + 1) - Math.max(from, column)) / SCANLINES;
          this.cover(start + column, this.coverage[start + column] + share);
        }
      }
    }
    this.paint(colour);
  }

  private crossingsOf(paths: readonly Path[]): Map<number, number[]> {
    const lines = new Map<number, number[]>();
    const lineAfter = (y: number): number =>
      Math.max(0, Math.min(SCANLINES * this.height, Math.ceil(SCANLINES * y - 0.5)));
    for (const path of paths) {
      for (let at = 1; at < path.length; at++) {
        const [[fromX, fromY], [toX, toY]] = [path[at - 1], path[at]];
        for (let line = lineAfter(Math.min(fromY, toY)); line < lineAfter(Math.max(fromY, toY)); line++) {
          const crossings = lines.get(line) ?? [];
          crossings.push(fromX + ((toX - fromX) * ((line + 0.5) / SCANLINES - fromY)) / (toY - fromY));
          lines.set(line, crossings);
        }
      }
    }
    return lines;
  }

  private coverSegment([fromX, fromY]: Point, [toX, toY]: Point, reach: number): void {
    const [alongX, alongY] = [toX - fromX, toY - fromY];
    const square = alongX ** 2 + alongY ** 2 || 1;
    const left = Math.max(0, Math.floor(Math.min(fromX, toX) - reach));
    const right = Math.min(this.width, Math.max(fromX, toX) + reach);
    const bottom = Math.min(this.height, Math.max(fromY, toY) + reach);
    for (let row = Math.max(0, Math.floor(Math.min(fromY, toY) - reach)); row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const [x, y] = [column + 0.5 - fromX, row + 0.5 - fromY];
        const share = Math.max(0, Math.min(1, (x * alongX + y * alongY) / square));
        this.cover(row * this.width + column, reach - Math.hypot(x - share * alongX, y - share * alongY));
      }
    }
  }

  private cover(pixel: number, share: number): void {
    if (!(share > this.coverage[pixel])) return;
    if (this.coverage[pixel] === 0) this.touched.push(pixel);
    this.coverage[pixel] = share;
  }

  private paint(colour: Colour): void {
    for (const pixel of this.touched) {
      this.blend(pixel, colour, Math.min(1, this.coverage[pixel]));
      this.coverage[pixel] = 0;
    }
    this.touched = [];
  }
}
